#pragma once

#include "io/snapshot.hpp"
#include "measure/flow_fields.hpp"
#include "measure/options.hpp"

namespace rankine {

/// The derived fields of the cells, and the integrals of formulas over them. Every method is
/// collective.
class VolumeMeasures {
 public:
  VolumeMeasures(Discretization& space, const MeasureOptions& options);

  /// Those of output.fields.
  std::vector<CellField> fields(double t, const double* state);
  /// With the same bits on any rank count.
  std::vector<double> integrals(double t, const double* state);

 private:
  const Point* find_slopes(double t, const double* state);
  FlowFields::Values values_at(const Point& x, const Components& state, const Point* slopes) const;

  Discretization& space_;
  const MeasureOptions& options_;
  FlowFields flow_;
  bool needs_gradient_ = false, needs_derived_ = false;  ///< for the integrals
  std::vector<Point> slopes_, centres_;
  /// Two Gauss points along each axis of each finite volume, as offsets from its centre. The cells
  /// of a uniform box share one set.
  std::vector<VolumePoint> points_;
  std::vector<std::size_t> starts_{0};
};

}  // namespace rankine
