#pragma once

#include "rankine/math/tensor.hpp"

namespace rankine {

/// One number per stencil: the corners (bit k is set for the upper side of axis k), the central
/// stencil, the large one.
template <int D, class T>
struct PerStencil : std::array<T, (1 << D) + 2> {
  static constexpr int corners = 1 << D, central = corners, large = corners + 1;
  static constexpr int count = corners + 2;

  /// Where stencil s starts along an axis of the large stencil.
  static constexpr int start(int s, int axis) { return s == central ? 1 : 2 * ((s >> axis) & 1); }

  /// Entry j of small stencil s, as an entry of the large one.
  static constexpr int member(int s, int j) {
    int index = 0;
    for (int axis = 0, stride = 1; axis < D; ++axis, stride *= 5, j /= 3)
      index += (start(s, axis) + j % 3) * stride;
    return index;
  }
};

namespace detail {

/// Five averages as the middle one, twice the central slope, the central curvature, and half the
/// third difference (negated) and fourth difference. Mirroring changes the signs of the odd ones.
template <class T>
RANKINE_INLINE std::array<T, 5> differences(const std::array<T, 5>& v) {
  T slope = v[3] - v[1], curvature = madd(T(-2.0), v[2], v[1] + v[3]);
  return {v[2], slope, curvature, madd(T(0.5), v[0] - v[4], slope),
          madd(T(-2.0), curvature, msub(T(0.5), v[0] + v[4], v[2]))};
}

}  // namespace detail
}  // namespace rankine
