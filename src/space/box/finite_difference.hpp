#pragma once

#include "space/box/box_scheme.hpp"

namespace rankine {

/// Conservative finite differences on a uniform box (Musa, Huang and Wang 2021).
class BoxFiniteDifference final : public BoxScheme {
 public:
  /// A face reads three points on each side, as a stencil of this radius would.
  static constexpr int radius = 3;

  BoxFiniteDifference(const Problem& problem, const BoxMesh& box);

 private:
  void prepare(double t) override;
  void face_row(int axis, const Index3& face, PackTarget fluxes) override;

  std::unique_ptr<UpwindReconstruction> reconstruction_;
  std::array<AlignedVector<double>, 3> drifts_;
  AlignedVector<double> point_fluxes_;  ///< the six rows about a row of faces, in a ring
};

}  // namespace rankine
