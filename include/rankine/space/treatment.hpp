#pragma once

// Internal: what a plan can say of a cell, or for finite differences of a face.

#include "rankine/math/pack.hpp"

namespace rankine {

/// A face between two cells needs the later of their treatments.
enum class Treatment {
  ghost,        ///< no cell of the flow, so nothing reads its faces
  constant,     ///< its stencil is level, so its faces take its mean
  linear,       ///< the large polynomial alone
  weighted,     ///< nonlinear weights, and then the limiter
  first_order,  ///< its faces take its mean, whatever its stencil or its tracers hold
  elsewhere     ///< another part of the scheme has it: one-sided stencils, or the central flux
};

/// One for each lane.
struct Treatments {
  Pack codes;

  static Treatments all(Treatment treatment) { return {Pack(static_cast<double>(treatment))}; }
  Mask is(Treatment treatment) const { return codes == all(treatment).codes; }
  Mask keep_mean() const { return is(Treatment::constant) | is(Treatment::first_order); }
  /// These, with another in some lanes.
  Treatments but(const Mask& where, Treatment treatment) const {
    return {select(where, all(treatment).codes, codes)};
  }
};

}  // namespace rankine
