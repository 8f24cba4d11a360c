#pragma once

#include <memory>
#include <optional>

#include "math/formula.hpp"
#include "rankine/space/law.hpp"
#include "space/boundaries/condition.hpp"
#include "space/fluid.hpp"
#include "space/reconstructions.hpp"
#include "space/treatment/tuning.hpp"
#include "space/turbulence/model.hpp"

namespace rankine {

enum class Method { finite_volume, finite_difference };
enum class Variables { characteristic, conserved };
enum class Smooth { weno, upwind, central };
enum class Weights { nonlinear, linear };
enum class Indicator { sigma_p, sigma_js, sigma_js_base };

/// Options left empty take the scheme's own default, or one found from the case.
struct SchemeOptions {
  Method method = Method::finite_volume;
  const Reconstruction* reconstruction = &reconstructions().front();
  Parameters parameters;  ///< of that
  int order = 5;
  Indicator indicator = Indicator::sigma_p;
  FluxKind flux = FluxKind::rusanov;
  Variables variables = Variables::characteristic;
  Smooth smooth = Smooth::weno;
  Weights weights = Weights::nonlinear;
  bool positivity = true;
  bool low_mach = false;     ///< a steady solver may scale the flux's damping with the flow's speed
  bool on_stencils = false;  ///< least-squares ones, on DMPlex, though the mesh be a box
  Tuning tuning;
  double skip = 1;
  std::optional<double> value_scale, length_scale, epsilon, speed;
  std::optional<int> power;
  std::vector<double> linear_weights;
  std::optional<Point> corner;
  std::string origin;  ///< file and line, for messages

  /// Whether stencils judge their smoothness from their own data, and not against a scale.
  bool local_scales() const { return !value_scale; }
};

/// One [boundary.NAME] table.
struct Boundary {
  std::string name, type;
  std::shared_ptr<const BoundaryCondition> condition;
  std::vector<std::string> sides;  ///< "*" stands for all that no other entry takes
  Formula where;
  std::string origin;
  double sponge = 0;  ///< its thickness
};

class CellTerm;
class FluxTerm;

/// All that a discretization needs besides its mesh.
struct Problem {
  std::shared_ptr<const Law> law;
  std::shared_ptr<const Thermodynamics> gas;  ///< null unless the equation is one
  std::vector<Fluid> fluids;  ///< in the order of their names; empty without [fluid] tables
  bool viscous = false;
  std::shared_ptr<const TurbulenceModel> turbulence;  ///< its variable is the last tracer
  Formula initial, exact, source, velocity;
  /// The values of [integrals] at the start of the step, which the source may read.
  std::shared_ptr<std::vector<double>> integrals = std::make_shared<std::vector<double>>();
  bool initial_is_stand_in = false;  ///< the mean of initial.file, and no formula of the user's
  std::vector<Boundary> boundaries;
  SchemeOptions scheme;
  std::vector<std::shared_ptr<const FluxTerm>> flux_terms;
  std::vector<std::shared_ptr<const CellTerm>> cell_terms;
  std::shared_ptr<const Diffusion> diffusion;  ///< null without any
  std::string origin;

  const Physics& physics() const { return *law->physics; }
  bool has_wall() const {
    return std::ranges::any_of(boundaries,
                               [](const Boundary& side) { return side.condition->holds.closed(); });
  }
  bool has_sponge() const {
    return std::ranges::any_of(boundaries, [](const Boundary& side) { return side.sponge > 0; });
  }
};

}  // namespace rankine
