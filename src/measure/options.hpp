#pragma once

#include <optional>
#include "math/formula.hpp"

namespace rankine {

/// The flow that coefficients refer to.
struct Reference {
  double density = 0, pressure = 0, area = 1, length = 1;
  Point velocity{}, centre{};
  Point lift{};  ///< its unit direction

  double dynamic_pressure() const { return 0.5 * density * dot(velocity, velocity); }
};

/// A formula whose integral over the mesh goes into the history.
struct Integral {
  std::string name;
  Formula formula;  ///< in the names of FlowFields::components
  bool needs_gradient, needs_derived;
};

struct MeasureOptions {
  std::vector<std::string> surfaces, fields;
  std::string surfaces_origin;
  std::optional<Reference> reference;
  std::vector<Integral> integrals;
  std::optional<double> average_from;
  std::array<bool, 3> average_over{};  ///< for each axis

  bool has_profile() const { return average_over != std::array<bool, 3>{}; }
};

}  // namespace rankine
