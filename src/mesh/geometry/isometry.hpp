#pragma once

#include "mesh/geometry/rotation.hpp"

namespace rankine {

/// An orthogonal matrix: how a copy of a cell is turned or mirrored.
struct Isometry {
  std::array<Point, 3> columns{Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}};

  static Isometry mirrored(const Point& normal) {
    Isometry result;
    for (Point& column : result.columns) column = column - 2 * dot(column, normal) * normal;
    return result;
  }
  static Isometry turned(const Rotation& rotation, int turns) {
    Isometry result;
    for (Point& column : result.columns) column = rotation.vector(column, turns);
    return result;
  }

  Point operator()(const Point& v) const {
    return v[0] * columns[0] + v[1] * columns[1] + v[2] * columns[2];
  }
  Point undone(const Point& v) const {
    return {dot(columns[0], v), dot(columns[1], v), dot(columns[2], v)};
  }
  Isometry after(const Isometry& first) const {
    return {{(*this)(first.columns[0]), (*this)(first.columns[1]), (*this)(first.columns[2])}};
  }
  double distance_to(const Isometry& other) const {
    return norm(columns[0] - other.columns[0]) + norm(columns[1] - other.columns[1]) +
           norm(columns[2] - other.columns[2]);
  }
  /// Applies it, or its inverse, to a vector of `size` numbers in place.
  void apply(double* vector, int size, bool inverse = false) const {
    Point v{};
    for (int k = 0; k < size; ++k) v[k] = vector[k];
    v = inverse ? undone(v) : (*this)(v);
    for (int k = 0; k < size; ++k) vector[k] = v[k];
  }
};

}  // namespace rankine
