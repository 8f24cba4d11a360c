#pragma once

#include "space/box/box_scheme.hpp"
#include "space/box/central_flux.hpp"

namespace rankine {

/// Conservative finite differences (Musa, Huang and Wang 2021), on a uniform box or in the
/// indices of a stretched one.
class BoxFiniteDifference final : public BoxScheme {
 public:
  /// A face reads so many points on each side, as a stencil of this radius would.
  static int reach(const Problem& problem) {
    const SchemeOptions& scheme = problem.scheme;
    constexpr int of_sensor = 3;  // Tracers ask it about the first ghosts too.
    return std::max({scheme.order / 2 + 1,
                     scheme.smooth == Smooth::central ? CentralFlux::reach : 0,
                     problem.physics().layout.has_tracers() ? of_sensor : 0});
  }

  BoxFiniteDifference(const Problem& problem, const BoxMesh& box);

 private:
  void finish_halo(const double* state) override;
  void begin_tile() override;
  void reconstruct_row(int axis, const Index3& first, FaceBatch& faces) override;
  void sum_into_cells(int batch, double* rate) override;

  void find_point_fluxes(int axis, const Index3& first, int count);
  void plan_faces(int axis, std::ptrdiff_t above);
  void carry_tracers(FaceBatch& faces) const;
  void close_walls(FaceBatch& faces) const;
  bool is_central() const { return central_ && !settings().reconstruction.cautious; }

  std::unique_ptr<UpwindReconstruction> reconstruction_, tracer_line_;
  int points_;                          ///< about a face
  AlignedVector<double> point_fluxes_;  ///< their rows, in a ring; then the row along x
  std::array<std::ptrdiff_t, SplitRow::most_points> ring_slots_{};  ///< of those rows
  std::optional<CentralFlux> central_;
  /// For each axis, the other points of a face, as seen from the one below it. A face is level if
  /// both its cells see it so, and then mirrored faces decide alike.
  std::array<std::array<std::vector<std::ptrdiff_t>, 2>, 3> tested_;
  Index3 first_{};  ///< of the present row
  SplitRow row_{};
  std::array<Treatments, packs_for(row_pitch)> face_treatments_;
  std::array<Pack, packs_for(row_pitch)> face_roughness_;
  std::array<Mask, packs_for(row_pitch)> limited_;
};

}  // namespace rankine
