#pragma once

#include "rankine/space/law.hpp"

namespace rankine {

/// What the kernels are told of the scheme. Discretization sets it before each step.
struct SchemeSettings {
  FluxSettings flux;
  ReconstructionSettings reconstruction;
  double noise = 0;  ///< the share of the local sizes below which a change is no jump
};

/// The faces of a pack of cells.
struct CellFaces {
  std::span<const Direction> directions;
  const Pack* weights;  ///< area / (2 volume); a uniform box lists each pair of faces once
  const double* normal_velocities;  ///< a pack for each face; null without `equation.velocity`
};

/// How a term limits the explicit step of a pack of cells.
struct StepLimit {
  Pack rate;   ///< one over the step at CFL 1. The rates of all terms add up.
  Pack speed;  ///< of the fastest wave
};

/// A point in each of a pack of axisymmetric cells.
struct RingPoint {
  PackSource state;
  Pack inverse_radius;
  std::array<PackComponents, 2> slopes{};  ///< of the state along each axis, for diffusion
};

/// A term -div f of the equation. It gives the flux at points of faces, on any mesh; FaceBatch
/// integrates it, and the scheme sums it into the cells.
class FluxTerm {
 public:
  virtual ~FluxTerm() = default;

  /// Finite volumes: writes the flux per area, along the normal, at each point.
  virtual void flux(const SchemeSettings& settings, const FacePoints& points,
                    const PackTarget& fluxes) const = 0;
  /// Finite differences: the same for a row of faces. The components are row_pitch apart.
  virtual void split_flux(const SchemeSettings& settings, const SplitRow& row,
                          double* fluxes) const = 0;
  /// The derivatives of flux() at one pack of points, as [left component, right component,
  /// shock][component].
  virtual void derivatives(const SchemeSettings& settings, const FacePoints& point,
                           Pack* slopes) const = 0;
  virtual StepLimit step_limit(const PackComponents& state, const CellFaces& faces) const = 0;
  /// In axisymmetric flow: the flux around the axis of the momentum around it.
  virtual Pack hoop_stress(const SchemeSettings& /*settings*/, const RingPoint& /*point*/) const {
    return Pack(0.0);
  }
};

}  // namespace rankine
