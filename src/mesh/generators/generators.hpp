#pragma once

#include <array>
#include <cstdint>

#include "mesh/mesh.hpp"
#include "mesh/mesh_data.hpp"
#include "parallel/slice.hpp"

namespace rankine {

/// A rectangle to fill with cells. Its sides are left, right, bottom and top.
struct BoxFill {
  Point lower, upper;
  std::array<int, 2> cells;
  std::array<bool, 2> periodic;
  double perturb;  ///< triangles only: the most a vertex moves along an axis, in spacings
  std::uint64_t seed;
};

/// Two triangles in each cell of the box. Throws InputError.
MeshData make_triangles(const BoxFill& box, const Slice& slice = {});

/// cells[0] * cells[1] relaxed Voronoi cells, with their shortest edges collapsed. They stay whole
/// in a periodic direction, so they overhang the box there. Throws InputError. Collective.
MeshData make_polygons(const BoxFill& box, const Slice& slice = {});

/// This rank's slice of any mesh but a file. Throws InputError. Collective.
MeshData generate(const MeshOptions& options);

}  // namespace rankine
