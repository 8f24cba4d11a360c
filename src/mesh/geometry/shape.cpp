#include "mesh/geometry/shape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numbers>
#include <span>

#include <fmt/ranges.h>
#include "mesh/geometry/cube_map.hpp"

namespace rankine {
namespace {

/// Exact for the area vector of a face whose edges are quintics.
constexpr int exact_face_points = 5;

/// Of the circle that a point sweeps. A face on the axis keeps a trace of area, and so its normal.
double circumference(const Shape& shape, const Point& x) {
  return 2 * std::numbers::pi * std::max(x[1], 1e-30 * norm(shape.corners[1] - shape.corners[0]));
}

std::vector<CubeMap> cubes_of(const Shape& shape) {
  const int dimension = dimension_of(shape.type);
  const auto cube = [&](std::initializer_list<int> order) {
    return CubeMap(shape, dimension, order);
  };
  switch (shape.type) {
    case CellType::segment:
      return {cube({0, 1})};
    case CellType::triangle:
      return {cube({0, 1, 2, 2})};
    case CellType::quadrilateral:
      return {cube({0, 1, 3, 2})};
    case CellType::tetrahedron:
      return {cube({0, 1, 2, 2, 3, 3, 3, 3})};
    case CellType::hexahedron:
      return {cube({0, 1, 3, 2, 4, 5, 7, 6})};
    case CellType::prism:
      return {cube({0, 2, 1, 1, 3, 5, 4, 4})};
    case CellType::pyramid:
      return {cube({0, 1, 3, 2, 4, 4, 4, 4})};
    case CellType::polygon:
      break;
  }
  std::vector<CubeMap> fan;
  const int last = static_cast<int>(shape.corners.size()) - 1;
  for (int i = 1; i < last; i += 2) fan.push_back(cube({0, i, std::min(i + 2, last), i + 1}));
  return fan;
}

int count_for(const Shape& shape, int count) {
  if (shape.curves.empty() || count == 1) return count;
  return std::min(count + (dimension_of(shape.type) == 2 ? 2 : 1), max_gauss_points);
}

/// Its x is the function with those values at the corners.
CubeMap graph_of(const Shape& shape, std::span<const double> values) {
  Shape graph{shape.type, {}};
  for (const double value : values) graph.corners.push_back({value, 0, 0});
  return cubes_of(graph)[0];
}

CubeMap face_map(const Shape& shape, int face) {
  const int corner_count = static_cast<int>(shape.corners.size());
  if (dimension_of(shape.type) == 2) return {shape, 1, {face, (face + 1) % corner_count}};
  const std::vector<int>& f = face_corners(shape.type, corner_count)[face];
  return {shape, 2, {f[0], f[1], f.back(), f[2]}};
}

std::vector<FacePoint> on_face(const Shape& shape, const CubeMap& cube,
                               std::span<const VolumePoint> rule) {
  const bool edge = dimension_of(shape.type) == 2;
  const auto area = [&](const CubeMap::Image& image) {
    const Point flat = cross(image.tangents[0], image.tangents[edge ? 2 : 1]);
    return shape.revolved ? circumference(shape, image.position) * flat : flat;
  };
  std::vector<FacePoint> points;
  points.reserve(rule.size());
  for (const auto& [s, weight] : rule) {
    const CubeMap::Image image = cube(s);
    points.push_back({image.position, weight * area(image)});
  }
  if (!cube.curved()) return points;

  Point missing{};
  double total = 0;
  cube.for_each_gauss_point(exact_face_points, [&](const CubeMap::Image& image, double weight) {
    missing += weight * area(image);
  });
  for (const FacePoint& point : points) {
    missing = missing - point.area;
    total += norm(point.area);
  }
  for (FacePoint& point : points) point.area += norm(point.area) / total * missing;
  return points;
}

}  // namespace

int dimension_of(CellType type) {
  if (type == CellType::segment) return 1;
  const bool flat =
      type == CellType::triangle || type == CellType::quadrilateral || type == CellType::polygon;
  return flat ? 2 : 3;
}

const FaceCorners& face_corners(CellType type, int corner_count) {
  static const FaceCorners segment{{0}, {1}},
      tetrahedron{{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}},
      hexahedron{{0, 4, 7, 3}, {1, 2, 6, 5}, {0, 1, 5, 4},
                 {3, 7, 6, 2}, {0, 3, 2, 1}, {4, 5, 6, 7}},
      prism{{0, 1, 2}, {3, 5, 4}, {0, 3, 4, 1}, {1, 4, 5, 2}, {2, 5, 3, 0}},
      pyramid{{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}};
  switch (type) {
    case CellType::segment:
      return segment;
    case CellType::tetrahedron:
      return tetrahedron;
    case CellType::hexahedron:
      return hexahedron;
    case CellType::prism:
      return prism;
    case CellType::pyramid:
      return pyramid;
    default:
      break;
  }
  static std::map<int, FaceCorners> polygons;
  FaceCorners& edges = polygons[corner_count];
  for (auto i = static_cast<int>(edges.size()); i < corner_count; ++i)
    edges.push_back({i, (i + 1) % corner_count});
  return edges;
}

std::vector<std::array<int, 2>> edge_corners(CellType type, int corner_count) {
  std::vector<std::array<int, 2>> edges;
  for (const std::vector<int>& face : face_corners(type, corner_count))
    if (face.size() == 2)
      edges.push_back({face[0], face[1]});
    else
      for (std::size_t i = 0; i < face.size();
           ++i)  // Its other face has each edge the other way round.
        if (const int next = face[(i + 1) % face.size()]; face[i] < next)
          edges.push_back({face[i], next});
  return edges;
}

std::vector<VolumePoint> Shape::quadrature(int count) const {
  std::vector<VolumePoint> points = plain_quadrature(count_for(*this, count));
  if (revolved)
    for (VolumePoint& point : points) point.weight *= circumference(*this, point.position);
  return points;
}

std::vector<VolumePoint> Shape::plain_quadrature(int count) const {
  std::vector<VolumePoint> points;
  for (const CubeMap& cube : cubes_of(*this)) {
    points.reserve(points.size() + cube.rule(count).size());
    cube.for_each_gauss_point(count, [&](const CubeMap::Image& image, double weight) {
      points.push_back({image.position, weight * image.jacobian()});
    });
  }
  return points;
}

std::vector<FacePoint> Shape::face_quadrature(int face, int count) const {
  if (type == CellType::segment) return {{corners[face], {face == 0 ? -1.0 : 1.0, 0, 0}}};
  const CubeMap cube = face_map(*this, face);
  return on_face(*this, cube, cube.rule(count));
}

std::vector<FacePoint> Shape::triangle_quadrature(int face) const {
  return on_face(*this, face_map(*this, face), six_point_rule());
}

std::vector<double> Shape::interpolated(std::span<const double> values, int count) const {
  const CubeMap cube = cubes_of(*this)[0], graph = graph_of(*this, values);
  std::vector<double> result;
  for (const VolumePoint& point : cube.rule(count_for(*this, count)))
    result.push_back(graph(point.position).position[0]);
  return result;
}

std::pair<double, Point> Shape::interpolated(std::span<const double> values, const Point& x) const {
  const CubeMap cube = cubes_of(*this)[0];
  const Point s = cube.preimage(x);
  const CubeMap::Image place = cube(s), value = graph_of(*this, values)(s);
  Point gradient{};
  for (int k = 0; k < dimension_of(type); ++k)
    gradient += value.tangents[k][0] / place.jacobian() *
                cross(place.tangents[(k + 1) % 3], place.tangents[(k + 2) % 3]);
  return {value.position[0], gradient};
}

bool Shape::faces_touch(int one, int other) const {
  return std::ranges::find_first_of(corners_of(one), corners_of(other)) != corners_of(one).end();
}

std::optional<int> Shape::opposite(int face) const {
  for (int other = 0; other < face_count() && type != CellType::polygon; ++other)
    if (!faces_touch(face, other)) return other;
  return std::nullopt;
}

int Shape::face_near(const Point& point) const {
  const auto gap = [&](int face) { return norm(face_quadrature(face, 1)[0].position - point); };
  int nearest = 0;
  for (int face = 1; face < face_count(); ++face)
    if (gap(face) < gap(nearest)) nearest = face;
  return nearest;
}

std::vector<FacePoint> Shape::face_planes() const {
  const Shape straight{type, corners};
  std::vector<FacePoint> planes(face_corners(type, static_cast<int>(corners.size())).size());
  double orientation = 0;
  for (int face = 0; face < std::ssize(planes); ++face) {
    planes[face] = straight.face_quadrature(face, 1)[0];
    orientation += dot(planes[face].position - corners[0], planes[face].area);
  }
  std::erase_if(planes, [](const FacePoint& plane) { return norm(plane.area) == 0; });
  for (FacePoint& plane : planes)
    plane.area = plane.area / std::copysign(norm(plane.area), orientation);
  return planes;
}

std::vector<double> Shape::face_hits(const Point& from, const Point& along) const {
  std::vector<double> hits;
  const auto faces = std::ssize(face_corners(type, static_cast<int>(corners.size())));
  for (int face = 0; face < faces; ++face) {
    const CubeMap cube = face_map(*this, face);
    for (const double s : {-0.4, 0.0, 0.4})  // A line may pass through a curved face twice.
      if (const auto t = cube.meets(from, along, {s, s, 0})) hits.push_back(*t);
  }
  return hits;
}

double Shape::volume() const {
  double sum = 0;
  for (const VolumePoint& point : quadrature(2)) sum += point.weight;
  return sum;
}

double Shape::depth(int face) const {
  if (!curves.empty()) return straightened().depth(face);  // Its centroid may lie outside.
  const int count = face_count();
  double surface = 0;
  for (int other = 0; other < count; ++other) surface += norm(face_quadrature(other, 1)[0].area);
  const auto [middle, area] = face_quadrature(face, 1)[0];
  const double size = volume();
  return std::clamp(dot(middle - centroid(), area) / norm(area), size / surface, size / norm(area));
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

bool Shape::corners_meet(double distance) const {
  for (std::size_t i = 0; i < corners.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      if (!(norm(corners[i] - corners[j]) > distance)) return true;
  return false;
}

bool Shape::contains(const Point& point) const {
  const double size = diameter();
  if (norm(point - corners[0]) > (curves.empty() ? 1.01 : 1.5) * size) return false;
  // A point on a curved wall may lie beyond the polynomial that stands for the wall.
  if (!curves.empty())
    return std::ranges::any_of(
        cubes_of(*this), [&](const CubeMap& cube) { return cube.reaches(point, 1e-5 * size); });
  for (int face = 0; face < std::ssize(face_corners(type, static_cast<int>(corners.size())));
       ++face) {
    const FacePoint middle = face_quadrature(face, 1)[0];
    if (dot(point - middle.position, middle.area) > 1e-9 * size * norm(middle.area)) return false;
  }
  return true;
}

std::string to_text(const Point& point, int dimension) {
  return fmt::format("({:.6g})", fmt::join(std::span(point.data(), dimension), ", "));
}

}  // namespace rankine
