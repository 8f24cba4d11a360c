#pragma once

#include "space/boundaries/wall.hpp"
#include "space/fluid.hpp"

namespace rankine {

/// A wall that the gas sticks to. The inviscid flux sees a slip wall, so that all friction is the
/// viscosity's own.
struct NoSlip final : Wall {
  static BoundaryType type() {
    return boundary_type<NoSlip>(
               "no-slip", "a wall that a viscous gas sticks to",
               {{.name = "velocity",
                 .kind = Kind::formula,
                 .help = "no-slip: the wall's own, along it, by default 0; velocity-inflow: that "
                         "of the gas",
                 .list = true},
                {.name = "temperature",
                 .kind = Kind::formula,
                 .help = "no-slip: the wall's; velocity-inflow: that of the gas"},
                {.name = "heat_flux",
                 .kind = Kind::formula,
                 .help = "no-slip: in place of the temperature, per area and out of the gas; by "
                         "default 0"}})
        .known_as({"viscous-wall", "no-slip-wall", "isothermal", "isothermal-wall", "adiabatic",
                   "adiabatic-wall", "heatflux", "moving-wall"});
  }

  explicit NoSlip(KeyReader& keys)
      : Wall(keys), gas(keys.gas()), damps_eddies(keys.is_turbulent()) {
    const bool isothermal = keys.has("temperature");
    holds = {.velocity = Holds::no_slip, .scalars = isothermal};
    beyond = Beyond::reflected;
    if (isothermal && keys.has("heat_flux"))
      keys.refuse("heat_flux", "and temperature both set the wall's heating. Keep one");
    const Formula velocity = keys.formula("velocity", keys.layout().vector_size);
    values = keys.formula(isothermal ? "temperature" : "heat_flux", 1);
    first_of_velocity = values ? 1 : 0;
    values = values ? values + velocity : velocity;
    // A formula for a turning wall misses the direction of flat faces by a little.
    leeway = velocity.uses_position() ? 0.1 : 1e-3;
  }

  Components held(const Physics& physics, const BoundaryPoint& point) const override {
    Components w = physics.primitive(point.inner);
    const int dimension = physics.layout.vector_size;
    std::copy_n(sliding(point).begin(), dimension, &w[1]);
    if (damps_eddies) w[physics.layout.size - 1] = 0;
    return physics.conserved(holds.scalars ? gas->at_density(w, point.given[0]) : w);
  }

  Components diffusive_flux(const Physics& physics, const BoundaryPoint& point,
                            const Components& flux) const override {
    const int dimension = physics.layout.vector_size;
    Components result = flux;
    for (int v = physics.layout.flow_size; v < physics.layout.size - (damps_eddies ? 1 : 0); ++v)
      result[v] = 0;
    if (holds.scalars) return result;
    result[1 + dimension] = first_of_velocity == 1 ? point.given[0] : 0;
    for (int k = 0; k < dimension; ++k) result[1 + dimension] += sliding(point)[k] * flux[1 + k];
    return result;
  }

  std::optional<DataFault> fault(const Components& given, const FacePoint& face) const override {
    if (holds.scalars && !(given[0] > 0)) return DataFault{0, "must be positive"};
    const Point own = velocity(given);
    if (abs(dot(own, face.area)) <= leeway * norm(own) + 1e-12) return std::nullopt;
    return DataFault{first_of_velocity, "must run along the wall, not through it"};
  }

  Point velocity(const Components& given) const {
    Point own{};
    std::copy_n(&given[first_of_velocity], 3, own.begin());
    return own;
  }
  Point sliding(const BoundaryPoint& point) const {
    const Point own = velocity(point.given);
    return own - dot(own, point.outward) * point.outward;
  }

  std::shared_ptr<const Thermodynamics> gas;
  bool damps_eddies;      ///< the last tracer is a turbulence model's, and zero here
  int first_of_velocity;  ///< among the values
  double leeway;
};

}  // namespace rankine
