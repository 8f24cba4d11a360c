#pragma once

// From the roughness of each stencil to its share in the reconstruction.

#include "rankine/weno/adaptive_order.hpp"
#include "rankine/weno/tensor/stencils.hpp"

namespace rankine {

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

namespace detail {

/// The corner stencils and the central one, added up in an order that no mirroring changes.
template <int D, class T>
struct SmallTensorStencils {
  using Each = PerStencil<D, T>;
  const TensorParameters<D>& parameters;

  double linear(int s) const { return parameters.linear[s]; }
  template <class Visit>
  RANKINE_INLINE void for_each(const Visit& visit) const {
    unrolled<Each::large>(visit);
  }
  template <class Term>
  RANKINE_INLINE T sum(const Term& term) const {
    Each terms;
    for_each([&](int s) RANKINE_INLINED { terms[s] = term(s); });
    return pairwise_sum<Each::corners>(terms.data()) + terms[Each::central];
  }
};

/// The two halves of effective_weights(). A kernel may do one for all its fields, and then the
/// other.
template <int D, class T>
struct WeightTerms {
  using Each = PerStencil<D, T>;
  Each rough, smooth;  ///< as adaptive_order_weights() takes them

  RANKINE_INLINE void set(const Each& sigma, const T& epsilon, int exponent, const T& sigma_scale) {
    RANKINE_UNROLL
    for (int s = 0; s < Each::count; s += 2) {
      T first = madd(sigma[s], sigma_scale, epsilon),
        second = madd(sigma[s + 1], sigma_scale, epsilon);
      auto inverse = reciprocals<T>(first, second);
      rough[s] = first;
      rough[s + 1] = second;
      smooth[s] = power(inverse[0], exponent);
      smooth[s + 1] = power(inverse[1], exponent);
    }
  }
  template <Weighting W>
  RANKINE_INLINE Each weights(const TensorParameters<D>& parameters) const {
    Each gamma;
    adaptive_order_weights<W>(
        Each::large, SmallTensorStencils<D, T>{parameters}, rough.data(), smooth.data(),
        W == Weighting::swenoz ? parameters.tau_power : parameters.power, gamma.data());
    return gamma;
  }
};

}  // namespace detail

/// The factor of each stencil's polynomial in the reconstruction. `sigma_scale` is 1 / U^2 for data
/// of size U.
template <Weighting W, int D, class T>
RANKINE_INLINE PerStencil<D, T> effective_weights(const PerStencil<D, T>& sigma, const T& epsilon,
                                                  const TensorParameters<D>& parameters,
                                                  const T& sigma_scale = T(1.0)) {
  detail::WeightTerms<D, T> terms;
  terms.set(sigma, epsilon, parameters.power, sigma_scale);
  return terms.template weights<W>(parameters);
}

}  // namespace rankine
