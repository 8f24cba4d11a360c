#pragma once

#include "space/boundaries/sponges.hpp"
#include "space/normal_velocity.hpp"
#include "space/scales.hpp"
#include "space/terms/cell_terms.hpp"
#include "space/treatment/plan.hpp"

namespace rankine {

class Jacobian;

/// What cells cost, roughly, beside one that takes the nonlinear weights.
inline Pack work_of(const Treatments& cells, double constant_work) {
  return select(cells.is(Treatment::constant), Pack(constant_work),
                select(cells.is(Treatment::linear), Pack(0.5), Pack(1.0)));
}
/// Of a constant cell: where one flux serves its quiet faces, and where it still pays for them all.
inline constexpr double quiet_work = 0.12, skipped_work = 0.24;

/// du/dt = R(t, u) on a mesh. A state is this rank's cells in the mesh's order, each with its
/// components side by side. Every public method is collective.
class Discretization {
 public:
  Discretization(const Problem& the_problem, const Mesh& the_mesh);
  Discretization(const Discretization&) = delete;
  Discretization& operator=(const Discretization&) = delete;
  virtual ~Discretization() = default;

  const Problem& problem;
  const Mesh& mesh;
  const Physics& physics;
  const int components;                                  ///< of a cell's state
  const int flow_components = physics.layout.flow_size;  ///< those before the tracers
  const Mesh::Measures measures;
  const double length_scale;
  Boundaries boundaries;
  Sponges sponges;
  CellTerms cell_terms;
  std::vector<FluxObserver*> observers;

  /// Without a `plan` of the caller's, it makes its own.
  void residual(double t, const double* state, double* rate, Plan* plan = nullptr);
  Survey survey(double t, const double* state, Pack* rates = nullptr) {
    return surveyor_(t, state, rates);
  }
  /// Cell averages, or point values for finite differences. Throws InputError for a bad state.
  void project(const Formula& formula, double t, double* state, bool checked) const;

  /// Writes each cell's gradient of the state, as [cell][component].
  virtual void gradients(double t, const double* state, Point* slopes) = 0;

  /// Whether residual() heeds a caller's plan.
  virtual bool follows_plans() const { return false; }
  /// How far the last residual turned a cell's fluxes from HLLC to HLL.
  virtual double hll_share(int /*cell*/) const { return 0; }
  /// About a turbulence model's source in a cell of that state, with the last residual's gradients.
  virtual double eddy_source(int /*cell*/, const Components& /*state*/) const { return 0; }

  /// Why the scheme has no analytic Jacobian; empty if it has one.
  virtual std::string lacks_exact_jacobian() const { return "needs least-squares stencils"; }
  virtual std::unique_ptr<Jacobian> exact_jacobian();

  const Scales& scales() const { return scales_; }
  void set_scales(const Scales& scales);
  /// Call before each step with the survey of its initial state.
  void begin_step(const Survey& survey, bool cautious);
  /// That of each of the integrator's forward Euler steps.
  void set_courant(double courant) { settings_.reconstruction.courant = courant; }
  void set_least_mach(double mach) { settings_.flux.least_mach = mach; }
  const LocalSizes& sizes() const { return tolerance_.sizes; }
  const SchemeSettings& settings() const { return settings_; }

  /// Lines for the log.
  virtual std::vector<std::string> report() const { return {}; }
  /// Of where the mesh is beyond the scheme.
  virtual std::vector<std::string> warnings() const { return {}; }

  /// Calls of residual(), and this rank's cells that those skipped, limited or found smooth.
  struct Counters {
    double residuals = 0, skipped = 0, limited = 0, smooth = 0;
  } counters;
  /// This rank's share of the residuals so far.
  struct Burden {
    double seconds = 0;              ///< on the processor, with waiting left out
    double messages = 0, bytes = 0;  ///< received
    int partitions = 1;              ///< that the mesh has had
  } burden;
  /// The cost of each of this rank's cells in the last residual, in any unit. Not collective.
  virtual std::vector<double> work() const = 0;

 protected:
  // The steps of residual() that differ from scheme to scheme.

  /// Takes this rank's state, asks for the other ranks' cells, and fills the ghosts that need none.
  virtual void start_halo(const double* state) = 0;
  virtual void finish_halo(const double* state) = 0;
  /// Takes the caller's plan, or null, for the next batches.
  virtual void take(Plan* /*plan*/) {}
  /// The states on both sides of a batch of faces, but for those outside boundaries.
  virtual FaceBatch& reconstruct(int batch) = 0;
  /// Takes that batch's fluxes, and writes the rate of each cell whose faces are now all done.
  virtual void sum_into_cells(int batch, double* rate) = 0;
  /// The state at the points of CellTerms in a cell, from the state that start_halo() took.
  virtual void interior_states(int cell, Components* states) const = 0;
  /// The same for a pack of cells, each as CellTerms pads it.
  virtual void interior_packs(const CellTerms::Cells& cells, std::span<PackComponents> states);

  /// The terms of the equation, as this scheme takes them. Each adds its flux to a batch of faces,
  /// or its mean over each cell to the rates.
  std::vector<std::function<void(FaceBatch&)>> face_terms_;
  std::vector<std::function<void(double t, const double* state, double* rate)>> volume_terms_;

  /// Batches go in rising order. The first `inner_batches_` need nothing from other ranks.
  int batches_ = 0, inner_batches_ = 0;
  NormalVelocity normal_velocity_;  ///< at the scheme's flux points
  Tolerance tolerance_;

  EpsilonOf epsilon_of(const Reconstruction& reconstruction) const;

 private:
  Surveyor surveyor_;
  Scales scales_{};
  std::vector<Components> interior_;
  SchemeSettings settings_;
};

}  // namespace rankine
