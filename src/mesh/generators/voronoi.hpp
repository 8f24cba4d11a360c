#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "parallel/slice.hpp"
#include "rankine/math/point.hpp"

namespace rankine {

/// Reaches from the origin to `size`.
struct Rectangle {
  std::array<double, 2> size;
  std::array<bool, 2> periodic;
};

/// A slice's cells, with their vertices and some more.
struct Tessellation {
  std::vector<std::int64_t> labels;     ///< of the vertices: rising, and the same in any slice
  std::vector<Point> vertices;          ///< those on a wall lie exactly on it
  std::vector<std::vector<int>> cells;  ///< anticlockwise
  std::vector<std::array<int, 2>> periodic_vertices;
};

/// The Voronoi cells of random sites after Lloyd's relaxation, with short edges collapsed.
/// The rectangle must have the area `count`, and no side much below 1.
Tessellation relaxed_voronoi(const Rectangle& rectangle, std::int64_t count, std::uint64_t seed,
                             const Slice& slice);

}  // namespace rankine
