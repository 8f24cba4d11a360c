// The stencil kernel's guard against holes in the density.

#include "space/stencil/kernel.hpp"

namespace rankine {

/// Beside a jump of the density by a large factor, an undershoot that is small against the jump
/// still digs a hole in the light side. So face values must be nearly as dense as the stencil's
/// lightest cell. The floor sinks away as the factor falls: a smooth profile may well be lighter at
/// a boundary than in any cell.
Pack StencilKernel::density_floor(int members) const {
  constexpr double share = 0.98, least_factor = 4;
  Pack least(0.0), greatest(0.0);
  for (int j = 0; j < members; ++j) {
    least = min(least, changes_[j]);
    greatest = max(greatest, changes_[j]);
  }
  Pack lightest = basis.mean[0] + least, heaviest = basis.mean[0] + greatest;
  return lightest * max(share - least_factor * lightest / heaviest, Pack(0.0));
}

/// Draws face values toward the mean. Returns the share of the changes that is kept.
Pack StencilKernel::keep_density_above(const Pack& floor, int point_count) {
  Pack mean = basis.mean[0], least = mean;
  for (int q = 0; q < point_count; ++q) least = min(least, face_states[q]);
  Mask below = least < floor;
  if (!any(below)) return Pack(1.0);
  Pack share = select(below, (mean - floor) / (mean - least), Pack(1.0));
  for (int v = 0; v < layout_.size; ++v)
    for (Pack& value :
         std::span(face_states).subspan(static_cast<std::size_t>(v) * point_count, point_count))
      value = select(below, madd(share, value - basis.mean[v], basis.mean[v]), value);
  return share;
}

}  // namespace rankine
