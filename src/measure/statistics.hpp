#pragma once

#include "io/snapshot.hpp"
#include "rankine/space/physics.hpp"

namespace rankine {

/// The means in time of the primitive components in each cell, and their covariances, by the
/// trapezoidal rule. West's (1979) update loses no digits to a large mean.
class Statistics {
 public:
  Statistics(const Physics& physics, int cells, double start);

  double from;  ///< the time at which they begin
  double duration = 0;

  /// Takes a step of length `dt` that has ended at `time`.
  void add(const double* before, const double* after, double time, double dt);
  /// Named mean_density, covariance_velocity_x_velocity_y and so on. Before they begin, the means
  /// are the `present` fields: ParaView offers only the fields that a run's first snapshot has.
  std::vector<CellField> fields(const std::vector<CellField>& present) const;

  /// A cell's means, then its sums of products, for checkpoints.
  const int width;
  static int width_for(const StateLayout& layout);
  std::vector<double> rows() const;
  void restore(std::span<const double> rows);

 private:
  double at(int cell, int moment) const;

  const Physics& physics_;
  int cells_;
  AlignedVector<Pack> moments_;  ///< [pack][moment]
};

}  // namespace rankine
