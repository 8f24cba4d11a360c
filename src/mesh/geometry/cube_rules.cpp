#include "mesh/geometry/cube_rules.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "rankine/math/quadrature.hpp"

namespace rankine {
namespace {

constexpr int most_symmetric_count = 4;

/// Barycentric points, with weights that sum to one.
template <int Corners>
struct SimplexRule {
  using Barycentric = std::array<double, Corners>;
  std::vector<std::pair<Barycentric, double>> points;

  /// Adds a point in each order of its coordinates.
  SimplexRule& orbit(Barycentric point, double weight) {
    std::ranges::sort(point);
    for (bool more = true; more; more = std::ranges::next_permutation(point).found)
      points.emplace_back(point, weight);
    return *this;
  }
  /// Those on the lines from the centroid to the corners.
  SimplexRule& medians(double near, double weight) {
    Barycentric point;
    point.fill(near);
    point[0] = 1 - (Corners - 1) * near;
    return orbit(point, weight);
  }
  SimplexRule& centroid(double weight, int copies = 1) {
    Barycentric point;
    point.fill(1.0 / Corners);
    points.insert(points.end(), copies, {point, weight / copies});
    return *this;
  }
};

/// Of degree 1, 2, 5 (Radon 1948) and 8 (Dunavant 1985).
SimplexRule<3> triangle_rule(int count) {
  SimplexRule<3> rule;
  const double root = std::sqrt(15.0);
  if (count == 1) return rule.centroid(1);
  if (count == 2) return rule.centroid(0.25).medians((1 - 1 / std::sqrt(3.0)) / 3, 0.25);
  if (count == 3)
    return rule.centroid(0.225, 3)
        .medians((6 - root) / 21, (155 - root) / 1200)
        .medians((6 + root) / 21, (155 + root) / 1200);
  return rule.centroid(0.14431560767778717)
      .medians(0.45929258829272316, 0.095091634267284625)
      .medians(0.17056930775176021, 0.10321737053471825)
      .medians(0.050547228317030975, 0.032458497623198080)
      .orbit({0.0083947774099576053, 0.26311282963463811, 0.72849239295540428},
             0.027230314174434994);
}

/// Of degree 1, 2 and 5 (Walkington 2000). The last samples a jump more finely: it takes Radon's
/// rule on layers parallel to each face.
SimplexRule<4> tetrahedron_rule(int count) {
  SimplexRule<4> rule;
  if (count == 1) return rule.centroid(1);
  if (count == 2) return rule.medians((5 - std::sqrt(5.0)) / 20, 0.25);
  constexpr double edge = 0.045503704125649649;
  if (count == 3)
    return rule.medians(0.31088591926330061, 0.11268792571801585)
        .medians(0.092735250310891226, 0.073493043116361950)
        .orbit({edge, edge, 0.5 - edge, 0.5 - edge}, 0.042546020777081466);
  const GaussRule& layers = gauss_rule(count);
  for (int layer = 0; layer < count; ++layer)
    for (const auto& [on_face, weight] : triangle_rule(3).points)
      for (int face = 0; face < 4; ++face) {
        const double r = 0.5 + layers.nodes[layer];
        std::array<double, 4> point;
        point.fill((1 - r) / 4);
        for (int k = 0; k < 3; ++k) point[(face + k) % 4] += r * on_face[k];
        rule.points.emplace_back(point, 0.75 * r * r * layers.weights[layer] * weight);
      }
  return rule;
}

/// On the square that collapses onto the triangle.
std::vector<VolumePoint> on_square(const SimplexRule<3>& rule) {
  std::vector<VolumePoint> points;
  points.reserve(rule.points.size());
  for (const auto& [b, weight] : rule.points)
    points.push_back({{b[1] / (b[0] + b[1]) - 0.5, b[2] - 0.5, 0}, weight / (2 * (1 - b[2]))});
  return points;
}

std::vector<VolumePoint> make_rule(int dimension, Collapse collapse, int count) {
  if (count > most_symmetric_count) collapse = Collapse::none;
  std::vector<VolumePoint> points;
  if (collapse == Collapse::tetrahedron) {
    for (const auto& [b, weight] : tetrahedron_rule(count).points)
      points.push_back({{b[1] / (b[0] + b[1]) - 0.5, b[2] / (1 - b[3]) - 0.5, b[3] - 0.5},
                        weight / (6 * (1 - b[3]) * (b[0] + b[1]))});
    return points;
  }
  if (collapse == Collapse::triangle)
    points = on_square(triangle_rule(count));
  else
    points.push_back({{}, 1});
  const GaussRule& line = gauss_rule(count);
  for (int axis = collapse == Collapse::triangle ? 2 : 0; axis < dimension; ++axis) {
    const std::vector<VolumePoint> layer = std::exchange(points, {});
    for (int node = 0; node < count; ++node)
      for (VolumePoint point : layer) {
        point.position[axis] = line.nodes[node];
        point.weight *= line.weights[node];
        points.push_back(point);
      }
  }
  return points;
}

}  // namespace

std::span<const VolumePoint> six_point_rule() {
  static const std::vector<VolumePoint> rule =
      on_square(SimplexRule<3>()
                    .medians(0.44594849091596489, 0.22338158967801147)
                    .medians(0.091576213509770743, 0.10995174365532187));
  return rule;
}

std::span<const VolumePoint> cube_rule(int dimension, Collapse collapse, int count) {
  static std::map<std::tuple<int, Collapse, int>, std::vector<VolumePoint>> rules;
  std::vector<VolumePoint>& rule = rules[{dimension, collapse, count}];
  if (rule.empty()) rule = make_rule(dimension, collapse, count);
  return rule;
}

}  // namespace rankine
