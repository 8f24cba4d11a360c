#pragma once

#include "mesh/mesh.hpp"
#include "space/averages.hpp"

namespace rankine {

/// The source term, averaged over each cell.
class Source {
 public:
  /// Writes the conserved state at each of a cell's points.
  using InteriorStates = std::function<void(int cell, Components* states)>;

  /// `count` Gauss points along each axis.
  Source(const Problem& problem, const Mesh& mesh, int count);

  std::span<const VolumePoint> points(int cell) const {
    return std::span(points_).subspan(starts_[cell], starts_[cell + 1] - starts_[cell]);
  }
  /// The source at one point.
  Components at(const Point& x, double t, const Components& state) const;
  /// Its derivative by each component of the state. Formulas are opaque, so by central differences.
  std::array<Components, max_components> slopes(const Point& x, double t,
                                                const Components& state) const;

  void add(double t, const double* state, const InteriorStates& interior, double* residual);

 private:
  const Formula& formula_;
  const Law& law_;
  std::vector<VolumePoint> points_;
  std::vector<std::size_t> starts_{0};
  std::vector<double> means_;
  std::vector<Components> values_;
};

}  // namespace rankine
