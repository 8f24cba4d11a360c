#include "mesh/geometry/rotation.hpp"
#include <algorithm>

namespace rankine {

Rotation Rotation::taking(const Point& from, const Point& to, const Point& axis, double angle) {
  // Files give few digits, and a sector is mostly a whole share of the circle.
  const double share = 2 * std::numbers::pi / std::round(2 * std::numbers::pi / angle);
  if (std::abs(angle - share) < 1e-6) angle = share;
  return {0.5 * (from + to) + 0.5 / std::tan(angle / 2) * cross(axis, to - from), axis, angle};
}

std::optional<Rotation> Rotation::of_matrix(const std::array<Point, 3>& m, const Point& from,
                                            const Point& to) {
  const double cosine = (m[0][0] + m[1][1] + m[2][2] - 1) / 2;
  const Point skew = 0.5 * Point{m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]};
  Point axis = skew;
  if (cosine < -1 + 1e-12) {  // A half turn has no skew part, and its matrix plus one projects.
    for (int k = 0; k < 3; ++k) {
      Point row = m[k];
      row[k] += 1;
      if (norm(row) > norm(axis)) axis = row;
    }
  }
  const Rotation found = taking(from, to, axis / norm(axis), std::atan2(norm(skew), cosine));
  for (int k = 0; k < 3; ++k) {
    Point unit{};
    unit[k] = 1;
    if (!(norm(found.vector(unit, -1) - m[k]) < 1e-5)) return std::nullopt;
  }
  return found;
}

/// Rodrigues's formula.
Point Rotation::vector(const Point& v, int turns) const {
  if (turns == 0) return v;
  const Point along = dot(axis, v) * axis;
  return along + std::cos(turns * angle) * (v - along) + std::sin(turns * angle) * cross(axis, v);
}

void Rotation::turn(double* first, int size, int turns, std::ptrdiff_t stride) const {
  Point v{};
  for (int k = 0; k < size; ++k) v[k] = first[k * stride];
  v = vector(v, turns);
  for (int k = 0; k < size; ++k) first[k * stride] = v[k];
}

}  // namespace rankine
