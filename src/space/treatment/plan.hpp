#pragma once

// The one place that decides how each cell is treated. A scheme gathers the evidence, and then
// carries the decision out.

#include "rankine/space/treatment.hpp"
#include "space/problem.hpp"
#include "space/treatment/bounds.hpp"

namespace rankine {

/// What a scheme has found out about a pack of cells.
struct Evidence {
  Mask level = Mask(false);          ///< the stencil agrees with the cell, to the tolerance
  Pack roughness = Pack(1.0);        ///< 1 if it is not measured
  Mask holds_no_jump = Mask(false);  ///< however rough it looks
  Mask first_order = Mask(false);    ///< a boundary or the solver asks for that
};

/// Each lane decides for itself, so that the bits do not depend on the partition.
class Planner {
 public:
  /// Not every scheme can take its large polynomial alone.
  Planner(const SchemeOptions& scheme, bool has_linear_scheme)
      : skips(scheme.skip > 0 && scheme.reconstruction->family != Family::constant),
        always_linear(has_linear_scheme && scheme.weights == Weights::linear),
        linear_if_smooth(has_linear_scheme && scheme.smooth == Smooth::upwind) {}

  const bool skips, always_linear, linear_if_smooth;

  RANKINE_INLINE Treatments operator()(const Evidence& cells) const {
    Mask smooth = (cells.roughness <= tuning::smooth_roughness) | cells.holds_no_jump;
    return Treatments::all(Treatment::weighted)
        .but(linear_if_smooth && !always_linear ? smooth : Mask(always_linear), Treatment::linear)
        .but(skips ? cells.level : Mask(false), Treatment::constant)
        .but(cells.first_order, Treatment::first_order);
  }
};

/// What a boundary or the solver asks of a pack of cells with least-squares stencils.
struct Restraints {
  Mask first_order = Mask(false);
  /// By rows, the projection on the directions along which a cell must be constant, in its frame.
  std::optional<std::array<Pack, 9>> flattening{};
  /// For each tracer, the changes of its amount from the cells to their inlets. Empty for none.
  std::span<const Range> inlets{};
  /// Not for a solver, whose Jacobian needs the weights of uniform tracers too.
  bool skips_level_tracers = false;
};

/// All that was decided for a pack of cells with least-squares stencils.
struct PackPlan {
  Treatments treatments;
  Pack hll_share;               ///< how far its faces turn from HLLC to HLL
  Direction direction;          ///< of its waves
  AlignedVector<Pack> weights;  ///< [field][stencil], times the limiter's shares
  decltype(Restraints::flattening) flattening;
};

/// A solver's own plan for a mesh. The first residual that gets it fills it in, and later ones
/// follow it, so that they are smooth functions of the state.
struct Plan {
  /// Not zero for those of this rank's cells that must be first order. Empty for none.
  std::vector<double> first_order;
  /// An implicit step moves a sharp shock by one cell, and a smeared one by several.
  bool smears_shocks = false;
  /// Clear it to have all decided anew.
  AlignedVector<std::optional<PackPlan>> packs;
};

}  // namespace rankine
