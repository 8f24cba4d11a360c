#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include <fmt/ranges.h>
#include "case/sections.hpp"
#include "case/support.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

/// What the rest of the case asks of the scheme.
struct Needs {
  bool steady;
  /// Finite volumes have a diffusive flux of their own only on a whole, uniform box.
  bool diffusion_on_stencils;
  bool mixture_on_stencils;  ///< and they have a mixture's term alpha div u only on a uniform one
  bool turbulence;           ///< whose source only stencils have

  bool stencils() const { return diffusion_on_stencils || mixture_on_stencils || turbulence; }
};

bool needs_stencils(const MeshOptions& mesh, const SchemeOptions& scheme, const Needs& needs) {
  const Reconstruction& row = *scheme.reconstruction;
  if (mesh.type != MeshType::box || mesh.axisymmetric || mesh.rotation || needs.stencils() ||
      row.family == Family::multilevel || (row.rule && !mesh.evenly_spaced()))
    return true;
  // Only stencils follow the plans of the steady solver.
  if (needs.steady && scheme.method == Method::finite_volume && !row.orders.unstructured.empty())
    return true;
  return mesh.dimension == 3 && !mesh.evenly_spaced() && !row.along_lines();
}

/// Whether a map keeps the grid Cartesian shows only once the mesh is built.
Setting setting_of(const MeshOptions& mesh, const SchemeOptions& scheme, const Needs& needs) {
  if (scheme.method == Method::finite_difference) return settings::differences;
  if (mesh.axisymmetric) return settings::revolved;
  if (mesh.type != MeshType::box || mesh.rotation) return settings::unstructured;
  if (needs.turbulence) return settings::turbulent;
  if (needs.diffusion_on_stencils) return settings::diffusive;
  if (needs.mixture_on_stencils) return settings::mixed;
  if (needs.steady && scheme.on_stencils) return settings::steady;
  if (mesh.evenly_spaced()) return settings::uniform;
  const bool cartesian = mesh.dimension == 1 || mesh.perturb == 0 ||
                         mesh.perturbation == Perturbation::axes ||
                         mesh.perturbation == Perturbation::wichmann_hill;
  if (cartesian && (mesh.dimension < 3 || scheme.reconstruction->along_lines()))
    return settings::cartesian;
  return mesh.dimension == 3 ? settings::unstructured : settings::curved;
}

const char* default_reconstruction(const MeshOptions& mesh, const SchemeOptions& scheme,
                                   const Needs& needs) {
  if (scheme.method == Method::finite_difference) return "weno-o";
  // Held, the weights of ML-WENO lean too far to one side on coarse meshes in 3D.
  const bool swenoz = needs.steady ? mesh.dimension == 3
                                   : mesh.type == MeshType::box && !mesh.axisymmetric &&
                                         !mesh.rotation && !needs.stencils();
  return swenoz ? "swenoz-ao" : "ml-weno";
}

void check_support(TableReader& table, const MeshOptions& mesh, SchemeOptions& scheme,
                   const Needs& needs) {
  const auto refuse_differences = [&](std::string_view cause) {
    if (scheme.method == Method::finite_difference)
      table.refuse("method",
                   fmt::format("= \"finite-difference\" {}. Use \"finite-volume\"{}", cause,
                               scheme.smooth == Smooth::central ? ", without scheme.smooth" : ""));
  };
  if (mesh.type != MeshType::box || mesh.perturb > 0 || mesh.solid || mesh.rotation)
    refuse_differences("needs a uniform or stretched box with no solid");
  if (needs.turbulence) refuse_differences("has no turbulence model");
  if (needs.turbulence && scheme.reconstruction->family == Family::constant)
    table.refuse("reconstruction",
                 "= \"constant\" has no gradients, which a turbulence model needs. The least is "
                 "scheme.order = 2");
  if (mesh.axisymmetric) refuse_differences("has no axisymmetric form");
  const Setting setting = setting_of(mesh, scheme, needs);
  const Orders::List& orders = scheme.reconstruction->orders.*setting.orders;
  if (orders.empty())
    table.refuse("reconstruction",
                 fmt::format("= \"{}\" does not run {}. These do: {}", table.text("reconstruction"),
                             setting.phrase, supported_names(setting)));
  if (scheme.reconstruction->family == Family::constant) {
    scheme.order = 1;
    return;
  }
  scheme.order = static_cast<int>(table.number("order"));
  if (std::ranges::count(orders, scheme.order) == 0)
    table.refuse(
        "order",
        fmt::format("of \"{}\" must be {} {}. `rankine list reconstructions` shows the others",
                    table.text("reconstruction"), fmt::join(orders, " or "), setting.phrase));
}

