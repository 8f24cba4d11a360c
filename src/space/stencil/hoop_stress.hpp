#pragma once

#include "space/stencil/kernel.hpp"

namespace rankine {

/// That of all the terms at a pack of points.
Pack hoop_stress(const Problem& problem, const SchemeSettings& settings, RingPoint& point);

/// The force that pushes a ring of an axisymmetric mesh outward: the mean of the stress around
/// the ring over the radius. Its Gauss points follow a cell's face points through the kernel, so
/// they get the same weights and the same limiter.
class HoopStress {
 public:
  /// Takes the next cell of the packs. `on_faces` are its face points. Returns the points inside.
  std::vector<Point> add(const MeshCell& cell, std::span<const FacePoint> on_faces);

  /// The rate of change of the radial momentum in a pack that the kernel has just run.
  Pack rate(std::size_t pack, const StencilTable& table, const StencilKernel& kernel,
            const Problem& problem, const SchemeSettings& settings) const;

 private:
  struct Weighted {
    Pack weight = Pack(0.0), inverse_radius = Pack(0.0);
  };
  std::vector<std::map<int, Weighted>> packs_;  ///< by the number of the point
  int cells_ = 0;
};

}  // namespace rankine
