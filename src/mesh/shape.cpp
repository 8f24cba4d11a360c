#include "mesh/shape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include <fmt/ranges.h>
#include "rankine/math/quadrature.hpp"

namespace rankine {
namespace {

/// The corners of a cube, x fastest. Simpler cells repeat corners.
using Cube = std::array<Point, 8>;

Cube pick(const std::vector<Point>& corners, std::initializer_list<int> order) {
  Cube cube{};
  std::ranges::transform(order, cube.begin(), [&](int i) { return corners[i]; });
  return cube;
}

/// Calls visit(position, tangents, weight) at each Gauss point of the multilinear map of `cube`.
template <class Visit>
void for_each_gauss_point(const Cube& cube, int dimension, int count, Visit visit) {
  const GaussRule& rule = gauss_rule(count);
  int total = 1;
  for (int axis = 0; axis < dimension; ++axis) total *= count;
  for (int q = 0; q < total; ++q) {
    Cube value = cube;
    std::array<Cube, 3> tangent;
    double weight = 1;
    for (int axis = 0, rest = q; axis < dimension; ++axis, rest /= count) {
      const double s = rule.nodes[rest % count];
      const auto between = [s](const Point& a, const Point& b) {
        return 0.5 * (a + b) + s * (b - a);
      };
      weight *= rule.weights[rest % count];
      for (int i = 0; i < 1 << (dimension - 1 - axis); ++i) {
        for (int done = 0; done < axis; ++done)
          tangent[done][i] = between(tangent[done][2 * i], tangent[done][2 * i + 1]);
        tangent[axis][i] = value[2 * i + 1] - value[2 * i];
        value[i] = between(value[2 * i], value[2 * i + 1]);
      }
    }
    std::array<Point, 3> axes{Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}};
    for (int axis = 0; axis < dimension; ++axis) axes[axis] = tangent[axis][0];
    visit(value[0], axes, weight);
  }
}

std::vector<Cube> cubes_of(const Shape& shape) {
  const std::vector<Point>& c = shape.corners;
  switch (shape.type) {
    case CellType::segment:
      return {pick(c, {0, 1})};
    case CellType::triangle:
      return {pick(c, {0, 1, 2, 2})};
    case CellType::quadrilateral:
      return {pick(c, {0, 1, 3, 2})};
    case CellType::tetrahedron:
      return {pick(c, {0, 1, 2, 2, 3, 3, 3, 3})};
    case CellType::hexahedron:
      return {pick(c, {0, 1, 3, 2, 4, 5, 7, 6})};
    case CellType::prism:
      return {pick(c, {0, 2, 1, 1, 3, 5, 4, 4})};
    case CellType::pyramid:
      return {pick(c, {0, 1, 3, 2, 4, 4, 4, 4})};
    case CellType::polygon:
      break;
  }
  std::vector<Cube> fan;
  const int last = static_cast<int>(c.size()) - 1;
  for (int i = 1; i < last; i += 2) fan.push_back(pick(c, {0, i, std::min(i + 2, last), i + 1}));
  return fan;
}

}  // namespace

int dimension_of(CellType type) {
  if (type == CellType::segment) return 1;
  const bool flat =
      type == CellType::triangle || type == CellType::quadrilateral || type == CellType::polygon;
  return flat ? 2 : 3;
}

std::vector<std::vector<int>> face_corners(CellType type, int corner_count) {
  switch (type) {
    case CellType::segment:
      return {{0}, {1}};
    case CellType::tetrahedron:
      return {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}};
    case CellType::hexahedron:
      return {{0, 4, 7, 3}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 7, 6, 2}, {0, 3, 2, 1}, {4, 5, 6, 7}};
    case CellType::prism:
      return {{0, 1, 2}, {3, 5, 4}, {0, 3, 4, 1}, {1, 4, 5, 2}, {2, 5, 3, 0}};
    case CellType::pyramid:
      return {{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}};
    default:
      break;
  }
  std::vector<std::vector<int>> edges(corner_count);
  for (int i = 0; i < corner_count; ++i) edges[i] = {i, (i + 1) % corner_count};
  return edges;
}

std::vector<VolumePoint> Shape::quadrature(int count) const {
  std::vector<VolumePoint> points;
  for (const Cube& cube : cubes_of(*this))
    for_each_gauss_point(cube, dimension_of(type), count,
                         [&](const Point& x, const auto& axes, double weight) {
                           points.push_back({x, weight * dot(cross(axes[0], axes[1]), axes[2])});
                         });
  return points;
}

std::vector<FacePoint> Shape::face_quadrature(int face, int count) const {
  if (type == CellType::segment) return {{corners[face], {face == 0 ? -1.0 : 1.0, 0, 0}}};
  const int corner_count = static_cast<int>(corners.size());
  const bool edge = dimension_of(type) == 2;
  Cube cube = pick(corners, {face, (face + 1) % corner_count});
  if (!edge) {
    const std::vector<int> f = face_corners(type, corner_count)[face];
    cube = pick(corners, {f[0], f[1], f.back(), f[2]});
  }
  std::vector<FacePoint> points;
  for_each_gauss_point(cube, edge ? 1 : 2, count,
                       [&](const Point& x, const auto& axes, double weight) {
                         points.push_back({x, weight * cross(axes[0], axes[edge ? 2 : 1])});
                       });
  return points;
}

double Shape::volume() const {
  double sum = 0;
  for (const VolumePoint& point : quadrature(2)) sum += point.weight;
  return sum;
}

Point Shape::centroid() const {
  Point moment{};
  double sum = 0;
  for (const VolumePoint& point : quadrature(2)) {
    moment += point.weight * (point.position - corners[0]);
    sum += point.weight;
  }
  return corners[0] + moment / sum;
}

double Shape::diameter() const {
  double longest = 0;
  for (const Point& a : corners)
    for (const Point& b : corners) longest = std::max(longest, dot(a - b, a - b));
  return std::sqrt(longest);
}

std::string to_text(const Point& point, int dimension) {
  return fmt::format("({:.6g})", fmt::join(std::span(point.data(), dimension), ", "));
}

}  // namespace rankine
