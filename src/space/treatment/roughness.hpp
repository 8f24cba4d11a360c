#pragma once

// The one measure of "is there a jump here?". It needs no scale from the case.

#include "rankine/math/number.hpp"
#include "space/treatment/tuning.hpp"

namespace rankine {

/// From 0 on resolved data, where it falls as a power of the cell's width, to about 1 at a jump of
/// any size. A scheme supplies two sums of squares over a stencil: of its `high` differences and of
/// its `low` ones. Data whose high differences are below the noise count as smooth.
template <class T>
RANKINE_INLINE T roughness(const T& high, const T& low, const T& squared_noise) {
  return high / (high + madd(squared_noise, T(1 / tuning::smooth_roughness), low));
}

/// How much to take of a correction that only serves the order: all on smooth data, and none from
/// twice their roughness on.
template <class T>
RANKINE_INLINE T smoothness(const T& roughness) {
  return min(T(1.0), max(T(0.0), 2.0 - roughness / tuning::smooth_roughness));
}

/// What the indicators of WENO-AO are multiplied by, in place of the papers' 1 / U^2. It makes them
/// shares of the large one, which fade with the roughness. `per_noise` is one over its square.
template <class T>
RANKINE_INLINE T local_scale(const T& roughness, const T& large_sigma, const T& per_noise) {
  return tuning::sharpness * roughness * per_noise / madd(large_sigma, per_noise, T(1.0));
}

}  // namespace rankine
