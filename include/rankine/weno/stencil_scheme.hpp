#pragma once

// What a scheme of one large stencil and several small ones sees of them. docs/extending.md says
// how to write one.

#include <span>

#include "rankine/math/number.hpp"

namespace rankine {

/// One field on one stencil.
template <class T>
struct StencilSample {
  std::span<const T> changes;  ///< the cells' averages less the target's; with some zeros more
  T count;                     ///< of those cells, without the target
  /// The sum of its polynomial's squared derivatives: Jiang and Shu's indicator on a uniform box,
  /// and sigma_P on least-squares stencils.
  T derivatives;
};

/// The indicators of a cell's stencils, scaled, and with epsilon added.
template <class T>
class StencilIndicators {
 public:
  /// Internal. The large stencil is the first, and one whose linear weight is zero is absent.
  StencilIndicators(std::span<const T> all, const T* linear)
      : large(all[0]), all_(all), linear_(linear) {}

  const T large;

  /// The sum of term(indicator) over the small stencils.
  template <class Term>
  T sum(const Term& term) const {
    T total(0.0);
    for (std::size_t s = 1; s < all_.size(); ++s)
      total += select(linear_[s] > 0.0, T(term(all_[s])), T(0.0));
    return total;
  }

 private:
  std::span<const T> all_;
  const T* linear_;
};

}  // namespace rankine
