#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "case/sections.hpp"
#include "case/support.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

/// Whether a map keeps the grid Cartesian shows only once the mesh is built.
Setting setting_of(const MeshOptions& mesh, const SchemeOptions& scheme) {
  if (scheme.method == Method::finite_difference) return Setting::differences;
  if (mesh.type != MeshType::box) return Setting::unstructured;
  if (mesh.evenly_spaced()) return Setting::uniform;
  const bool cartesian =
      mesh.dimension == 1 || mesh.perturb == 0 || mesh.perturbation >= Perturbation::axes;
  if (cartesian && (mesh.dimension < 3 || is_line_scheme(scheme.reconstruction)))
    return Setting::cartesian;
  return mesh.dimension == 3 ? Setting::unstructured : Setting::curved;
}

void check_support(TableReader& table, const MeshOptions& mesh, SchemeOptions& scheme) {
  if (scheme.method == Method::finite_difference &&
      (mesh.type != MeshType::box || !mesh.evenly_spaced() || mesh.solid))
    table.refuse(
        "method",
        "= \"finite-difference\" needs a uniform box with no solid. Use \"finite-volume\"");
  const Setting setting = setting_of(mesh, scheme);
  constexpr std::array where{"as finite differences", "on a uniform box", "on an uneven box",
                             "on a curved or perturbed box",
                             "on an unstructured mesh or an uneven 3D box"};
  const std::vector<int> orders = supported_orders(scheme.reconstruction, setting);
  if (orders.empty())
    table.refuse("reconstruction",
                 fmt::format("= \"{}\" does not run {}. These do: {}", table.text("reconstruction"),
                             where[static_cast<int>(setting)], supported_names(setting)));
  if (scheme.reconstruction == Reconstruction::constant) {
    scheme.order = 1;
    return;
  }
  scheme.order = static_cast<int>(table.number("order"));
  if (std::ranges::count(orders, scheme.order) == 0)
    table.refuse(
        "order",
        fmt::format("of \"{}\" must be {} {}. `rankine list reconstructions` shows the others",
                    table.text("reconstruction"), fmt::join(orders, " or "),
                    where[static_cast<int>(setting)]));
}

void read_flux(TableReader& table, const SchemeOptions& scheme, Law& law) {
  const std::vector<FluxKind> fluxes =
      scheme.method == Method::finite_difference
          ? std::vector{FluxKind::rusanov, FluxKind::lax_friedrichs}
          : law.fluxes;
  law.settings.flux = table.choice("flux", fluxes[0]);
  if (std::ranges::count(fluxes, law.settings.flux) > 0) return;
  std::vector<std::string> names(fluxes.size());
  std::ranges::transform(fluxes, names.begin(), [](FluxKind kind) {
    return case_key("scheme.flux").choices[static_cast<int>(kind)].name;
  });
  table.refuse("flux", fmt::format("= \"{}\" does not fit this equation and method. These do: {}",
                                   table.text("flux"), joined(names)));
}

void read_weights(TableReader& table, const MeshOptions& mesh, SchemeOptions& scheme) {
  using enum Reconstruction;
  const Reconstruction kind = scheme.reconstruction;
  scheme.value_scale = table.optional_number("value_scale");
  scheme.length_scale = table.optional_number("length_scale");
  scheme.epsilon = table.optional_number("epsilon");
  if (kind != ml_weno && kind < weno_nonuniform)
    if (const auto exponent = table.optional_number("power"))
      scheme.power = static_cast<int>(*exponent);
  // Products of several indicators' powers must not underflow.
  if (const double least = std::pow(1e-280, 1.0 / (kind == ml_weno ? 10
                                                   : kind > weno_z ? 4
                                                                   : 3 * scheme.power.value_or(2)));
      kind != weno_nonuniform && scheme.epsilon)
    scheme.epsilon = std::max(*scheme.epsilon, least);
  if (kind == weno_m && !scheme.epsilon && scheme.power == 4) scheme.epsilon = 1e-23;

  const bool tensor = is_tensor_scheme(kind) && !uses_stencils(mesh, scheme);
  if ((!tensor && !is_line_weno_ao(kind)) || !table.has("linear_weights")) return;
  scheme.linear_weights = table.numbers("linear_weights", tensor ? (1 << mesh.dimension) + 2 : 4);
  const double sum =
      std::accumulate(scheme.linear_weights.begin(), scheme.linear_weights.end(), 0.0);
  if (std::abs(sum - 1) > 1e-2)
    table.refuse("linear_weights", fmt::format("must sum to 1, not {:g}", sum));
  for (double& weight : scheme.linear_weights) weight /= sum;
}

}  // namespace

SchemeOptions read_scheme(TableReader table, TableReader mesh_table, MeshOptions& mesh, Law& law) {
  SchemeOptions scheme;
  scheme.method = table.choice<Method>("method");
  scheme.reconstruction = table.choice(
      "reconstruction", scheme.method == Method::finite_difference ? Reconstruction::weno_o
                        : mesh.type == MeshType::box               ? Reconstruction::swenoz_ao
                                                                   : Reconstruction::ml_weno);
  scheme.origin = table.origin("reconstruction");
  if (mesh.type == MeshType::box && mesh.perturb > 0) {
    mesh.perturbation = mesh_table.choice("perturbation", is_line_scheme(scheme.reconstruction)
                                                              ? Perturbation::axes
                                                              : Perturbation::vertices);
    if (mesh.perturbation == Perturbation::nested)
      mesh.nested_from = static_cast<int>(mesh_table.number("nested_from"));
  }
  check_support(table, mesh, scheme);
  if (scheme.reconstruction == Reconstruction::ml_weno)
    scheme.indicator = table.choice<Indicator>("indicator");

  read_flux(table, scheme, law);
  if (law.settings.flux == FluxKind::lax_friedrichs) scheme.speed = table.optional_number("speed");
  law.settings.characteristic = table.choice<int>("variables") == 0;
  law.settings.positivity = table.flag("positivity");
  if (table.has("bounds")) {
    const std::vector<double> bounds = table.numbers("bounds", 2);
    if (bounds[0] >= bounds[1]) table.refuse("bounds", "must be [lower, upper]");
    if (!law.settings.positivity) table.refuse("bounds", "needs scheme.positivity = true");
    if (!law.set_bounds(bounds[0], bounds[1])) table.refuse("bounds", "is for scalar equations");
  }
  scheme.skip = table.number("skip");
  read_weights(table, mesh, scheme);
  if (table.has("corner")) {
    const std::vector<double> corner = table.numbers("corner", 2);
    scheme.corner = Point{corner[0], corner[1], 0};
  }
  return scheme;
}

}  // namespace rankine
