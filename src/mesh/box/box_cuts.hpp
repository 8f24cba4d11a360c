#pragma once

#include <span>
#include "mesh/box/box_geometry.hpp"

namespace rankine {

/// Each rank's block of a box. The box is cut across z, each slab on its own across y, and each bar
/// across x. Ranks count along x first.
struct BoxCuts {
  /// Even blocks, as a DMDA deals them. Throws InputError if there are too few cells. Collective.
  explicit BoxCuts(const MeshOptions& mesh);

  Index3 ranks;  ///< along each axis
  std::vector<IndexBox> blocks;

  /// Moves the cuts so that the blocks have equal work. `work` is for each index of this rank's
  /// block, x fastest. Collective.
  void balance(std::span<const double> work);
  int owner(const Index3& cell) const;

 private:
  int stride(int axis) const { return axis == 0 ? 1 : stride(axis - 1) * ranks[axis - 1]; }
};

/// The first index of each of `parts` stretches of a line, and its length. Each has `least` entries
/// or more, and the largest sum of `work` is as small as can be.
std::vector<int> cut_line(std::span<const double> work, int parts, int least);

}  // namespace rankine
