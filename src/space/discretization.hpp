#pragma once

#include "space/boundaries.hpp"
#include "space/source.hpp"
#include "space/survey.hpp"

namespace rankine {

class Jacobian;

/// The sizes that make the scheme independent of the case's units. A run keeps them to its end.
struct Units {
  Components jump;      ///< LawSettings::unit
  Components constant;  ///< the threshold of the constant-region test, at K = 1
  Components size;      ///< of each conserved component
};

/// du/dt = R(t, u) on a mesh. A state is this rank's cells in the mesh's order, each with its
/// components side by side. Every method is collective.
class Discretization {
 public:
  Discretization(const Problem& the_problem, const Mesh& the_mesh);
  Discretization(const Discretization&) = delete;
  Discretization& operator=(const Discretization&) = delete;
  virtual ~Discretization() = default;

  const Problem& problem;
  const Mesh& mesh;
  Law& law;
  const Mesh::Measures measures;
  const double length_scale;
  Boundaries boundaries;

  void residual(double t, const double* state, double* rate);
  Survey survey(double t, const double* state) { return surveyor_(t, state); }
  /// Cell averages, or point values for finite differences. Throws InputError for a bad state.
  void project(const Formula& formula, double t, double* state, bool checked) const;

  /// Null if the scheme has no analytic Jacobian.
  virtual std::unique_ptr<Jacobian> exact_jacobian();

  const Units& units() const { return units_; }
  void set_units(const Units& units);
  /// Call before each step with the survey of its initial state.
  void begin_step(const Survey& survey, bool cautious);

  /// Lines for the log.
  virtual std::vector<std::string> report() const { return {}; }

  /// Calls of residual(), and this rank's cells that those skipped or limited.
  struct Counters {
    double residuals = 0, skipped = 0, limited = 0;
  } counters;

 protected:
  virtual void flux_balance(double t, const double* state, double* rate) = 0;
  /// The state at a cell's source points, from the state that flux_balance() last saw.
  virtual void interior_states(int cell, Components* states) const = 0;

  /// Huang's tau is a sum over the small stencils, so it grows with their number. Default scales
  /// grow to match, and a plane wave gets the weights that it would get in 1D. Call before
  /// epsilon().
  void allow_for_stencils(int count) {
    if (problem.scheme.reconstruction == Reconstruction::swenoz_ao)
      widening_ = std::pow(count / 3.0, 1.5);
  }
  /// epsilon_0 (h / L)^2
  double epsilon(double squared_width, double standard) const {
    return problem.scheme.epsilon.value_or(standard) * squared_width /
           square(length_scale * (problem.scheme.length_scale ? 1 : widening_));
  }

  /// Whether the velocity field must be tabulated anew for time t. Says so once.
  bool velocity_is_due(double t);

  std::optional<Source> source_;
  Components tolerance_{};  ///< a cell that differs less from its stencil counts as constant

 private:
  Surveyor surveyor_;
  Units units_{};
  double widening_ = 1, velocity_time_ = NAN;
};

}  // namespace rankine
