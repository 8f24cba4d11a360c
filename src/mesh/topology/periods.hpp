#pragma once

// The geometry behind periodic joins: exact translations, and vertices by position.

#include <algorithm>
#include "mesh/geometry/bounds.hpp"
#include "mesh/topology/orientation.hpp"

namespace rankine {

/// Replaces measured translations by a few exact ones. These lie on a grid so coarse that adding
/// them to a point of that grid does not round.
class Periods {
 public:
  Periods(const Bounds& bounds, double tolerance) : tolerance_(tolerance) {
    for (int axis = 0; axis < 3; ++axis) {
      const double reach = std::max(-bounds.lower[axis], bounds.upper[axis]);
      spacing_[axis] = 4 * (std::nextafter(reach, HUGE_VAL) - reach);
    }
  }

  /// Call with the shortest first, so that the diagonals become sums of them.
  Point exact(Point measured) {
    for (const Point& period : known_)
      if (norm(period - measured) <= tolerance_) return period;
    for (int axis = 0; axis < 3; ++axis) {
      if (std::abs(measured[axis]) <= tolerance_) measured[axis] = 0;
      moves_[axis] |= measured[axis] != 0;
    }
    const Point period = on_grid(measured);
    const std::size_t combined = ++independent_ <= 3 ? known_.size() : 1;
    for (std::size_t i = 0; i < combined; ++i)
      for (const double times : {1, -1, 2, -2}) known_.push_back(known_[i] + times * period);
    return period;
  }

  Point on_grid(Point point) const {
    for (int axis = 0; axis < 3; ++axis)
      if (moves_[axis]) point[axis] -= std::remainder(point[axis], spacing_[axis]);
    return point;
  }

 private:
  double tolerance_;
  Point spacing_{};
  std::array<bool, 3> moves_{};
  int independent_ = 0;
  std::vector<Point> known_{Point{}};
};

/// Finds vertices of a set by position.
class VertexFinder {
 public:
  VertexFinder(const MeshData& mesh, const std::vector<int>& vertices, double tolerance)
      : mesh_(mesh), tolerance_(tolerance) {
    for (const int vertex : vertices)
      sorted_.emplace_back(skew_coordinate(mesh.vertices[vertex]), vertex);
    std::ranges::sort(sorted_);
  }

  /// There are several along a cut, such as the one that closes a ring.
  std::vector<int> at(const Point& position) const {
    std::vector<int> found;
    const double height = skew_coordinate(position);
    for (auto next = std::ranges::lower_bound(sorted_, std::pair{height - tolerance_, -1});
         next != sorted_.end() && next->first <= height + tolerance_; ++next)
      if (norm(mesh_.vertices[next->second] - position) <= tolerance_)
        found.push_back(next->second);
    return found;
  }

 private:
  const MeshData& mesh_;
  double tolerance_;
  std::vector<std::pair<double, int>> sorted_;
};

}  // namespace rankine
