#pragma once

#include "space/box/diffusion.hpp"
#include "space/box/faces.hpp"
#include "space/box/field.hpp"
#include "space/box/gradients.hpp"
#include "space/box/interior.hpp"
#include "space/box/sensor.hpp"
#include "space/box/sweep.hpp"
#include "space/box/tracers.hpp"
#include "space/discretization.hpp"

namespace rankine {

/// What the schemes on a box share. A batch of faces is a row of them along x, in the order of
/// Sweep.
class BoxScheme : public Discretization {
 public:
  /// The halo that a mesh needs for stencils of that radius.
  static int halo(const MeshOptions& mesh, const Problem& problem, int radius);

  void gradients(double t, const double* state, Point* slopes) override;
  std::vector<double> work() const override;

 protected:
  /// Faces have `gauss` points along each of their axes, and none for finite differences.
  BoxScheme(const Problem& problem, const BoxMesh& box, int radius, int gauss);

  /// Called once per tile, before its first row.
  virtual void begin_tile() {}
  /// Gives `faces` their states. They run along x from the lower face of the cell `first`.
  virtual void reconstruct_row(int axis, const Index3& first, FaceBatch& faces) = 0;
  /// Called with the net inflows of a row of the tile's cells, before they become its rates.
  virtual void finish_row(const Index3& /*row*/, const PackTarget& /*rates*/) {}

  void start_halo(const double* state) override { field_.begin_update(state); }
  void finish_halo(const double* state) override;
  void interior_states(int cell, Components* states) const override {
    interior_.states(cell, states);
  }
  void interior_packs(const CellTerms::Cells& cells, std::span<PackComponents> states) override {
    if (!interior_.packs(cells, states)) Discretization::interior_packs(cells, states);
  }
  void sum_into_cells(int batch, double* rate) override;

  /// Whether the cell's stencil is constant, for the test of Teng, Yuan and Tang (2011).
  Mask is_constant(std::ptrdiff_t slot, std::span<const std::ptrdiff_t> offsets) const;
  /// Plans the tile's cells and one layer about them, into treatments_ and roughness_. Without the
  /// sensor, a cell is level if it agrees with those at `tested`.
  void plan_tile(std::span<const std::ptrdiff_t> tested);
  Treatments treatments(std::ptrdiff_t slot) const { return {load(&treatments_[slot])}; }
  /// One in the lanes whose cells, from `first` on, are fluid cells of the tile.
  Pack live(const Index3& first) const;

  const BoxMesh& box_;
  BoxField field_;
  const BoxLayout& layout_;
  const BoxFaces faces_;
  AlignedVector<float> fluid_;  ///< one for each known cell that is in the state
  IndexBox tile_{};
  FaceBatch batch_;
  const Sweep sweep_;
  const Planner planner_;
  std::optional<Sensor> sensor_;  ///< where a cell's indices show how rough its data are
  AlignedVector<double> treatments_;
  AlignedVector<double> roughness_;  ///< without the sensor, one row of ones
  std::optional<BoxTracers> tracers_;

 private:
  FaceBatch& reconstruct(int batch) final;

  double* fluxes_of(int axis, const Index3& first);
  double* rates_of(const Index3& row);
  void add_balance(int axis, const Index3& row, const double* lower, const double* upper);
  void write_row(const Index3& row, double* rate);

  const int ghost_depth_, flux_size_;
  std::optional<Sensor> tracer_sensor_;  ///< if they need one, and the flow has none
  std::optional<BoxGradients> gradients_;
  std::optional<BoxDiffusion> diffusion_;
  const BoxInterior interior_;
  AlignedVector<double> rates_, fluxes_;
  AlignedVector<double> inverse_volumes_;  ///< empty on a uniform box
};

}  // namespace rankine
