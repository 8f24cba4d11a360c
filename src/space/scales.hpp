#pragma once

#include "space/survey.hpp"

namespace rankine {

/// The size of each component at a state, against which a change counts as noise. A density, or any
/// other positive amount, is its own size.
class LocalSizes {
 public:
  LocalSizes() = default;
  LocalSizes(const StateLayout& layout, const Survey& survey);

  /// For a state of one number, with the same size everywhere.
  explicit LocalSizes(double size) { all_.fixed[0] = size; }

  /// The size of a tracer's amount per mass.
  double per_mass(int tracer) const { return all_.per_first[tracer]; }

  /// Those of the first N components.
  template <int N>
  struct Leading {
    std::array<double, N> per_first{}, per_own{}, fixed{};

    /// `first` is component 0 of the same state.
    template <class T>
    T operator()(int component, const T& first, const T& own) const {
      return per_first[component] * first + per_own[component] * own + fixed[component];
    }
  };
  template <int N>
  Leading<N> first() const {
    Leading<N> part;
    std::copy_n(all_.per_first.begin(), N, part.per_first.begin());
    std::copy_n(all_.per_own.begin(), N, part.per_own.begin());
    std::copy_n(all_.fixed.begin(), N, part.fixed.begin());
    return part;
  }
  template <class T>
  T operator()(int component, const T& first, const T& own) const {
    return all_(component, first, own);
  }

  Components largest{};  ///< of each, over the mesh
  double range =
      0;  ///< the greatest of the components' ranges over the mesh, as a share of `largest`

 private:
  Leading<max_components> all_;
};

/// How far a cell may differ from its stencil and still count as constant.
struct Tolerance {
  static constexpr double rounding = 32 * std::numeric_limits<double>::epsilon();

  std::array<double, max_components> fixed{};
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