void read_flux(TableReader& table, SchemeOptions& scheme, const FaceFlux& face_flux) {
  const std::vector<FluxKind> fluxes =
      scheme.method == Method::finite_difference
          ? std::vector{FluxKind::rusanov, FluxKind::lax_friedrichs}
          : face_flux.kinds();
  scheme.flux = table.choice("flux", fluxes[0]);
  if (std::ranges::count(fluxes, scheme.flux) > 0) return;
  std::vector<std::string> names(fluxes.size());
  std::ranges::transform(fluxes, names.begin(),
                         [](FluxKind kind) { return case_key("scheme.flux").name_of(kind); });
  table.refuse("flux", fmt::format("= \"{}\" does not fit this equation and method. These do: {}",
                                   table.text("flux"), joined(names)));
}

void read_weights(TableReader& table, const MeshOptions& mesh, SchemeOptions& scheme) {
  const Reconstruction& row = *scheme.reconstruction;
  scheme.weights = table.choice<Weights>("weights");
  scheme.value_scale = table.optional_number("value_scale");
  scheme.length_scale = table.optional_number("length_scale");
  scheme.epsilon = table.optional_number("epsilon");
  if (row.takes_power)
    if (const auto exponent = table.optional_number("power"))
      scheme.power = static_cast<int>(*exponent);
  if (scheme.epsilon)
    scheme.epsilon = std::max(*scheme.epsilon, row.least_epsilon(scheme.power.value_or(2)));

  if (!row.takes_linear_weights || scheme.on_stencils || !table.has("linear_weights")) return;
  const int stencils = row.family == Family::tensor ? (1 << mesh.dimension) + 2 : 4;
  scheme.linear_weights = table.numbers("linear_weights", stencils);
  const double sum =
      std::accumulate(scheme.linear_weights.begin(), scheme.linear_weights.end(), 0.0);
  if (std::abs(sum - 1) > 1e-2)
    table.refuse("linear_weights", fmt::format("must sum to 1, not {:g}", sum));
  for (double& weight : scheme.linear_weights) weight /= sum;
}

}  // namespace

