#pragma once

#include "io/snapshot.hpp"
#include "space/problem.hpp"

namespace rankine {

/// The means in time of the primitive components in each cell, and their covariances, by the
/// trapezoidal rule. West's (1979) update loses no digits to a large mean.
class Statistics {
 public:
  /// For a profile it also takes a gas's temperature, and all again with the density as a weight.
  Statistics(const Problem& problem, int cells, double start, bool is_for_profile);

  enum Average { reynolds, favre };

  const bool for_profile;
  const std::vector<std::string> names;         ///< of the variables
  const std::vector<std::array<int, 2>> pairs;  ///< of those that have a covariance
  const std::vector<Average> averages;
  double from;  ///< the time at which they begin
  double duration = 0;

  /// Takes a step of length `dt` that has ended at `time`.
  void add(const double* before, const double* after, double time, double dt);
  /// Named mean_density, covariance_velocity_x_velocity_y and so on. Before they begin, the means
  /// are the `present` fields: ParaView offers only the fields that a run's first snapshot has.
  std::vector<CellField> fields(const std::vector<CellField>& present) const;

  /// The mean in time of the weight: 1, or the density.
  double weight(Average average, int cell) const {
    return average == favre ? mean(reynolds, cell, 0) : 1;
  }
  double mean(Average average, int cell, int variable) const {
    return at(cell, average * moment_count() + variable);
  }
  /// Zero before they begin.
  double covariance(Average average, int cell, int pair) const;

  /// For checkpoints: of each average, a cell's means, and then its sums of products.
  const int width;
  static int width_for(const Problem& problem, bool is_for_profile);
  std::vector<double> rows() const;
  void restore(std::span<const double> rows);

 private:
  using Variables = std::array<Pack, max_components + 1>;

  int moment_count() const { return static_cast<int>(names.size() + pairs.size()); }
  Variables variables(const double* state, int pack) const;
  void take(const Variables& values, const Pack& weight, const Pack& total, Pack* moments) const;
  double at(int cell, int moment) const;

  const Problem& problem_;
  int cells_;
  AlignedVector<Pack> moments_;  ///< [pack][moment]
};

}  // namespace rankine
