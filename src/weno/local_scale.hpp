#pragma once

// Weights that need no scale from the case: each stencil judges its smoothness from its own data.

#include <cstdlib>
#include "rankine/math/number.hpp"

namespace rankine {

inline double tune(const char* name, double standard) {
  const char* s = std::getenv(name);
  return s ? std::atof(s) : standard;
}

/// From 0 on resolved data, where it falls as a power of the cell's width, to about 1 at a jump of
/// any size. `high` is the square of the data's highest differences, and `variation` that of their
/// first ones, with the square of the noise.
template <class T>
RANKINE_INLINE T roughness(const T& high, const T& variation) {
  return high / (high + variation);
}

/// Data no rougher than this are smooth: a wave of about 13 cells or more.
inline const double smooth_roughness = tune("TH", 0.003);

}  // namespace rankine
