#include "mesh/geometry/cube_map.hpp"
#include <algorithm>
#include <bit>

namespace rankine {
namespace {

/// A collapsed or curved cube has no tangents on its rim.
constexpr double rim = 0.5 - 1e-10;

}  // namespace

CubeMap::CubeMap(const Shape& shape, int dimension, std::initializer_list<int> order)
    : dimension_(dimension) {
  std::ranges::transform(order, corners_.begin(), [&](int i) { return shape.corners[i]; });
  const auto repeats = [&](std::size_t i) {
    return i < order.size() && order.begin()[i - 1] == order.begin()[i];
  };
  // A curved cell keeps the volume that it had in released checkpoints, which are checked by it.
  const bool is_curved_cell = !shape.curves.empty() && dimension == dimension_of(shape.type);
  if (repeats(3) && !is_curved_cell)
    collapse_ = repeats(5) ? Collapse::tetrahedron : Collapse::triangle;
  if (shape.curves.empty()) return;
  const auto bits = [&](int corner) {
    unsigned set = 0;
    for (unsigned c = 0; c < order.size(); ++c) set |= order.begin()[c] == corner ? 1U << c : 0;
    return set;
  };
  std::vector<std::vector<int>> triangles;
  if (dimension_of(shape.type) == 3)
    triangles = face_corners(shape.type, static_cast<int>(shape.corners.size()));
  std::erase_if(triangles, [](const auto& face) { return face.size() != 3; });
  const bool is_triangle = dimension == 2 && std::ranges::any_of(order, [&](int corner) {
                             return std::popcount(bits(corner)) > 1;
                           });
  for (const Curve& curve : shape.curves) {
    Edge edge{.bend = &curve.bend, .from = bits(curve.from), .to = bits(curve.to), .simplex = 0};
    if (edge.from == 0 || edge.to == 0) continue;
    edge.simplex = is_triangle ? 0xfU : edge.from | edge.to;
    for (const std::vector<int>& face : triangles)
      if (std::ranges::count(face, curve.from) + std::ranges::count(face, curve.to) == 2)
        for (const int corner : face) edge.simplex |= bits(corner);
    edges_.push_back(edge);
  }
}

CubeMap::Image CubeMap::operator()(const Point& s) const {
  std::array<Point, 8> value = corners_;
  std::array<std::array<Point, 4>, 3> tangent;
  for (int axis = 0; axis < dimension_; ++axis) {
    const auto between = [&](const Point& a, const Point& b) {
      return 0.5 * (a + b) + s[axis] * (b - a);
    };
    for (int i = 0; i < 1 << (dimension_ - 1 - axis); ++i) {
      for (int done = 0; done < axis; ++done)
        tangent[done][i] = between(tangent[done][2 * i], tangent[done][2 * i + 1]);
      tangent[axis][i] = value[2 * i + 1] - value[2 * i];
      value[i] = between(value[2 * i], value[2 * i + 1]);
    }
  }
  Image image{value[0], {Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}}};
  for (int axis = 0; axis < dimension_; ++axis) image.tangents[axis] = tangent[axis][0];
  if (curved()) add_bends(s, image);
  return image;
}

/// With a and b the multilinear weights of an edge's ends, and w that of its simplex, the edge adds
/// a b / w times its polynomial at (b - a) / w. That is linear blending across a quadrilateral, and
/// a polynomial on a triangle. On each face it depends on that face's own edges alone.
void CubeMap::add_bends(const Point& s, Image& image) const {
  using Linear = std::array<double, 4>;  // a value, then its slope along each axis
  std::array<Linear, 8> weights{{{1, 0, 0, 0}}};
  for (int k = 0; k < dimension_; ++k)
    for (int c = 0; c < 1 << k; ++c) {
      const Linear before = weights[c];
      Linear &lower = weights[c], &upper = weights[c + (1 << k)];
      for (int i = 0; i < 4; ++i) {
        lower[i] = (0.5 - s[k]) * before[i];
        upper[i] = (0.5 + s[k]) * before[i];
      }
      lower[1 + k] = -before[0];
      upper[1 + k] = before[0];
    }
  const auto sum = [&](unsigned set) {
    Linear total{};
    for (; set != 0; set &= set - 1)
      for (int i = 0; i < 4; ++i) total[i] += weights[std::countr_zero(set)][i];
    return total;
  };
  for (const Edge& edge : edges_) {
    const Linear a = sum(edge.from), b = sum(edge.to), w = sum(edge.simplex);
    const double inverse = 1 / w[0], factor = a[0] * b[0] * inverse, t = (b[0] - a[0]) * inverse;
    const auto& c = edge.bend->coefficients;
    const Point value = c[0] + t * (c[1] + t * (c[2] + t * c[3])),
                slope = c[1] + t * (2 * c[2] + 3 * t * c[3]);
    image.position += factor * value;
    for (int k = 1; k <= dimension_; ++k)
      image.tangents[k - 1] += inverse * (a[k] * b[0] + a[0] * b[k] - factor * w[k]) * value +
                               inverse * factor * (b[k] - a[k] - t * w[k]) * slope;
  }
}

bool CubeMap::reaches(const Point& point, double tolerance) const {
  Point s{};
  for (int iteration = 0; iteration < 40; ++iteration) {
    const Image image = (*this)(s);
    const Point miss = point - image.position;
    if (norm(miss) <= tolerance) return true;
    for (int k = 0; k < dimension_; ++k) {  // Cramer's rule
      Image replaced = image;
      replaced.tangents[k] = miss;
      s[k] = std::clamp(s[k] + std::clamp(replaced.jacobian() / image.jacobian(), -0.3, 0.3), -rim,
                        rim);
    }
  }
  return false;
}

/// Newton's method. The map is all but linear along each axis, so a few iterations serve.
Point CubeMap::preimage(const Point& point) const {
  Point s{};
  for (int iteration = 0; iteration < 10; ++iteration) {
    const Image image = (*this)(s);
    for (int k = 0; k < dimension_; ++k) {
      Image replaced = image;
      replaced.tangents[k] = point - image.position;
      s[k] = std::clamp(s[k] + replaced.jacobian() / image.jacobian(), -rim, rim);
    }
  }
  return s;
}

std::optional<double> CubeMap::meets(const Point& from, const Point& along, Point s) const {
  for (int iteration = 0; iteration < 20; ++iteration) {
    Image image = (*this)(s);
    const double size = norm(image.tangents[0]) + (dimension_ == 2 ? norm(image.tangents[1]) : 0);
    const Point miss = from - image.position;
    if (norm(cross(miss, along)) <= 1e-8 * size * norm(along))
      return -dot(miss, along) / dot(along, along);
    image.tangents[dimension_] = along;
    if (image.jacobian() == 0) break;
    for (int k = 0; k < dimension_; ++k) {
      Image replaced = image;
      replaced.tangents[k] = miss;
      s[k] = std::clamp(s[k] + replaced.jacobian() / image.jacobian(), -rim, rim);
    }
  }
  return std::nullopt;
}

}  // namespace rankine
