#include "space/laws/laws.hpp"

namespace rankine {

std::vector<detail::EquationEntry>& detail::equations() {
  static const Parameter gamma{"gamma", 1.4, "ratio of specific heats", 1};
  const auto gas_law = [](int dimension, const Parameters& parameters) {
    return std::array{euler_law<1>, euler_law<2>,
                      euler_law<3>}[dimension - 1](parameters.at("gamma"));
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
      {"euler", "an ideal gas", {gamma}, gas_law},
      {.name = "navier-stokes",
       .help = "an ideal gas with viscosity and conduction",
       .parameters = {gamma, {"prandtl", 0.72, "Prandtl's number", 0}},
       .make = gas_law,
       .viscous = true}};
  return entries;
}

}  // namespace rankine
