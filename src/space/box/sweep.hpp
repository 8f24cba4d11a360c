#pragma once

#include "mesh/box/box_mesh.hpp"
#include "space/problem.hpp"

namespace rankine {

/// The order in which a residual visits the faces of a box. The box is cut into tiles that fit the
/// cache, and each tile is swept along x and y together, and then along z. Tiles away from other
/// ranks go first, while ghosts travel.
class Sweep {
 public:
  Sweep(const BoxMesh& box, Method method);

  /// The faces across `axis` that run along x through a tile, from the lower face of `first`.
  struct Row {
    int tile, axis;
    Index3 first;
  };

  std::vector<IndexBox> tiles;
  std::vector<Row> rows;
  int inner_rows = 0;         ///< so many come first, and need no other rank's cells
  std::ptrdiff_t widest = 0;  ///< of the tiles, in cells, as whole packs
  Index3 largest{};           ///< size of a tile along each axis
  std::size_t most_rows = 0;  ///< of cells in a tile

 private:
  void add_block(const IndexBox& block, const Index3& largest_tile);
  void add_tile(const IndexBox& tile);

  int dimension_;
};

}  // namespace rankine
