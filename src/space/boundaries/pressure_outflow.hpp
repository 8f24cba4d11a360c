#pragma once

#include "space/boundaries/inlet.hpp"

namespace rankine {

/// A back pressure. Gas that runs back comes from rest at that pressure, which bounds its energy.
struct PressureOutflow final : Inlet {
  static BoundaryType type() {
    return boundary_type<PressureOutflow>("pressure-outflow",
                                          "holds a pressure where the gas leaves slower than sound",
                                          {{.name = "pressure",
                                            .kind = Kind::formula,
                                            .help = "pressure-outflow: the back pressure"}})
        .known_as({"outlet", "pressure-outlet", "back-pressure", "static-pressure",
                   "subsonic-outlet", "subsonic-outflow", "exit", "pressure"});
  }

  explicit PressureOutflow(KeyReader& keys) : Inlet(keys) {
    values = keys.required_formula("pressure");
    values = values + (keys.has("total_temperature") ? keys.formula("total_temperature", 1)
                                                     : initial_total_temperature(keys));
    add_composition(keys);
  }

  Components outer(const Physics& physics, const BoundaryPoint& point) const override {
    const Opening opening = Inlet::opening(physics, point);
    if (opening.outward_speed(point.given[0]) >= 0) return opening.discharge(point.given[0]);
    return opening.intake(point.given[0], point.given[1], -1 * point.outward);
  }

  std::optional<DataFault> fault(const Components& given, const FacePoint& face) const override {
    if (auto found = pressure_fault(given)) return found;
    if (!(given[1] > 0)) return DataFault{1, "must be positive"};
    return Inlet::fault(given, face);
  }

  /// Taken from the gas inside instead, it would feed on itself and drift without bound.
  Formula initial_total_temperature(KeyReader& keys) const {
    const Formula initial = keys.initial();
    return {.evaluate =
                [initial, own = gas, size = keys.layout().vector_size](
                    const Point& x, double /*t*/, const double* /*fields*/, double* value) {
                  Components w{};
                  initial.evaluate(x, 0, nullptr, w.data());
                  const Gas there = own->about(w);
                  *value = there.temperature(w[0], w[1 + size]);
                  for (int k = 1; k <= size; ++k)
                    *value += square(w[k]) / (2 * there.specific_heat());
                },
            .uses_axis = initial.uses_axis,
            .origins = {initial.origins[0]}};
  }
};

}  // namespace rankine
