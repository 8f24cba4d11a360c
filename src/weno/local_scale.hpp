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

/// The limiter's bounds widen by this times the cube of the evenness, in units of the wave's
/// spread. That frees the crest of a wave of eight cells, and holds where the evenness is under
/// 0.03.
inline constexpr double bounds_opening = 300;
/// Waves of this many times the density halve the bounds. Such waves cancel each other in the
/// density and the pressure, so that limiting each on its own would leave large errors there.
inline constexpr double strong_wave = 5;
/// The evenness of least-squares polynomials at a resolved crest, against which theirs is taken.
inline constexpr double crest_evenness = 0.4;
/// A split flux goes only this share of the way to its neighbour's. One half of it runs against
/// the wave, and with no damping left that half would carry a shock's errors upstream.
inline constexpr double split_reach = 0.75;

}  // namespace rankine
