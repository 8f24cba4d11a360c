#pragma once

// The weights of WENO-AO on any set of stencils (Huang, Arbogast and Tian 2023).

#include "rankine/math/number.hpp"

namespace rankine {

enum class Weighting {
  swenoz,  ///< Huang et al. (7), with their simple indicator (3)
  wenoz,   ///< Huang et al. (7), with the indicator of Jiang and Shu
  classic  ///< Huang et al. (6), with that indicator
};

namespace detail {

/// Huang et al. (6) to (8) and (28): sets `gamma`, the factor of each stencil's polynomial in the
/// reconstruction. `rough` is each indicator plus epsilon, and `smooth` is rough^-eta_2.
///
/// `small` stands for the small stencils: small.linear(s) is one's linear weight, small.sum(term)
/// adds term(s) over them, and small.for_each(visit) calls visit(s).
template <Weighting W, class T, class Small>
RANKINE_INLINE void adaptive_order_weights(int large, const Small& small, const T* rough,
                                           const T* smooth, int tau_power, T* gamma) {
  small.for_each([&](int s)
                     RANKINE_INLINED { gamma[s] = small.linear(s) * (smooth[s] - smooth[large]); });
  T gain(1.0), large_share = smooth[large];
  if constexpr (W != Weighting::classic) {
    T tau = small.sum([&](int s) RANKINE_INLINED { return abs(rough[s] - rough[large]); });
    gain = power(tau, tau_power);
    large_share = madd(gain, smooth[large], T(1.0));
  }
  T scale =
      1.0 / madd(gain, small.sum([&](int s) RANKINE_INLINED { return gamma[s]; }), large_share);
  T small_scale = gain * scale;
  small.for_each([&](int s) RANKINE_INLINED { gamma[s] = gamma[s] * small_scale; });
  gamma[large] = large_share * scale;
}

}  // namespace detail
}  // namespace rankine
