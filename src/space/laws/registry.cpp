#include "space/laws/laws.hpp"

namespace rankine {

std::shared_ptr<const Law> fluid_law(int dimension, std::span<const Fluid> fluids) {
  const Gas& first = fluids[0].gas;
  if (fluids.size() > 1)
    return std::array{mixture_law<1>, mixture_law<2>, mixture_law<3>}[dimension - 1](fluids);
  if (first.stiffness != 0)
    return std::array{stiffened_law<1>, stiffened_law<2>, stiffened_law<3>}[dimension - 1](first);
  return std::array{euler_law<1>, euler_law<2>, euler_law<3>}[dimension - 1](first.gamma);
}

StateLayout with_fluids(StateLayout layout, std::span<const Fluid> fluids) {
  for (const Fluid& fluid : fluids) layout.fluids.push_back(fluid.name);
  for (const char* kind : {"fraction_", "mass_"})
    for (const Fluid& fluid : fluids.subspan(1)) {
      layout.primitive_fields.push_back({kind + fluid.name});
      layout.conserved_fields.push_back({kind + fluid.name});
    }
  return layout;
}

std::vector<detail::EquationEntry>& detail::equations() {
  static const Parameter gamma{"gamma", 1.4, "ratio of specific heats", 1};
  const auto gas_law = [](int dimension, const Parameters& parameters) {
    return fluid_law(dimension, std::array{Fluid{"", {parameters.at("gamma"), 1}}});
  };
  static std::vector<EquationEntry> entries{
      {"advection",
       "u_t + div(a u) = 0 for the field a of equation.velocity",
       {},
       advection_law,
       VelocityField::required},
      {"burgers", "the flux u^2/2 in every direction", {}, burgers_law},
      {"buckley-leverett",
       "the flux f = u^2/(u^2 + (1-u)^2) in every direction; in the last, f (1 - gravity (1-u)^2)",
       {{"gravity", 0, "strength of gravity along the last axis"}},
       buckley_leverett_law},
      {"two-phase",
       "the flux a u^2/(u^2 + viscosity_ratio (1-u)^2) for the field a of equation.velocity",
       {{"viscosity_ratio", 1, "of the fluid whose saturation is u to the other", 0}},
       two_phase_law,
       VelocityField::required},
      {"euler", "an ideal gas, or the fluids of [fluid.NAME] tables", {gamma}, gas_law},
      {.name = "navier-stokes",
       .help = "the same with viscosity and conduction",
       .parameters = {gamma, {"prandtl", 0.72, "Prandtl's number", 0}},
       .make = gas_law,
       .viscous = true}};
  return entries;
}

}  // namespace rankine
