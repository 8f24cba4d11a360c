#pragma once

#include "space/boundaries/opening.hpp"

namespace rankine {

/// A back pressure. Gas that runs back comes from rest at that pressure, which bounds its energy.
struct PressureOutflow final : BoundaryCondition {
  static BoundaryType type() {
    return boundary_type<PressureOutflow>("pressure-outflow",
                                          "holds a pressure where the gas leaves slower than sound",
                                          {{.name = "pressure",
                                            .kind = Kind::formula,
                                            .help = "pressure-outflow: the back pressure"}})
        .known_as({"outlet", "pressure-outlet", "back-pressure", "static-pressure",
                   "subsonic-outlet", "subsonic-outflow", "exit", "pressure"});
  }

  explicit PressureOutflow(KeyReader& keys) : gas(keys.gas()) {
    values = keys.required_formula("pressure");
    values = values + (keys.has("total_temperature") ? keys.formula("total_temperature", 1)
                                                     : initial_total_temperature(keys));
  }

  Components outer(const Physics& physics, const BoundaryPoint& point) const override {
    const Opening opening(physics, gas, point);
    if (opening.outward_speed(point.given[0]) >= 0) return opening.discharge(point.given[0]);
    return opening.intake(point.given[0], point.given[1], -1 * point.outward);
  }

  std::optional<DataFault> fault(const Components& given,
                                 const FacePoint& /*face*/) const override {
    for (const int value : {0, 1})
      if (!(given[value] > 0)) return DataFault{value, "must be positive"};
    return std::nullopt;
  }

  /// Taken from the gas inside instead, it would feed on itself and drift without bound.
  Formula initial_total_temperature(KeyReader& keys) const {
    const Formula initial = keys.initial();
    return {.evaluate =
                [initial, ideal = gas, size = keys.layout().vector_size](
                    const Point& x, double /*t*/, const double* /*fields*/, double* value) {
                  Components w{};
                  initial.evaluate(x, 0, nullptr, w.data());
                  *value = ideal.temperature(w[0], w[1 + size]);
                  for (int k = 1; k <= size; ++k)
                    *value += square(w[k]) / (2 * ideal.specific_heat());
                },
            .uses_axis = initial.uses_axis,
            .origins = {initial.origins[0]}};
  }

  Gas gas;
};

}  // namespace rankine
