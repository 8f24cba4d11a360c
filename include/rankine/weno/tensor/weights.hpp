#pragma once

// From the roughness of each stencil to its share in the reconstruction.

#include "rankine/weno/tensor/stencils.hpp"

namespace rankine {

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

/// Equations (6), (7) and (28): the factor of each stencil's polynomial in the reconstruction.
/// `unit` is 1 / U^2 for data of size U.
template <Weighting W, int D, class T>
RANKINE_INLINE PerStencil<D, T> effective_weights(const PerStencil<D, T>& sigma, const T& epsilon,
                                                  const TensorParameters<D>& parameters,
                                                  const T& unit = T(1.0)) {
  using Each = PerStencil<D, T>;
  constexpr int large = Each::large;
  Each rough, smooth, gamma;
  const auto small_sum = [](const Each& terms) RANKINE_INLINED {
    return pairwise_sum<Each::corners>(terms.data()) + terms[Each::central];
  };
  RANKINE_UNROLL
  for (int s = 0; s < Each::count; ++s) rough[s] = madd(sigma[s], unit, epsilon);
  RANKINE_UNROLL
  for (int s = 0; s < Each::count; s += 2) {
    auto inverse = reciprocals<T>(rough[s], rough[s + 1]);
    smooth[s] = power(inverse[0], parameters.power);
    smooth[s + 1] = power(inverse[1], parameters.power);
  }
  RANKINE_UNROLL
  for (int s = 0; s < large; ++s) gamma[s] = parameters.linear[s] * (smooth[s] - smooth[large]);
  T gain(1.0), large_share = smooth[large];
  if constexpr (W != Weighting::classic) {
    Each gaps;
    RANKINE_UNROLL
    for (int s = 0; s < large; ++s) gaps[s] = abs(rough[s] - rough[large]);
    T tau = small_sum(gaps);  // (8)
    gain = power(tau, W == Weighting::swenoz ? parameters.tau_power : parameters.power);
    large_share = madd(gain, smooth[large], T(1.0));
  }
  T scale = 1.0 / madd(gain, small_sum(gamma), large_share), small_scale = gain * scale;
  RANKINE_UNROLL
  for (int s = 0; s < large; ++s) gamma[s] = gamma[s] * small_scale;
  gamma[large] = large_share * scale;
  return gamma;
}

}  // namespace rankine
