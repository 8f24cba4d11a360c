#pragma once

#include <memory>
#include <string>
#include <vector>

#include "rankine/math/pack.hpp"

namespace rankine {

/// A pack of points, as a model's source sees them.
struct EddyPoint {
  Pack density, viscosity;
  Pack variable;  ///< the model's, per mass
  std::array<Pack, 3> slope, density_slope;
  Pack vorticity;  ///< its size
  Pack distance;   ///< to the nearest no-slip wall
};

/// An eddy viscosity from one variable, which the flow carries as it does a tracer. That has the
/// unit of a kinematic viscosity, and is zero on no-slip walls. An `amount` is the density times
/// it.
class TurbulenceModel {
 public:
  virtual ~TurbulenceModel() = default;

  std::string name, help, variable;
  double far_ratio = 0;  ///< of the variable to the kinematic viscosity, where a case gives none

  virtual Pack eddy_viscosity(const Pack& viscosity, const Pack& amount) const = 0;
  /// The variable's diffusive flux is minus this times its gradient.
  virtual Pack conductivity(const Pack& viscosity, const Pack& amount) const = 0;
  /// Of the amount.
  virtual Pack source(const EddyPoint& point) const = 0;
};

const std::vector<std::shared_ptr<const TurbulenceModel>>& turbulence_models();

}  // namespace rankine
