#pragma once

#include "space/survey.hpp"

namespace rankine {

/// The values that a scalar with no source can take: those of its initial and boundary data, and
/// what a velocity field has made of them by compression. A run that goes far beyond has diverged.
struct DataRange {
  double least = 1, greatest = 0;

  bool empty() const { return least > greatest; }

  /// After a step of `dt`.
  void widen(const Survey& survey, double dt) {
    constexpr double finite = 1e300;
    const double growth = min(size() * std::expm1(min(survey.divergence * dt, 700.0)), finite);
    least = max(min(least, survey.least_given) - growth, -finite);
    greatest = min(max(greatest, survey.greatest_given) + growth, finite);
  }

  /// By two orders of magnitude of the range, or for nearly uniform data by their size.
  bool is_far_from(double u) const {
    const double margin = max(100 * (greatest - least), size());
    return u < least - margin || u > greatest + margin;
  }

 private:
  double size() const { return max(-least, greatest); }
};

}  // namespace rankine
