#include "space/box/sweep.hpp"
#include "space/box/extrapolation.hpp"

namespace rankine {

namespace {

/// Peels a shell off each side of this rank's cells that faces another rank, and returns the rest.
/// Blocks start at whole packs along x.
IndexBox peel(const BoxMesh& box, std::vector<IndexBox>& shells) {
  IndexBox inner = box.mine;
  for (int k = box.dimension - 1; k >= 0; --k) {
    if (box.cuts.ranks[k] == 1) continue;
    const bool periodic = box.geometry.options.periodic[k];
    const int grain = k == 0 ? lanes : 1, start = inner.lower[k], end = inner.upper[k];
    // A ghost that a cell reads may come from a column of cells that is longer than the halo.
    const int halo = std::max(start - box.known.lower[k], Extrapolation::cells - 1);
    int from = start, to = end;
    if (periodic || start > 0) from = std::min(end, start + (halo + grain - 1) / grain * grain);
    if (periodic || end < box.geometry.whole.size(k))
      to = std::max(from, start + (end - halo - start) / grain * grain);
    shells.push_back({inner.lower, shifted(inner.upper, k, from - end)});
    shells.push_back({shifted(inner.lower, k, to - start), inner.upper});
    inner.lower[k] = from;
    inner.upper[k] = to;
  }
  return inner;
}

}  // namespace

Sweep::Sweep(const BoxMesh& box, Method method) : dimension_(box.dimension) {
  // Finite volumes reconstruct a layer about each tile twice, so in 3D theirs are larger.
  const Index3 limit = dimension_ < 3                    ? Index3{tile_width, 64, 1}
                       : method == Method::finite_volume ? Index3{128, 32, 64}
                                                         : Index3{128, 8, 16};
  std::vector<IndexBox> shells;
  add_block(peel(box, shells), limit);
  inner_rows = static_cast<int>(rows.size());
  for (const IndexBox& shell : shells) add_block(shell, limit);
}

void Sweep::add_block(const IndexBox& block, const Index3& largest_tile) {
  if (block.count() == 0) return;
  Index3 counts{}, step{};
  for (int k = 0; k < 3; ++k) {
    counts[k] = (block.size(k) + largest_tile[k] - 1) / largest_tile[k];
    step[k] = (block.size(k) + counts[k] - 1) / counts[k];
  }
  step[0] = packs_for(step[0]) * lanes;
  widest = std::max<std::ptrdiff_t>(widest, step[0]);
  IndexBox{{}, counts}.for_each([&](const Index3& number) {
    IndexBox tile{};
    for (int k = 0; k < 3; ++k) {
      tile.lower[k] = std::min(block.lower[k] + number[k] * step[k], block.upper[k]);
      tile.upper[k] = std::min(tile.lower[k] + step[k], block.upper[k]);
    }
    if (tile.count() > 0) add_tile(tile);
  });
}

void Sweep::add_tile(const IndexBox& tile) {
  const int number = static_cast<int>(tiles.size());
  tiles.push_back(tile);
  for (int k = 0; k < 3; ++k) largest[k] = std::max(largest[k], tile.size(k));
  most_rows = std::max<std::size_t>(most_rows, tile.count() / tile.size(0));
  if (dimension_ == 1) rows.push_back({number, 0, tile.lower});
  for (int axis = 1; axis < dimension_; ++axis)
    tile.flattened(0).flattened(axis).for_each([&](Index3 first) {
      rows.push_back({number, axis, first});
      for (; first[axis] < tile.upper[axis]; ++first[axis]) {
        if (axis == 1) rows.push_back({number, 0, first});
        rows.push_back({number, axis, shifted(first, axis, 1)});
      }
    });
}

}  // namespace rankine
