#pragma once

// Internal: what an equation says about single states, for set-up, boundaries, the step and output.

#include "rankine/space/state_layout.hpp"

namespace rankine {

/// What Physics::survey finds in a pack of cells.
struct CellSurvey {
  PackComponents primitive;
  Mask admissible;
};

class Physics {
 public:
  explicit Physics(StateLayout the_layout) : layout(std::move(the_layout)) {}
  virtual ~Physics() = default;

  const StateLayout layout;

  /// Whether `scheme.bounds` limits the state.
  virtual bool bounded() const = 0;
  virtual Components conserved(const Components& primitive) const = 0;
  virtual Components primitive(const Components& conserved) const = 0;
  virtual bool admissible(const Components& state) const = 0;
  /// As far from an admissible state toward another as leaves a fifth of its positive amounts, or
  /// as keeps the bounds. It is continuous, which Newton's method needs.
  Components toward(const Components& from, const Components& to) const {
    const auto at = [&](double share) {
      Components u = from;
      for (int v = 0; v < layout.size; ++v) u[v] += share * (to[v] - from[v]);
      return u;
    };
    const double margin = bounded() ? 1 : 1.25;
    if (admissible(at(margin))) return to;
    double share = 0;
    for (int halvings = 1; halvings < 50; ++halvings)
      if (const double more = share + std::ldexp(1.0, -halvings); admissible(at(margin * more)))
        share = more;
    return at(share);
  }
  /// The outgoing waves of `inner` with the incoming ones of `given`.
  virtual Components far_field(const Components& inner, const Components& given,
                               const Point& outward) const = 0;
  virtual bool has_incoming_wave(const Components& state, const Point& outward,
                                 double normal_velocity) const = 0;

  virtual CellSurvey survey(const PackComponents& state) const = 0;
  /// The wave speed that bounds the step, for each direction.
  virtual void step_speeds(const PackComponents& state, std::span<const Direction> directions,
                           const double* normal_velocities, Pack* speeds) const = 0;
};

}  // namespace rankine
