#pragma once

// What the equations share. An equation is a struct like those in this folder; docs/extending.md
// lists its members. It sees every state in the frame of a face: if it has a vector, that starts at
// component 1, and component 1 is the one along the face's normal.

#include <array>
#include <string>
#include <vector>

#include "rankine/math/number.hpp"

namespace rankine {

/// A scalar or vector that users name in case files and find in snapshots.
struct Field {
  std::string name;
  bool is_vector = false;
  bool positive = false;
};

/// Where a flux is taken.
template <class T>
struct Face {
  std::array<T, 3> normal;
  T drift;  ///< holds normal_velocity()

  /// The case's `equation.velocity` along the normal; 0 without it.
  const T& normal_velocity() const { return drift; }
};

/// Bounds on the wave speeds of a Riemann problem.
template <class T>
struct Speeds {
  T slowest;
  T fastest;

  T largest() const { return max(abs(slowest), abs(fastest)); }
};

}  // namespace rankine
