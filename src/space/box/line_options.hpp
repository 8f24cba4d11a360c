#pragma once

// From the options to a reconstruction along grid lines. docs/contributing.md says how to add one.

#include <algorithm>

#include "rankine/weno/cweno.hpp"
#include "rankine/weno/line/weno_ao.hpp"
#include "rankine/weno/line/weno_m.hpp"
#include "rankine/weno/line/weno_z.hpp"
#include "rankine/weno/nonuniform.hpp"
#include "space/box/reconstruction.hpp"
#include "space/treatment/roughness.hpp"

namespace rankine {

inline constexpr LinePoint upper_face = LinePoint::at(0.5);

/// Calls make(scheme) with the fifth-order scheme that the options name.
template <class Result, class Make>
std::unique_ptr<Result> with_line_scheme(const SchemeOptions& options, const Make& make) {
  const auto configured = [&](auto scheme) -> std::unique_ptr<Result> {
    scheme.epsilon = options.epsilon.value_or(scheme.epsilon);
    scheme.power = options.power.value_or(scheme.power);
    if constexpr (requires { scheme.linear; })
      std::ranges::copy(options.linear_weights, scheme.linear.begin());
    return make(scheme);
  };
  if (options.reconstruction == Reconstruction::weno_js) return configured(WenoJs{});
  if (options.reconstruction == Reconstruction::weno_m) return configured(WenoM{});
  if (options.reconstruction == Reconstruction::weno_z) return configured(WenoZ{});
  if (options.reconstruction == Reconstruction::weno_ao_balsara) return configured(WenoAoBalsara{});
  if (options.reconstruction == Reconstruction::weno_aon) return configured(WenoAon{});
  return configured(WenoO{});
}

/// Local scales for the schemes of any order, on one line of cells.
template <class T>
class LocalLine {
 public:
  LocalLine() = default;
  /// `edges` are those of with_any_order().
  LocalLine(const SchemeOptions& options, std::span<const T> edges)
      : central_(options.reconstruction == Reconstruction::cweno) {
    double factorial = 1;
    for (std::size_t k = 2; k + 1 < edges.size(); ++k) factorial *= static_cast<double>(k);
    highest_difference_ = linear_form(cell_average_basis(edges), 0,
                                      [&](const Polynomial<T>& p) { return factorial * p.back(); });
  }

  /// The value of kernel(changes, epsilon), for changes in multiples of the noise.
  template <class V, class Kernel>
  V operator()(const Kernel& kernel, const V* changes, const V& epsilon) const {
    const std::size_t count = highest_difference_.factors.size();
    V variation(1.0);
    for (std::size_t j = 1; j < count; ++j)
      variation = variation + square(changes[j] - changes[j - 1]);
    V size = sqrt(variation), scale = V(1.0) / size;
    std::array<V, 9> data;
    for (std::size_t j = 0; j < count; ++j) data[j] = scale * changes[j];
    if (!central_) return size * kernel(data.data(), epsilon);
    V rough = roughness(square(highest_difference_(data.data())), V(1.0), V(0.0));
    return size * kernel(data.data(), epsilon / (rough + V(1e-30)));  // which is never 0
  }

 private:
  bool central_ = false;
  LinearForm<T> highest_difference_;
};

/// With local scales, the factor that brings a line's four steps to a size of one.
template <class T>
RANKINE_INLINE T local_sigma_scale(const T* steps, const T& per_noise) {
  T variation = (square(steps[0]) + square(steps[3])) + (square(steps[1]) + square(steps[2]));
  return per_noise / madd(variation, per_noise, T(1.0));
}

/// The polynomial through all of a line's cells, at one point.
template <class T>
struct LinearLine {
  LinearForm<T> value;

  LinearLine(std::span<const T> edges, const T& x)
      : value(linear_form(cell_average_basis(edges), 0,
                          [&](const Polynomial<T>& p) { return evaluate(p, x); })) {}
  template <class V>
  V operator()(const V* data, const std::type_identity_t<V>& /*epsilon*/) const {
    return value(data);
  }
};

/// Calls use(make, epsilon) for the scheme of any order that the options name. make(edges, x)
/// builds its kernel for one point, with the middle cell as [-1/2, 1/2].
template <class T, class Use>
auto with_any_order(const SchemeOptions& options, const EpsilonOf& epsilon, const Use& use) {
  using Edges = std::span<const T>;
  if (options.weights == Weights::linear)
    return use([](Edges edges, const T& x) { return LinearLine<T>(edges, x); }, epsilon);
  if (options.reconstruction == Reconstruction::cweno)
    return use([](Edges edges, const T& x) { return CentralWeno<T>(edges, x); }, epsilon);
  return use(
      [](Edges edges, const T& x) { return NonuniformWeno<T>(Data::cell_averages, edges, x); },
      [&](double /*width*/) { return options.epsilon.value_or(1e-100); });
}

}  // namespace rankine
