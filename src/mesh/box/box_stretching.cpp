#include "mesh/box/box_geometry.hpp"

namespace rankine {

/// Beyond a side the map goes on as a quartic, since its formula may have no value there.
double BoxGeometry::coordinate(int axis, double index) const {
  const double count = whole.size(axis);
  const auto inside = [&](double at) {
    Point logical{};
    logical[axis] = at;
    return position(logical)[axis];
  };
  if (index >= 0 && index <= count) return inside(index);
  if (options.periodic[axis]) {
    const double laps = std::floor(index / count);
    return inside(index - laps * count) + laps * periods_[axis][axis];
  }
  const double end = index < 0 ? 0 : count, step = (index < 0 ? 1 : -1) * std::min(0.5, count / 4);
  double sum = inside(end);
  for (int node = 1; node < 5; ++node) {
    double term = inside(end + node * step) - inside(end);
    for (int other = 0; other < 5; ++other)
      if (other != node) term *= ((index - end) / step - other) / (node - other);
    sum += term;
  }
  return sum;
}

double BoxGeometry::stretch(int axis, double index) const {
  if (!options.map) return spacing[axis];
  const int count = whole.size(axis);
  if (options.periodic[axis]) index -= count * std::floor(index / count);
  const auto across = [&](double step) {
    return coordinate(axis, index + step) - coordinate(axis, index - step);
  };
  return (8 * across(0.125) - across(0.25)) / 1.5;
}

/// The cell's point with its volume, or the middle of its lower face across an axis with its area.
VolumePoint BoxGeometry::stretched_point(const Index3& cell, int face_axis) const {
  VolumePoint point{{}, 1};
  for (int k = 0; k < dimension; ++k) {
    const double index = cell[k] + (k == face_axis ? 0 : 0.5);
    if (!lines_[k].contains(index)) lines_[k][index] = {coordinate(k, index), stretch(k, index)};
    point.position[k] = lines_[k][index][0];
    if (k != face_axis) point.weight *= std::abs(lines_[k][index][1]);
  }
  return point;
}

}  // namespace rankine
