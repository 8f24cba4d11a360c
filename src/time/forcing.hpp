#pragma once

#include "space/discretization.hpp"

namespace rankine {

/// Keeps a step short enough to resolve the case's formulas in time: a velocity field, the data of
/// boundaries, a source or gravity. The CFL number sees only the state at a step's start, and from
/// rest would cross the whole run at once. Each formula is sampled at a few places.
class Forcing {
 public:
  /// Collective.
  Forcing(const Discretization& space, double end_time, double cfl);

  /// `dt`, or as much less as the formulas need from time t on. Collective.
  double resolved_step(double t, double dt) const;

 private:
  /// One formula at one place.
  struct Probe {
    std::function<Components(double t)> at;
    double width;  ///< of the cell if the formula is a velocity, and infinite otherwise
    double step_at_jump;
    std::size_t formula;  ///< in ranges_
  };
  enum class Role { velocity, source, boundary };
  using Sampler = std::function<Components(const Point& x, double t)>;
  struct Place {
    int cell;
    Point position;
  };

  void add(const Sampler& formula, std::vector<Place> places, const Mesh& mesh, Role role);
  /// `jumping` is the share of the formula's probes that the step is too long for. A front passes
  /// them in turn, and so asks less of the step than a switch does.
  bool resolves(const Probe& probe, double t, double dt, double jumping) const;

  double end_time_, cfl_;
  std::vector<Probe> probes_;
  std::vector<Components> ranges_;    ///< of each formula's values over the run
  std::vector<double> probe_counts_;  ///< of each formula, on all ranks
};

}  // namespace rankine
