#include "space/reconstructions.hpp"

#include <algorithm>

#include "rankine/space/kernels/make_scheme.hpp"
#include "rankine/weno/cweno.hpp"
#include "rankine/weno/line/weno_ao.hpp"
#include "rankine/weno/line/weno_m.hpp"
#include "rankine/weno/line/weno_z.hpp"
#include "rankine/weno/nonuniform.hpp"
#include "space/box/reconstruction.hpp"

namespace rankine {
namespace {

Orders on_any_mesh(const Orders::List& all) {
  return {.uniform = all, .cartesian = all, .curved = all, .unstructured = all};
}

detail::LineOptions line_options(const SchemeOptions& scheme) {
  return {scheme.parameters,
          scheme.epsilon,
          scheme.reconstruction->least_epsilon(scheme.power.value_or(2)),
          scheme.power,
          scheme.linear_weights,
          scheme.local_scales()};
}

Reconstruction from_entry(const detail::SchemeEntry& entry) {
  if (entry.rule) {
    Orders orders = on_any_mesh({2, 3, 4, 5});
    orders.uniform = {5};
    return {.name = entry.name,
            .help = entry.help,
            .parameters = entry.parameters,
            .family = Family::tensor,
            .orders = orders,
            .on_uniform_box = tensor_by_rule,
            .rule = entry.rule,
            .takes_linear_weights = true};
  }
  return {.name = entry.name,
          .help = entry.help,
          .parameters = entry.parameters,
          .family = Family::line,
          .orders = {.differences = {5}, .uniform = {5}},
          .on_uniform_box =
              [entry](const SchemeOptions& scheme, const BoxMesh& box, const EpsilonOf&) {
                return entry.volumes(line_options(scheme), box.dimension,
                                     gauss_points(scheme, box));
              },
          .upwind = [entry](const SchemeOptions& scheme, const BoxMesh&,
                            const EpsilonOf&) { return entry.differences(line_options(scheme)); },
          .takes_power = entry.takes_power,
          .takes_linear_weights = entry.takes_linear_weights,
          .factors = entry.takes_linear_weights ? 4 : 0,
          .factors_per_power = entry.takes_power && !entry.takes_linear_weights ? 3 : 0};
}

/// As add_reconstruction() would make it.
template <class Scheme>
Reconstruction line(const char* name, const char* help) {
  return from_entry(
      kernels::make_scheme(name, help, {}, [](const Parameters& /*none*/) { return Scheme(); }));
}

template <Weighting W>
Reconstruction tensor(const char* name, const char* help) {
  constexpr bool is_simple = W == Weighting::swenoz;
  Orders orders = on_any_mesh({5});
  orders.unstructured = is_simple ? Orders::List{2, 3, 4, 5} : Orders::List{};
  return {.name = name,
          .help = help,
          .family = Family::tensor,
          .orders = orders,
          .on_uniform_box = uniform_tensor<W>,
          .on_uneven_box = fitted_tensor<W>,
          .has_star = is_simple,
          .uneven_bytes = is_simple ? 3500 : 7400,
          .takes_power = true,
          .takes_linear_weights = true,
          .factors_per_power = 3};
}

std::deque<Reconstruction> built_in() {
  const Orders::List odd{3, 5, 7, 9};
  const Orders on_cartesian_grids{.differences = odd, .uniform = odd, .cartesian = odd};
  return {
      tensor<Weighting::swenoz>("swenoz-ao",
                                "multidimensional, with the simple indicator (Huang et al.)"),
      tensor<Weighting::wenoz>("wenoz-ao",
                               "multidimensional, with Z weights and the classic indicator"),
      tensor<Weighting::classic>("weno-ao", "multidimensional, with classic weights and indicator"),
      {.name = "ml-weno",
       .help = "multilevel least squares, for any mesh (Arbogast et al.)",
       .family = Family::multilevel,
       .orders = on_any_mesh({2, 3, 4, 5}),
       .factors = 10,
       .local_epsilon = tuning::multilevel_epsilon,
       .papers_epsilon = 0.01},
      line<WenoJs>("weno-js", "along lines: Jiang and Shu"),
      line<WenoM>("weno-m", "along lines: Henrick's mapped weights"),
      line<WenoZ>("weno-z", "along lines: Borges et al."),
      line<WenoAoBalsara>("weno-ao-balsara", "along lines: adaptive order, Balsara et al."),
      line<WenoAon>("weno-aon", "along lines: adaptive order, Huang and Chen"),
      line<WenoO>("weno-o", "along lines: adaptive order, Musa et al."),
      {.name = "weno-nonuniform",
       .help = "along lines, for any spacing (Marti et al.)",
       .family = Family::line,
       .orders = on_cartesian_grids,
       .on_uniform_box = any_order_lines<NonuniformWeno>,
       .on_uneven_box = any_order_lines<NonuniformWeno>,
       .upwind = any_order_upwind<NonuniformWeno>,
       .local_epsilon = 1e-100,
       .papers_epsilon = 0,
       // On rough data, rounding errors included, its weights fall back on small stencils that
       // extrapolate. At high orders their large coefficients make longer steps unstable.
       .cfl = {{7, 0.7}, {9, 0.5}}},
      {.name = "cweno",
       .help = "along lines, for any spacing: central WENO",
       .family = Family::line,
       .orders = on_cartesian_grids,
       .on_uniform_box = any_order_lines<CentralWeno>,
       .on_uneven_box = any_order_lines<CentralWeno>,
       .upwind = any_order_upwind<CentralWeno>,
       .factors = 4,
       .local_epsilon = tuning::cweno_epsilon},
      {.name = "constant",
       .help = "first order",
       .family = Family::constant,
       .orders = on_any_mesh({1}),
       .on_uniform_box = constant_cells,
       .on_uneven_box = constant_cells,
       .factors = 4},
  };
}

std::deque<Reconstruction>& known_reconstructions() {
  static std::deque<Reconstruction> all = built_in();
  return all;
}

}  // namespace

double Reconstruction::least_epsilon(int power) const {
  constexpr double least_product = 1e-280;  // well above the least double
  const int count = factors + factors_per_power * power;
  return count > 0 ? std::pow(least_product, 1.0 / count) : 0;
}

const std::deque<Reconstruction>& reconstructions() { return known_reconstructions(); }

const Reconstruction& reconstruction_named(const std::string& name) {
  return *std::ranges::find(reconstructions(), name, &Reconstruction::name);
}

const Reconstruction& ml_weno() {
  static const Reconstruction own = [] {
    const std::deque<Reconstruction> all = built_in();
    return *std::ranges::find(all, Family::multilevel, &Reconstruction::family);
  }();
  return own;
}

void detail::add_scheme(const SchemeEntry& entry) {
  std::deque<Reconstruction>& all = known_reconstructions();
  const auto same = std::ranges::find(all, entry.name, &Reconstruction::name);
  (same != all.end() ? *same : all.emplace_back()) = from_entry(entry);
}

}  // namespace rankine
