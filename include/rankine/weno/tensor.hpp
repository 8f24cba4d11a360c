#pragma once

// Tensor-product WENO-AO(5,3) on a uniform grid in D dimensions (Huang, Arbogast and Tian 2023).
// Data are the 5^D cell averages about the target cell, first axis fastest. The small stencils are
// the 2^D corner blocks of 3^D cells and the central one.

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

enum class Weighting {
  swenoz,  ///< (7) with the simple indicator (3)
  wenoz,   ///< (7) with the indicator (2) of Jiang and Shu
  classic  ///< (6) with that indicator
};

template <int D>
struct TensorParameters {
  PerStencil<D, double> linear = [] {
    PerStencil<D, double> weights;
    weights.fill(0.5 / (weights.count - 1));
    weights[weights.large] = 0.5;
    return weights;
  }();
  int power = 2;      ///< eta_2
  int tau_power = 3;  ///< eta_1 of SWENOZ-AO
};

/// Equation (3). `changes` are the data less the target cell's average.
template <int D, class T>
RANKINE_INLINE PerStencil<D, T> simple_indicators(const T* changes) {
  const auto sums = [](const std::array<T, 5>& q) {
    T lower = q[0] + q[1], upper = q[4] + q[3];
    return std::array<T, 4>{lower + q[2], (q[1] + q[3]) + q[2], upper + q[2],
                            (lower + upper) + q[2]};
  };
  const auto sums_of_squares = [](const std::array<T, 5>& d) {
    T inner_lower = square(d[1]), inner_upper = square(d[3]), middle = square(d[2]);
    T lower = madd(d[0], d[0], inner_lower), upper = madd(d[4], d[4], inner_upper);
    return std::array<T, 4>{lower + middle, (inner_lower + inner_upper) + middle, upper + middle,
                            (lower + upper) + middle};
  };
  auto total = tensor_apply<D, 5, 5>(changes, sums_of_squares, sums);
  PerStencil<D, T> sigma;
  RANKINE_UNROLL
  for (int s = 0; s < sigma.large; ++s) {
    int index = 0;
    RANKINE_UNROLL
    for (int axis = 0; axis < D; ++axis) index += sigma.start(s, axis) << (2 * axis);
    sigma[s] = total[index] * (1.0 / (integer_power(3, D) - 1));
  }
  sigma[sigma.large] = total.back() * (1.0 / (integer_power(5, D) - 1));
  return sigma;
}

