#pragma once

// From the options to a reconstruction along grid lines. docs/contributing.md says how to add one.

#include <algorithm>

#include "rankine/weno/cweno.hpp"
#include "rankine/weno/line/weno_ao.hpp"
#include "rankine/weno/line/weno_m.hpp"
#include "rankine/weno/line/weno_z.hpp"
#include "rankine/weno/nonuniform.hpp"
#include "space/box/reconstruction.hpp"

namespace rankine {

inline constexpr LinePoint upper_face = LinePoint::at(0.5);

/// Calls make(scheme) with the fifth-order scheme that the options name.
template <class Result, class Make>
std::unique_ptr<Result> with_line_scheme(const SchemeOptions& options, const BoxMesh& box,
                                         const EpsilonOf& epsilon, const Make& make) {
  // With the papers' tiny epsilon, Z weights lose an order where the data's derivatives vanish
  // together. One of the order of h^2 keeps it (Arandiga et al. 2011).
  const bool graded = !options.value_scale && about(options.reconstruction).z_weights;
  const auto configured = [&](auto scheme) -> std::unique_ptr<Result> {
    if (graded) scheme.epsilon = 0.05 * epsilon(std::pow(box.volume(0), 2.0 / box.dimension));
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

/// Calls use(make, epsilon) for the scheme of any order that the options name. make(edges, x)
/// builds its kernel for one point, with the middle cell as [-1/2, 1/2].
template <class T, class Use>
auto with_any_order(const SchemeOptions& options, const EpsilonOf& epsilon, const Use& use) {
  using Edges = std::span<const T>;
  if (options.reconstruction == Reconstruction::cweno)
    return use([](Edges edges, const T& x) { return CentralWeno<T>(edges, x); }, epsilon);
  return use(
      [](Edges edges, const T& x) { return NonuniformWeno<T>(Data::cell_averages, edges, x); },
      [&](double /*width*/) { return options.epsilon.value_or(1e-100); });
}

}  // namespace rankine
