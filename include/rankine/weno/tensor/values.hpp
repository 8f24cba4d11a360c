#pragma once

// The blend of the stencils' polynomials, at the points where it is needed.
//
// At two points -x and x, or at the three Gauss points, every stencil's polynomial equals a
// quadratic: the central one, with the third and fourth differences added to its slope and
// curvature. So the stencils are blended as such quadratics, and only the blend is evaluated.

#include "rankine/math/quadrature.hpp"
#include "rankine/weno/tensor/stencils.hpp"

namespace rankine {
namespace detail {

/// The factor with which the quartic adds term 3 of differences() to the slope, or term 4 to the
/// curvature. For a one-sided quadratic it is 1, and the two terms also cross over: added below the
/// cell, subtracted above it.
constexpr double quartic_share(int term, double x) {
  return term == 3 ? (12.5 - 10 * x * x) / 30 : ((5 * x * x - 7.5) * x * x + 0.5625) / 60 / bump(x);
}

template <class T>
RANKINE_INLINE std::array<T, 3> gauss_values(const std::array<T, 3>& quadratic) {
  T even = madd(T(bump(gauss_node)), quadratic[2], quadratic[0]);
  return {madd(T(-gauss_node / 2), quadratic[1], even),
          madd(T(bump(0)), quadratic[2], quadratic[0]),
          madd(T(gauss_node / 2), quadratic[1], even)};
}

/// The two Gauss points of a face, 1 / sqrt(12), where a quadratic's curvature does not count.
inline constexpr double pair_node = 0.28867513459481288225;

template <class T>
RANKINE_INLINE std::array<T, 2> pair_values(const std::array<T, 3>& quadratic) {
  return {madd(T(-pair_node / 2), quadratic[1], quadratic[0]),
          madd(T(pair_node / 2), quadratic[1], quadratic[0])};
}

/// A product of one of the differences() along each axis. The first axis has two points, so its
/// mean is part of its curvature, and it has no entry 0.
template <int D>
struct Term {
  std::array<int, D> entry;

  constexpr explicit Term(int index) : entry{1 + index % 4} {
    for (int axis = 1; axis < D; ++axis) entry[axis] = index / 4 / integer_power(5, axis - 1) % 5;
  }

  /// A bit for each axis along which it is a third or fourth difference.
  constexpr int outer_axes() const {
    int axes = 0;
    for (int axis = 0; axis < D; ++axis) axes += entry[axis] > 2 ? 1 << axis : 0;
    return axes;
  }

  /// The coefficient of the blend that it adds to, crossed over along the axes in `crossed`.
  constexpr int coefficient(int crossed) const {
    int index = 0;
    for (int axis = D - 1; axis >= 0; --axis) {
      const int term = entry[axis], turned = (crossed >> axis) & 1;
      const int degree = term <= 2 ? term : 1 + (term == 4 ? 1 - turned : turned);
      index = axis == 0 ? 2 * index + degree - 1 : 3 * index + degree;
    }
    return index;
  }

  RANKINE_INLINE constexpr double quartic_factor(double x, double node) const {
    double factor = 1;
    RANKINE_UNROLL
    for (int axis = 0; axis < D; ++axis)
      if (entry[axis] > 2) factor *= quartic_share(entry[axis], axis == 0 ? x : node);
    return factor;
  }
};

/// face_values() at three Gauss points along each axis of the face, or at two. The two keep the
/// face's mean.
template <int D, int Nodes, class T>
RANKINE_INLINE auto blended_values(const T* data, const PerStencil<D, T>& gamma, double x) {
  const auto across_faces = [x](const std::array<T, 5>& v) {
    auto d = differences(v);
    return std::array<T, 4>{d[1], madd(T(1 / bump(x)), d[0], d[2]), d[3], d[4]};
  };

  // The corners' weights, summed with a minus sign for each upper side along the crossed axes.
  auto corners = tensor_apply<D, 2>(gamma.data(), [](const std::array<T, 2>& g) {
    return std::array<T, 2>{g[0] + g[1], g[0] - g[1]};
  });
  T large = gamma[gamma.large];

  std::array<T, 2 * integer_power(3, D - 1)> blend;
  tensor_visit<D, 5, 5>(
      data, across_faces, differences<T>, [&](auto index, const T& value) RANKINE_INLINED {
        constexpr Term<D> term(index);
        if constexpr (term.outer_axes() == 0) {
          std::get<term.coefficient(0)>(blend) = value;
        } else {
          unrolled<1 << D>([&](auto crossed) RANKINE_INLINED {
            constexpr Term<D> same(decltype(index)::value);
            if constexpr ((crossed & ~same.outer_axes()) == 0) {
              constexpr int k = same.coefficient(crossed);
              T weight = crossed > 0
                             ? corners[crossed]
                             : madd(T(same.quartic_factor(x, Nodes == 3 ? gauss_node : pair_node)),
                                    large, corners[0]);
              blend[k] = madd(weight, value, blend[k]);
            }
          });
        }
      });
  const auto at_faces = [x](const std::array<T, 2>& c) {
    T even = bump(x) * c[1];
    return std::array<T, 2>{madd(T(-x / 2), c[0], even), madd(T(x / 2), c[0], even)};
  };
  return tensor_apply<D, 2, 3>(blend.data(), at_faces, [](const std::array<T, 3>& quadratic) {
    if constexpr (Nodes == 3)
      return gauss_values(quadratic);
    else
      return pair_values(quadratic);
  });
}

}  // namespace detail

/// The reconstruction of Huang et al. (29) at -x and x along the first axis (fastest in the
/// result), and at the three Gauss points along each other axis. The cell is [-1/2, 1/2]^D, the
/// weights sum to one, and x^2 is not 1/12.
template <int D, class T>
RANKINE_INLINE auto face_values(const T* data, const PerStencil<D, T>& gamma, double x = 0.5) {
  return detail::blended_values<D, 3>(data, gamma, x);
}

/// The large stencil's polynomial at the 3^D Gauss points of the cell.
template <int D, class T>
auto interior_values(const T* data) {
  using namespace detail;
  return tensor_apply<D, 5>(data, [](const std::array<T, 5>& v) {
    auto d = differences(v);
    return gauss_values<T>({d[0], madd(T(quartic_share(3, gauss_node)), d[3], d[1]),
                            madd(T(quartic_share(4, gauss_node)), d[4], d[2])});
  });
}

}  // namespace rankine
