#pragma once

#include <numbers>
#include <optional>
#include "rankine/math/point.hpp"

namespace rankine {

/// The turn about an axis that takes one periodic side of a sector onto the other.
struct Rotation {
  Point centre{}, axis{0, 0, 1};  ///< a point of the axis, and its unit direction
  double angle = 0;

  /// The one by that angle about that direction which takes `from` to `to`.
  static Rotation taking(const Point& from, const Point& to, const Point& axis, double angle);
  /// The same from the rows of its matrix. Nothing if that is no rotation.
  static std::optional<Rotation> of_matrix(const std::array<Point, 3>& rows, const Point& from,
                                           const Point& to);

  Point vector(const Point& v, int turns) const;
  Point position(const Point& x, int turns) const {
    return turns == 0 ? x : centre + vector(x - centre, turns);
  }
  /// Whether two numbers of turns differ by whole circles.
  bool same(int a, int b) const {
    return a == b || std::abs(std::remainder((a - b) * angle, 2 * std::numbers::pi)) < 1e-6;
  }
  /// Turns a vector of `size` numbers that lie `stride` apart.
  void turn(double* first, int size, int turns, std::ptrdiff_t stride = 1) const;
};

}  // namespace rankine
