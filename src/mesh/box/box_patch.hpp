#pragma once

#include <map>
#include "mesh/box/box_mesh.hpp"
#include "mesh/plex/mesh_cell.hpp"

namespace rankine {

/// Some fluid cells of a 2D box as an unstructured mesh. A cell stands once for all its periodic
/// images.
class BoxPatch {
 public:
  /// The cells up to `reach` away from any of `centres`, which must all be known to this rank.
  BoxPatch(const BoxMesh& box, std::span<const Index3> centres, int reach);

  std::vector<MeshCell> cells;
  std::vector<Index3> indices;  ///< of a known image of each cell

  /// The place of a cell in `cells`, or -1.
  int number(const Index3& index) const;

  /// The number in a cell's shape of its face toward a side of the box.
  int face_at(const Index3& index, int side) const;

 private:
  void connect(MeshCell& cell, const Index3& index) const;

  const BoxGeometry& geometry_;
  std::map<Index3, int> numbers_;
};

}  // namespace rankine
