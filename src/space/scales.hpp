#pragma once

#include "space/survey.hpp"

namespace rankine {

/// The size of each component at a state, against which a change counts as noise. A density, or any
/// other positive amount, is its own size.
class LocalSizes {
 public:
  LocalSizes() = default;
  LocalSizes(const StateLayout& layout, const Survey& survey);

  /// `first` is component 0 of the same state.
  template <class T>
  T operator()(int component, const T& first, const T& own) const {
    return per_first_[component] * first + per_own_[component] * own + fixed_[component];
  }

  Components largest{};  ///< of each, over the mesh
  double range =
      0;  ///< the greatest of the components' ranges over the mesh, as a share of `largest`

 private:
  Components per_first_{}, per_own_{}, fixed_{};
};

/// How far a cell may differ from its stencil and still count as constant.
struct Tolerance {
  Components fixed{};
  double share = 0;  ///< of the local sizes
  LocalSizes sizes;

  Pack operator()(int component, const Pack& first, const Pack& own) const {
    return fixed[component] + share * sizes(component, first, own);
  }
};

/// What a case with `scheme.value_scale` takes from its initial state. A run keeps them to its end.
struct Scales {
  Components jump;      ///< U, the size of the jumps that the weights look for
  Components constant;  ///< the threshold of the constant-region test, at K = 1
  Components size;      ///< of each conserved component
};

}  // namespace rankine