namespace detail {

/// Five averages as mean, twice the central slope, central curvature, and the third differences
/// below and above. Each small stencil needs one of the last two at most.
template <class T>
RANKINE_INLINE std::array<T, 5> hierarchy(const std::array<T, 5>& v) {
  const auto third = [&](const T& far, const T& near, const T& opposite) {
    return madd(T(3.0), v[2] - near, far - opposite);
  };
  return {v[2], v[3] - v[1], madd(T(-2.0), v[2], v[1] + v[3]), third(v[0], v[1], v[3]),
          third(v[4], v[3], v[1])};
}

/// What the third differences add to the central quadratic at x, in even and odd parts.
struct Correction {
  double even, odd;
};
constexpr double bump(double x) { return (x * x - 1.0 / 12) / 2; }
constexpr Correction one_sided_quadratic(double x) { return {bump(x), -x / 2}; }
constexpr Correction quartic(double x) {
  return {(5 * x * x * x * x - 7.5 * x * x + 0.5625) / 120, (10 * x * x * x - 12.5 * x) / 120};
}

/// The values at -x and x, given the even part of the central quadratic there.
template <class T>
RANKINE_INLINE std::array<T, 2> mirrored_values(const T& central, const T& slope, const T& below,
                                                const T& above, double x, Correction correction) {
  T even = madd(T(correction.even), above + below, central);
  T odd = madd(T(correction.odd), above - below, (x / 2) * slope);
  return {even - odd, even + odd};
}

inline constexpr double gauss_node = 0.38729833462074168852;  // sqrt(3 / 20)

template <class T>
RANKINE_INLINE std::array<T, 3> gauss_values(const std::array<T, 5>& h, Correction outer,
                                             Correction middle) {
  auto ends =
      mirrored_values(madd(T(bump(gauss_node)), h[2], h[0]), h[1], h[3], h[4], gauss_node, outer);
  return {ends[0], madd(T(middle.even), h[4] + h[3], madd(T(bump(0)), h[2], h[0])), ends[1]};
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
  auto h = hierarchy(v);
  T odd = h[4] - h[3], even = h[4] + h[3];
  return {h[0], madd(T(0.02646215094351026), odd, -0.14433756526970787 * h[1]),
          madd(T(0.003993002256860979), even, -0.03726779935791324 * h[2]),
          madd(T(0.0015704163952656202), odd, 2.4193928084050922e-05 * h[1]),
          madd(T(0.00019793465238545008), even, 4.461749649972346e-06 * h[2])};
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

/// Equation (2), over all derivatives of the tensor-product polynomials.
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

/// Equations (6), (7) and (28): the factor of each stencil's polynomial in the reconstruction.
template <Weighting W, int D, class T>
RANKINE_INLINE PerStencil<D, T> effective_weights(const PerStencil<D, T>& sigma, const T& epsilon,
                                                  const TensorParameters<D>& parameters) {
  using Each = PerStencil<D, T>;
  Each factor, terms;
  RANKINE_UNROLL
  for (int s = 0; s < Each::count; s += 2) {
    auto inverse = reciprocals<T>(sigma[s] + epsilon, sigma[s + 1] + epsilon);
    factor[s] = inverse[0];
    factor[s + 1] = inverse[1];
  }
  if (parameters.power == 2) {
    RANKINE_UNROLL
    for (T& f : factor) f = square(f);
  } else {
    RANKINE_UNROLL
    for (T& f : factor) f = power(f, parameters.power);
  }
  if constexpr (W != Weighting::classic) {
    RANKINE_UNROLL
    for (int s = 0; s < Each::large; ++s) terms[s] = abs(sigma[s] - sigma[Each::large]);
    T tau = pairwise_sum<Each::corners>(terms.data()) + terms[Each::central];  // (8)
    T gain = power(tau, W == Weighting::swenoz ? parameters.tau_power : parameters.power);
    RANKINE_UNROLL
    for (T& f : factor) f = madd(gain, f, T(1.0));
  }
  RANKINE_UNROLL
  for (int s = 0; s < Each::large; ++s)
    terms[s] = parameters.linear[s] * (factor[s] - factor[Each::large]);
  terms[Each::large] = factor[Each::large];
  T scale =
      1.0 / (pairwise_sum<Each::corners>(terms.data()) + terms[Each::central] + terms[Each::large]);
  RANKINE_UNROLL
  for (T& term : terms) term = term * scale;
  return terms;
}

/// The reconstruction (29) at -x and x along the first axis (fastest in the result), and at the
/// three Gauss points along each other axis. The cell is [-1/2, 1/2]^D.
template <int D, class T>
RANKINE_INLINE auto face_values(const T* data, const PerStencil<D, T>& gamma, double x = 0.5) {
  using namespace detail;
  const auto normal_hierarchy = [x](const std::array<T, 5>& v) {
    auto h = hierarchy(v);
    return std::array<T, 4>{madd(T(bump(x)), h[2], h[0]), h[1], h[3], h[4]};
  };
  const auto evaluate = [x](const T* h, auto correction) __attribute__((always_inline)) {
    const auto at_faces = [=](const std::array<T, 4>& c) {
      return mirrored_values(c[0], c[1], c[2], c[3], x, correction(x));
    };
    const auto at_gauss_points = [=](const std::array<T, 5>& c) {
      return gauss_values(c, correction(gauss_node), correction(0));
    };
    return tensor_apply<D, 4, 5>(h, at_faces, at_gauss_points);
  };
  auto h = tensor_apply<D, 5, 5>(data, normal_hierarchy, hierarchy<T>);
  auto values = evaluate(h.data(), [](double at) { return quartic(at); });

  // All small polynomials at once: each term of the hierarchy counts with the summed weights of
  // the stencils that hold it. Along an axis that is both corners, the lower, or the upper one.
  auto held = tensor_apply<D, 2>(gamma.data(), [](const std::array<T, 2>& g) {
    return std::array<T, 3>{g[0] + g[1], g[0], g[1]};
  });
  held[0] = held[0] + gamma[gamma.central];
  constexpr int terms = 4 * integer_power(5, D - 1);
  RANKINE_UNROLL
  for (int j = 0; j < terms; ++j) {
    int holders = j % 4 < 2 ? 0 : j % 4 - 1;
    RANKINE_UNROLL
    for (int axis = 1; axis < D; ++axis) {
      const int term = j / 4 / integer_power(5, axis - 1) % 5;
      holders += (term < 3 ? 0 : term - 2) * integer_power(3, axis);
    }
    h[j] = h[j] * held[holders];
  }
  auto small = evaluate(h.data(), [](double at) { return one_sided_quadratic(at); });
  constexpr int points = 2 * integer_power(3, D - 1);
  RANKINE_UNROLL
  for (int q = 0; q < points; ++q) values[q] = madd(gamma[gamma.large], values[q], small[q]);
  return values;
}

/// The large stencil's polynomial at the 3^D Gauss points of the cell.
template <int D, class T>
auto interior_values(const T* data) {
  using namespace detail;
  return tensor_apply<D, 5>(data, [](const std::array<T, 5>& v) {
    return gauss_values(hierarchy(v), quartic(gauss_node), quartic(0));
  });
}

}  // namespace rankine
