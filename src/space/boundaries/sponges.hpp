#pragma once

#include "space/boundaries/boundaries.hpp"

namespace rankine {

/// The source sigma (given - u) in the layers inside sides with a `sponge`. All components relax at
/// one rate, so a plane wave is damped and not reflected (Israeli and Orszag 1981).
class Sponges {
 public:
  /// Collective.
  Sponges(const Problem& problem, const Mesh& mesh, const Boundaries& boundaries);

  /// Of the fastest wave. Sigma is in proportion to it.
  double speed = 0;

  /// Sigma in a cell.
  double rate(int cell) const { return per_length_.empty() ? 0 : speed * per_length_[cell]; }
  void add(double t, const double* state, double* rates);

 private:
  /// A cell in one layer.
  struct Entry {
    int cell;
    double per_length;  ///< sigma over the speed
    const Formula* state;
    Components given;
    std::vector<VolumePoint> points;  ///< if the state varies in time
  };

  int size_;
  StateAverager average_;
  std::vector<Entry> entries_;
  std::vector<double> per_length_;  ///< of each cell, from all layers
};

}  // namespace rankine