SchemeOptions read_scheme(TableReader table, TableReader mesh_table, MeshOptions& mesh, bool steady,
                          Problem& problem) {
  std::shared_ptr<const Law>& law = problem.law;
  SchemeOptions scheme;
  if (table.has("smooth")) scheme.smooth = table.choice<Smooth>("smooth");
  const bool central = scheme.smooth == Smooth::central;
  scheme.method =
      table.choice("method", central ? Method::finite_difference : Method::finite_volume);
  if (central && (scheme.method != Method::finite_difference || !problem.gas))
    table.refuse("smooth",
                 "= \"central\" is for a gas, with scheme.method = \"finite-difference\"");
  const bool is_mixture = problem.physics().layout.is_mixture();
  if (is_mixture && scheme.method == Method::finite_difference)
    table.refuse(central ? "smooth" : "method",
                 "asks for finite differences, which keep no even pressure across a mixture's "
                 "interfaces. Use scheme.method = \"finite-volume\", without scheme.smooth");
  if (central && !problem.gas->uniform)
    table.refuse("smooth", "= \"central\" needs an ideal or a stiffened gas. Use \"upwind\"");
  mesh.pointwise = scheme.method == Method::finite_difference;
  const Needs needs{steady,
                    problem.diffusion && !mesh.pointwise && (!mesh.evenly_spaced() || mesh.solid),
                    is_mixture && !mesh.evenly_spaced(), problem.turbulence != nullptr};
  if (!table.has("reconstruction"))
    table.resolve("reconstruction", std::string(default_reconstruction(mesh, scheme, needs)));
  scheme.reconstruction = &reconstructions()[table.choice<int>("reconstruction")];
  scheme.origin = table.origin("reconstruction");
  read_perturbation(
      std::move(mesh_table),
      scheme.reconstruction->along_lines() ? Perturbation::axes : Perturbation::vertices, mesh);
  scheme.on_stencils = needs_stencils(mesh, scheme, needs);
  check_support(table, mesh, scheme, needs);
  if (scheme.reconstruction->family == Family::multilevel)
    scheme.indicator = table.choice<Indicator>("indicator");

  read_flux(table, scheme, *law->face_flux);
  if (scheme.flux == FluxKind::lax_friedrichs) scheme.speed = table.optional_number("speed");
  scheme.variables = table.choice<Variables>("variables");
  if (is_mixture && scheme.variables == Variables::conserved)
    table.refuse("variables",
                 "= \"conserved\" keeps no even pressure across a mixture's interfaces. Use "
                 "\"characteristic\"");
  scheme.positivity = table.flag("positivity");
  if (table.has("bounds")) {
    const std::vector<double> bounds = table.numbers("bounds", 2);
    if (bounds[0] >= bounds[1]) table.refuse("bounds", "must be [lower, upper]");
    if (!scheme.positivity) table.refuse("bounds", "needs scheme.positivity = true");
    if (problem.diffusion)
      table.refuse("bounds", "does not go with diffusion, whose flux of high order keeps none");
    if (!law->with_bounds) table.refuse("bounds", "is for scalar equations");
    law = law->with_bounds(bounds[0], bounds[1]);
  }
  scheme.skip = table.number("skip");
  read_weights(table, mesh, scheme);
  if (table.has("corner")) {
    const std::vector<double> corner = table.numbers("corner", 2);
    scheme.corner = Point{corner[0], corner[1], 0};
  }
  for (const Parameter& parameter : scheme.reconstruction->parameters) {
    table.prefer({parameter_key(scheme.reconstruction->name, parameter)});
    scheme.parameters[parameter.name] = table.number(parameter.name);
  }
  return scheme;
}

void tune_scheme(TableReader table, const TimeOptions& time, int dimension, Problem& problem) {
  SchemeOptions& scheme = problem.scheme;
  scheme.tuning = {.noise = time.implicit() ? tuning::newton_noise : tuning::least_noise,
                   .bounded = (scheme.local_scales() || scheme.order == 2) &&
                              scheme.weights == Weights::nonlinear,
                   .trusts_subsonic_flow = time.steady,
                   .flattens_shocks = time.steady,
                   // On tetrahedra such fits damp too little.
                   .favours_near_cells = (time.steady || problem.diffusion) && dimension < 3};
  // A threshold makes the residual jump, which stalls Newton's method unless it follows a plan.
  constexpr double rounding_only = 1e-100;
  if (time.implicit()) scheme.skip = time.steady ? 0 : min(scheme.skip, rounding_only);
  scheme.low_mach =
      time.steady && problem.gas && FluxSettings{scheme.flux}.is_hllc() && table.flag("low_mach");
  const bool bears_thresholds = !time.implicit() || (time.steady && scheme.on_stencils);
  scheme.smooth = table.choice(
      "smooth", bears_thresholds && scheme.local_scales() ? Smooth::upwind : Smooth::weno);
}

}  // namespace rankine
