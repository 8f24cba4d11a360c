#include "space/box/gradients.hpp"

namespace rankine {
namespace {

/// A derivative, as weights of the cells from `first` on. The better ones come first.
struct Rule {
  int first;
  std::vector<double> weights;
};
const std::array<Rule, 8> rules{{{-3, {-1.0 / 60, 0.15, -0.75, 0, 0.75, -0.15, 1.0 / 60}},
                                 {-2, {1.0 / 12, -2.0 / 3, 0, 2.0 / 3, -1.0 / 12}},
                                 {-1, {-0.5, 0, 0.5}},
                                 {0, {-1.5, 2, -0.5}},
                                 {-2, {0.5, -2, 1.5}},
                                 {0, {-1, 1}},
                                 {-1, {-1, 1}},
                                 {0, {}}}};

}  // namespace

BoxGradients::BoxGradients(const BoxMesh& box, const BoxField& field, const Boundaries& boundaries,
                           int reach)
    : box_(box), field_(field) {
  for (int cell = 0; cell < box.owned; ++cell) {
    const Index3 index = box.index(cell);
    Rules& chosen = rules_.emplace_back();
    for (int k = 0; k < box.dimension; ++k) chosen[k] = rule_for(index, k, boundaries, reach);
    if (box.uniform && cell > 0) continue;
    const auto centre = [&](int axis, int step) {
      const Index3 other = shifted(index, axis, step);
      return box.geometry.has_stretched_points() ? box.geometry.quadrature(other, 1)[0].position
                                                 : box.geometry.shape(other).centroid();
    };
    std::array<Point, 3> along{Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}};
    for (int k = 0; k < box.dimension; ++k) {
      const Rule& rule = rules[chosen[k]];
      if (box.uniform || rule.weights.empty()) {
        along[k] = box.uniform ? box.geometry.spacing[k] * along[k] : centre(k, 1) - centre(k, 0);
        continue;
      }
      along[k] = {};
      for (int j = 0; j < std::ssize(rule.weights); ++j)
        along[k] += rule.weights[j] * (centre(k, rule.first + j) - centre(k, 0));
    }
    const double volume = dot(cross(along[0], along[1]), along[2]);
    metrics_.push_back({cross(along[1], along[2]) / volume, cross(along[2], along[0]) / volume,
                        cross(along[0], along[1]) / volume});
  }
}

std::uint8_t BoxGradients::rule_for(const Index3& index, int axis, const Boundaries& boundaries,
                                    int reach) const {
  const auto usable = [&](int sign) {
    int count = 0;
    while (count < reach && box_.row(shifted(index, axis, sign * (count + 1))) >= 0) ++count;
    const Index3 ghost = shifted(index, axis, sign * (count + 1));
    if (count == reach || !box_.uniform || box_.geometry.solid(ghost)) return count;
    const Point foot =
        box_.geometry.face_quadrature(shifted(ghost, axis, sign < 0 ? 1 : 0), axis, 1)[0].position;
    const Boundary* boundary = boundaries.find(2 * axis + (sign < 0 ? 0 : 1), foot);
    return boundary != nullptr && boundary->condition->holds.closed() ? reach : count;
  };
  const int below = usable(-1), above = usable(1);
  return std::ranges::find_if(rules,
                              [&](const Rule& rule) {
                                return -rule.first <= below &&
                                       rule.first + std::ssize(rule.weights) <= above + 1;
                              }) -
         rules.begin();
}

void BoxGradients::operator()(int components, Point* slopes) const {
  for (int cell = 0; cell < box_.owned; ++cell, slopes += components) {
    const PackSource state = field_.at(field_.layout.slot(box_.index(cell)));
    std::fill_n(slopes, components, Point{});
    for (int k = 0; k < box_.dimension; ++k) {
      const Rule& rule = rules[rules_[cell][k]];
      for (int v = 0; v < components; ++v) {
        const double* own = state.at(v);
        double sum = 0;
        for (int j = 0; j < std::ssize(rule.weights); ++j)
          sum += rule.weights[j] * (own[(rule.first + j) * field_.layout.stride[k]] - *own);
        slopes[v] += sum * metrics_[box_.uniform ? 0 : cell][k];
      }
    }
  }
}

}  // namespace rankine
