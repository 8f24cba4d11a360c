#pragma once

#include "space/stencil/kernel.hpp"

namespace rankine {

/// An axisymmetric mesh turns about the x axis, so this is the momentum along y.
inline constexpr int radial_momentum = 2;

/// That of all the terms at a pack of points.
Pack hoop_stress(const Problem& problem, const SchemeSettings& settings, RingPoint& point);

/// The force that pushes a ring of an axisymmetric mesh outward: the mean of the stress around
/// the ring over the radius. Its Gauss points follow a cell's face points through the kernel, so
/// they get the same weights and the same limiter.
class HoopStress {
 public:
  /// Takes the next cell of the packs. `on_faces` are its face points. Returns the points inside.
  std::vector<Point> add(const MeshCell& cell, std::span<const FacePoint> on_faces);

  /// Finds the force on a pack that the kernel has just run.
  void measure(std::size_t pack, const StencilTable& table, const StencilKernel& kernel,
               const Problem& problem, const SchemeSettings& settings);
  /// Adds it to the rates of the radial momentum of the first `cells`.
  void add_to(double* rate, int cells, int components) const {
    for (std::ptrdiff_t cell = 0; cell < cells; ++cell)
      rate[cell * components + radial_momentum] += doubles(forces_.data())[cell];
  }

 private:
  struct Weighted {
    Pack weight = Pack(0.0), inverse_radius = Pack(0.0);
  };
  std::vector<std::map<int, Weighted>> packs_;  ///< by the number of the point
  AlignedVector<Pack> forces_;
  int cells_ = 0;
};

}  // namespace rankine
