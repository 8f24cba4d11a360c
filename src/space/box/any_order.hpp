#pragma once

// What the reconstructions of any order along grid lines share.

#include "rankine/weno/cweno.hpp"
#include "rankine/weno/nonuniform.hpp"
#include "space/box/reconstruction.hpp"
#include "space/treatment/roughness.hpp"

namespace rankine {

template <class Kernel>
inline constexpr bool is_central = false;
template <class T>
inline constexpr bool is_central<CentralWeno<T>> = true;

/// Local scales for the schemes of any order, on one line of cells.
template <class T>
class LocalLine {
 public:
  LocalLine() = default;
  /// `edges` are those of with_any_order().
  LocalLine(bool central, std::span<const T> edges) : central_(central) {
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

/// Calls use(make). make(edges, x) builds the kernel for one point, with the middle cell as
/// [-1/2, 1/2]: that of the scheme, or with linear weights its large polynomial.
template <template <class> class Kernel, class T, class Use>
auto with_any_order(const SchemeOptions& options, const Use& use) {
  using Edges = std::span<const T>;
  if (options.weights == Weights::linear)
    return use([](Edges edges, const T& x) { return LinearLine<T>(edges, x); });
  if constexpr (is_central<Kernel<T>>)
    return use([](Edges edges, const T& x) { return Kernel<T>(edges, x); });
  else
    return use([](Edges edges, const T& x) { return Kernel<T>(Data::cell_averages, edges, x); });
}

}  // namespace rankine
