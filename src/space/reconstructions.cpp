#include "space/reconstructions.hpp"

#include <algorithm>

namespace rankine {
namespace {

std::vector<ReconstructionRow> reconstruction_table() {
  using enum Reconstruction;
  const Orders::List odd{3, 5, 7, 9};
  const Orders on_uniform_grids{.differences = {5}, .uniform = {5}};
  const Orders on_cartesian_grids{.differences = odd, .uniform = odd, .cartesian = odd};
  const Orders on_boxes{.uniform = {5}, .cartesian = {5}, .curved = {5}};
  const auto on_any_mesh = [](const Orders::List& all) {
    return Orders{.uniform = all, .cartesian = all, .curved = all, .unstructured = all};
  };
  return {
      {.id = swenoz_ao,
       .name = "swenoz-ao",
       .help = "multidimensional, with the simple indicator (Huang et al.)",
       .family = Family::tensor,
       .orders = {.uniform = {5}, .cartesian = {5}, .curved = {5}, .unstructured = {3, 4, 5}},
       .takes_power = true,
       .takes_linear_weights = true,
       .factors_per_power = 3},
      {.id = wenoz_ao,
       .name = "wenoz-ao",
       .help = "multidimensional, with Z weights and the classic indicator",
       .family = Family::tensor,
       .orders = on_boxes,
       .takes_power = true,
       .takes_linear_weights = true,
       .factors_per_power = 3},
      {.id = weno_ao,
       .name = "weno-ao",
       .help = "multidimensional, with classic weights and indicator",
       .family = Family::tensor,
       .orders = on_boxes,
       .takes_power = true,
       .takes_linear_weights = true,
       .factors_per_power = 3},
      {.id = ml_weno,
       .name = "ml-weno",
       .help = "multilevel least squares, for any mesh (Arbogast et al.)",
       .family = Family::multilevel,
       .orders = on_any_mesh({3, 4, 5}),
       .factors = 10},
      {.id = weno_js,
       .name = "weno-js",
       .help = "along lines: Jiang and Shu",
       .family = Family::uniform_line,
       .orders = on_uniform_grids,
       .takes_power = true,
       .factors_per_power = 3},
      {.id = weno_m,
       .name = "weno-m",
       .help = "along lines: Henrick's mapped weights",
       .family = Family::uniform_line,
       .orders = on_uniform_grids,
       .takes_power = true,
       .factors_per_power = 3},
      {.id = weno_z,
       .name = "weno-z",
       .help = "along lines: Borges et al.",
       .family = Family::uniform_line,
       .orders = on_uniform_grids,
       .takes_power = true,
       .factors_per_power = 3},
      {.id = weno_ao_balsara,
       .name = "weno-ao-balsara",
       .help = "along lines: adaptive order, Balsara et al.",
       .family = Family::uniform_line,
       .orders = on_uniform_grids,
       .takes_power = true,
       .takes_linear_weights = true,
       .factors = 4},
      {.id = weno_aon,
       .name = "weno-aon",
       .help = "along lines: adaptive order, Huang and Chen",
       .family = Family::uniform_line,
       .orders = on_uniform_grids,
       .takes_power = true,
       .takes_linear_weights = true,
       .factors = 4},
      {.id = weno_o,
       .name = "weno-o",
       .help = "along lines: adaptive order, Musa et al.",
       .family = Family::uniform_line,
       .orders = on_uniform_grids,
       .takes_power = true,
       .takes_linear_weights = true,
       .factors = 4},
      {.id = weno_nonuniform,
       .name = "weno-nonuniform",
       .help = "along lines, for any spacing (Marti et al.)",
       .family = Family::any_order_line,
       .orders = on_cartesian_grids},
      {.id = cweno,
       .name = "cweno",
       .help = "along lines, for any spacing: central WENO",
       .family = Family::any_order_line,
       .orders = on_cartesian_grids,
       .factors = 4},
      {.id = constant,
       .name = "constant",
       .help = "first order",
       .family = Family::constant,
       .orders = on_any_mesh({1}),
       .factors = 4},
  };
}

}  // namespace

const std::vector<ReconstructionRow>& reconstructions() {
  static const std::vector<ReconstructionRow> rows = reconstruction_table();
  return rows;
}

const ReconstructionRow& about(Reconstruction reconstruction) {
  return *std::ranges::find(reconstructions(), reconstruction, &ReconstructionRow::id);
}

}  // namespace rankine
