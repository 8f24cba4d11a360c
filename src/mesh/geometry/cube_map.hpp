#pragma once

#include <optional>

#include "mesh/geometry/cube_rules.hpp"
#include "rankine/math/number.hpp"
#include "rankine/math/quadrature.hpp"

namespace rankine {

/// The map from [-1/2, 1/2]^dimension onto a cell, a piece of a polygon, or a face.
class CubeMap {
 public:
  /// `order` gives the shape's corner at each corner of the cube, x fastest. Simpler cells repeat
  /// some.
  CubeMap(const Shape& shape, int dimension, std::initializer_list<int> order);

  /// The tangents beyond the cube's dimension are unit vectors along those axes.
  struct Image {
    Point position;
    std::array<Point, 3> tangents;

    double jacobian() const { return dot(cross(tangents[0], tangents[1]), tangents[2]); }
  };
  Image operator()(const Point& s) const;

  bool curved() const { return !edges_.empty(); }
  /// Whether the point is the image of one in the cube, by Newton's method.
  bool reaches(const Point& point, double tolerance) const;
  /// Of a face: the t at which from + t along passes through it, by Newton's method from `s`.
  std::optional<double> meets(const Point& from, const Point& along, Point s) const;

  /// Of a point in or on the cell.
  Point preimage(const Point& point) const;

  std::span<const VolumePoint> rule(int count) const {
    return cube_rule(dimension_, collapse_, count);
  }
  /// Calls visit(image, weight) at each Gauss point.
  template <class Visit>
  void for_each_gauss_point(int count, const Visit& visit) const {
    for (const auto& [s, weight] : rule(count)) visit((*this)(s), weight);
  }

 private:
  /// A curve, with sets of the cube's corners as bits: those at its two ends, and those of the
  /// triangles that hold it.
  struct Edge {
    const Bend* bend;
    unsigned from, to, simplex;
  };

  void add_bends(const Point& s, Image& image) const;

  int dimension_;
  Collapse collapse_ = Collapse::none;
  std::array<Point, 8> corners_{};
  std::vector<Edge> edges_;
};

}  // namespace rankine
