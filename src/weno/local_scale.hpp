#pragma once

// Weights that need no scale from the case: each stencil judges its smoothness from its own data.

#include "rankine/math/number.hpp"

namespace rankine {

/// From 0 on resolved data, where it falls as a power of the cell's width, to about 1 at a jump of
/// any size. `high` is the square of the data's highest differences, and `variation` that of their
/// first ones, with the square of the noise.
template <class T>
RANKINE_INLINE T roughness(const T& high, const T& variation) {
  return high / (high + variation);
}

/// Data no rougher than this are smooth: a wave of about 13 cells or more.
inline constexpr double smooth_roughness = 0.003;

/// In an explicit run, changes below this share of a state's size are no jumps.
inline constexpr double explicit_noise = 1e-8;

}  // namespace rankine
