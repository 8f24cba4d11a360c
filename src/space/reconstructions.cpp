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
  // The weights of Jiang and Shu's kind take a power, and those of adaptive order linear weights
  // too.
  const auto tensor = [&](Reconstruction id, const char* name, const char* help,
                          const Orders& orders) {
    return ReconstructionRow{id,
                             name,
                             help,
                             Family::tensor,
                             orders,
                             /*takes_power=*/true,
                             /*takes_linear_weights=*/true,
                             /*factors=*/0,
                             /*factors_per_power=*/3};
  };
  const auto line = [&](Reconstruction id, const char* name, const char* help,
                        bool adaptive_order) {
    return ReconstructionRow{id,
                             name,
                             help,
                             Family::uniform_line,
                             on_uniform_grids,
                             true,
                             adaptive_order,
                             adaptive_order ? 4 : 0,
                             adaptive_order ? 0 : 3};
  };
  return {
      tensor(swenoz_ao, "swenoz-ao", "multidimensional, with the simple indicator (Huang et al.)",
             {.uniform = {5}, .cartesian = {5}, .curved = {5}, .unstructured = {2, 3, 4, 5}}),
      tensor(wenoz_ao, "wenoz-ao", "multidimensional, with Z weights and the classic indicator",
             on_boxes),
      tensor(weno_ao, "weno-ao", "multidimensional, with classic weights and indicator", on_boxes),
      {.id = ml_weno,
       .name = "ml-weno",
       .help = "multilevel least squares, for any mesh (Arbogast et al.)",
       .family = Family::multilevel,
       .orders = on_any_mesh({2, 3, 4, 5}),
       .factors = 10},
      line(weno_js, "weno-js", "along lines: Jiang and Shu", false),
      line(weno_m, "weno-m", "along lines: Henrick's mapped weights", false),
      line(weno_z, "weno-z", "along lines: Borges et al.", false),
      line(weno_ao_balsara, "weno-ao-balsara", "along lines: adaptive order, Balsara et al.", true),
      line(weno_aon, "weno-aon", "along lines: adaptive order, Huang and Chen", true),
      line(weno_o, "weno-o", "along lines: adaptive order, Musa et al.", true),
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
