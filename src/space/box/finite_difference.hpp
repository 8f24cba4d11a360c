#pragma once

#include "space/box/box_scheme.hpp"
#include "space/box/central_flux.hpp"
#include "space/box/sensor.hpp"

namespace rankine {

/// Conservative finite differences (Musa, Huang and Wang 2021), on a uniform box or in the
/// indices of a stretched one.
class BoxFiniteDifference final : public BoxScheme {
 public:
  /// A face reads so many points on each side, as a stencil of this radius would.
  static int reach(const SchemeOptions& scheme) {
    return std::max(scheme.order / 2 + 1,
                    scheme.smooth == Smooth::central ? CentralFlux::reach : 0);
  }

  BoxFiniteDifference(const Problem& problem, const BoxMesh& box);

  std::vector<double> work() const override;

 private:
  void finish_halo(const double* state) override;
  void begin_tile() override;
  void reconstruct_row(int axis, const Index3& first, FaceBatch& faces) override;
  void complete_fluxes(FaceBatch& faces) override;
  void sum_into_cells(int batch, double* rate) override;

  void find_point_fluxes(int axis, const Index3& first, int count);
  void classify(int axis, std::ptrdiff_t above);
  /// How many of the row's cells have their mask set, as a share of their axes.
  double cells_among(const Mask* masks) const;

  std::unique_ptr<UpwindReconstruction> reconstruction_;
  int points_;                          ///< about a face
  AlignedVector<double> point_fluxes_;  ///< their rows, in a ring; then the row along x
  std::array<std::ptrdiff_t, SplitRow::most_points> ring_slots_{};  ///< of those rows
  std::optional<CentralFlux> central_;
  AlignedVector<double> central_fluxes_;
  /// For each axis, the other points as seen from the one below the face, and from the one above.
  std::array<std::array<std::vector<std::ptrdiff_t>, 2>, 3> tested_;
  Index3 first_{};  ///< of the present row
  SplitRow row_{};
  std::array<Mask, packs_for(row_pitch)> constant_, smooth_, limited_;
  std::optional<Sensor> sensor_;     ///< with the linear scheme
  AlignedVector<double> work_;       ///< of each cell; empty on a lone rank
  AlignedVector<double> roughness_;  ///< of each cell; -1 for a constant one
};

}  // namespace rankine
