#pragma once

// How rough the data of each stencil are.

#include "rankine/weno/tensor/stencils.hpp"

namespace rankine {
namespace detail {

/// The sum of the squares over each stencil. Along each axis a cell lies below the target, level
/// with it or above it. That cuts the large stencil into 3^D regions, and a corner is 2^D of them.
template <int D, class T>
RANKINE_INLINE PerStencil<D, T> sums_of_squares(const T* data) {
  constexpr int regions = integer_power(3, D), target = regions / 2;
  std::array<T, regions> nearest, whole;
  unrolled<regions>([&](auto region) RANKINE_INLINED {
    // Bit k of `far` is set for the cells that are two away along axis k.
    const auto cell = [](int far) {
      int index = 0;
      for (int axis = 0; axis < D; ++axis) {
        const int side = decltype(region)::value / integer_power(3, axis) % 3 - 1;
        const int distance = 1 + ((far >> axis) & 1);
        if (side == 0 && distance == 2) return -1;
        index += (2 + side * distance) * integer_power(5, axis);
      }
      return index;
    };
    // The target's change is zero, and the compiler drops a term of -0.
    T sum = nearest[region] = region == target ? T(-0.0) : square(data[cell(0)]);
    unrolled<(1 << D) - 1>([&](auto k) RANKINE_INLINED {
      if constexpr (constexpr int j = cell(k + 1); j >= 0) sum = madd(data[j], data[j], sum);
    });
    whole[region] = sum;
  });

  const auto halves = [](const std::array<T, 3>& v) {
    return std::array{v[0] + v[1], v[2] + v[1]};
  };
  const auto total = [](const std::array<T, 3>& v) { return std::array{(v[0] + v[2]) + v[1]}; };
  PerStencil<D, T> sums;
  tensor_visit<D, 3, 3>(whole.data(), halves, halves,
                        [&](int s, const T& sum) RANKINE_INLINED { sums[s] = sum; });
  sums[sums.central] = tensor_apply<D, 3>(nearest.data(), total)[0];
  sums[sums.large] = tensor_apply<D, 3>(whole.data(), total)[0];
  return sums;
}

// Coefficients in a basis that is orthonormal over the cell, and orthogonal too in the mean square
// of a polynomial and all its derivatives. That mean square is the gain of each basis polynomial.
constexpr std::array<double, 3> quadratic_gains{1, 13, 781};
constexpr std::array<double, 5> quartic_gains{1, 12.996927466343323, 780.6048674481667,
                                              109369.00307254454, 27568441.395118807};

template <class T>
RANKINE_INLINE std::array<T, 3> quadratic_modes(const T& mean, const T& slope, const T& curvature) {
  return {mean, 0.14433756729740643 * slope, 0.037267799624996496 * curvature};
}
template <class T>
RANKINE_INLINE std::array<T, 5> quartic_modes(const std::array<T, 5>& v) {
  auto h = differences(v);
  return {h[0], madd(T(-2 * 0.02646215094351026), h[3], -0.14433756526970787 * h[1]),
          madd(T(2 * 0.003993002256860979), h[4], -0.03726779935791324 * h[2]),
          madd(T(-2 * 0.0015704163952656202), h[3], 2.4193928084050922e-05 * h[1]),
          madd(T(2 * 0.00019793465238545008), h[4], 4.461749649972346e-06 * h[2])};
}

/// The mean square of all derivatives: that with the polynomial itself, less that of the
/// polynomial.
template <class T, std::size_t N, std::size_t Side>
RANKINE_INLINE T derivative_squares(const std::array<T, N>& modes,
                                    const std::array<double, Side>& gains) {
  T sum(0.0);
  RANKINE_UNROLL
  for (std::size_t j = 1; j < N; ++j) {
    const double gain = gains[j % Side] * gains[j / Side % Side] * gains[j / Side / Side];
    sum = madd((gain - 1) * modes[j], modes[j], sum);
  }
  return sum;
}

}  // namespace detail

/// Huang et al. (3): the mean square of the changes. `changes` are the data less the target cell's
/// average.
template <int D, class T>
RANKINE_INLINE PerStencil<D, T> simple_indicators(const T* changes) {
  auto sigma = detail::sums_of_squares<D>(changes);
  RANKINE_UNROLL
  for (int s = 0; s < sigma.count; ++s)
    sigma[s] = sigma[s] * (1.0 / (integer_power(s == sigma.large ? 5 : 3, D) - 1));
  return sigma;
}

/// Jiang and Shu's indicator, Huang et al. (2), over all derivatives of the tensor-product
/// polynomials.
template <int D, class T>
RANKINE_INLINE PerStencil<D, T> classic_indicators(const T* data) {
  using namespace detail;
  const auto central = [](const std::array<T, 3>& v) {
    return quadratic_modes<T>(v[1], v[2] - v[0], madd(T(-2.0), v[1], v[0] + v[2]));
  };
  const auto outward = [](const std::array<T, 3>& v) {
    T step = v[1] - v[0], curvature = (v[2] - v[1]) - step;
    return quadratic_modes<T>(v[0], madd(T(2.0), step, -curvature), curvature);
  };
  PerStencil<D, T> sigma;
  constexpr int block_size = integer_power(3, D);
  std::array<T, block_size> block;
  RANKINE_UNROLL
  for (int s = 0; s < sigma.corners; ++s) {
    RANKINE_UNROLL
    for (int j = 0; j < block_size; ++j) {
      int index = 0;
      RANKINE_UNROLL
      for (int axis = 0; axis < D; ++axis) {
        const int distance = j / integer_power(3, axis) % 3;
        index += (((s >> axis) & 1) != 0 ? 2 + distance : 2 - distance) * integer_power(5, axis);
      }
      block[j] = data[index];
    }
    sigma[s] = derivative_squares(tensor_apply<D, 3>(block.data(), outward), quadratic_gains);
  }
  RANKINE_UNROLL
  for (int j = 0; j < block_size; ++j) block[j] = data[sigma.member(sigma.central, j)];
  sigma[sigma.central] =
      derivative_squares(tensor_apply<D, 3>(block.data(), central), quadratic_gains);
  sigma[sigma.large] =
      derivative_squares(tensor_apply<D, 5>(data, quartic_modes<T>), quartic_gains);
  return sigma;
}

}  // namespace rankine
