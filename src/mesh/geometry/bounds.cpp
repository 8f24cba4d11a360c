#include "mesh/geometry/bounds.hpp"

#include <algorithm>

#include "rankine/math/number.hpp"
#include "rankine/math/quadrature.hpp"

namespace rankine {
namespace {

constexpr std::size_t leaf_size = 8;

}  // namespace

Bounds Bounds::of(const Shape& shape) {
  Bounds box;
  for (const Point& corner : shape.corners) box.add(of(corner));
  // No edge bulges by more than a quarter of its coefficients, and a blended face adds its edges'.
  for (const Curve& curve : shape.curves)
    for (const Point& coefficient : curve.bend.coefficients)
      for (int k = 0; k < 3; ++k) {
        box.lower[k] -= std::abs(coefficient[k]) / 4;
        box.upper[k] += std::abs(coefficient[k]) / 4;
      }
  return box;
}

void Bounds::add(const Bounds& other) {
  for (int k = 0; k < 3; ++k) {
    lower[k] = std::min(lower[k], other.lower[k]);
    upper[k] = std::max(upper[k], other.upper[k]);
  }
}

Bounds Bounds::intersection(const Bounds& other) const {
  Bounds both;
  for (int k = 0; k < 3; ++k) {
    both.lower[k] = std::max(lower[k], other.lower[k]);
    both.upper[k] = std::min(upper[k], other.upper[k]);
  }
  return both;
}

bool Bounds::meets(const Bounds& other) const {
  for (int k = 0; k < 3; ++k)
    if (lower[k] > other.upper[k] || upper[k] < other.lower[k]) return false;
  return true;
}

double Bounds::distance_to(const Point& x) const {
  Point gap{};
  for (int k = 0; k < 3; ++k) gap[k] = std::max({lower[k] - x[k], x[k] - upper[k], 0.0});
  return norm(gap);
}

double Bounds::volume(int dimension) const {
  double product = 1;
  for (int k = 0; k < dimension; ++k) product *= std::max(0.0, upper[k] - lower[k]);
  return product;
}

bool Bounds::is_filled_by(const Shape& shape) const {
  const int dimension = dimension_of(shape.type);
  if (!shape.curves.empty() || std::ssize(shape.corners) != 1 << dimension) return false;
  for (const Point& x : shape.corners)
    for (int k = 0; k < dimension; ++k)
      if (std::min(x[k] - lower[k], upper[k] - x[k]) > 1e-9 * (upper[k] - lower[k])) return false;
  return true;
}

std::vector<VolumePoint> Bounds::samples(int dimension, int count) const {
  const GaussRule& rule = gauss_rule(count);
  std::vector<VolumePoint> points(integer_power(count, dimension), {(lower + upper) / 2, 1});
  for (int q = 0; q < std::ssize(points); ++q)
    for (int k = 0, rest = q; k < dimension; ++k, rest /= count) {
      points[q].position[k] += rule.nodes[rest % count] * (upper[k] - lower[k]);
      points[q].weight *= rule.weights[rest % count];
    }
  return points;
}

BoundsTree::BoundsTree(const std::vector<Bounds>& boxes) {
  items_.reserve(boxes.size());
  for (const Bounds& box : boxes) items_.push_back({box, static_cast<int>(items_.size())});
  split(0, items_);
}

void BoundsTree::split(std::size_t node, std::span<Item> items) {
  Bounds all, middles;
  for (const Item& item : items) {
    all.add(item.box);
    middles.add(Bounds::of(item.box.lower + item.box.upper));
  }
  if (nodes_.size() <= node) nodes_.resize(node + 1);
  nodes_[node] = all;
  if (items.size() <= leaf_size) return;
  const Point size = middles.upper - middles.lower;
  const auto axis = std::ranges::max_element(size) - size.begin();
  const std::size_t half = items.size() / 2;
  std::ranges::nth_element(items, items.subspan(half).begin(), {}, [&](const Item& item) {
    return item.box.lower[axis] + item.box.upper[axis];
  });
  split(2 * node + 1, items.first(half));
  split(2 * node + 2, items.subspan(half));
}

void BoundsTree::collect(std::size_t node, std::span<const Item> items, const Bounds& box,
                         std::vector<int>& found) const {
  if (!nodes_[node].meets(box)) return;
  if (items.size() > leaf_size) {
    collect(2 * node + 1, items.first(items.size() / 2), box, found);
    collect(2 * node + 2, items.subspan(items.size() / 2), box, found);
    return;
  }
  for (const Item& item : items)
    if (item.box.meets(box)) found.push_back(item.number);
}

double BoundsTree::least_in(std::size_t node, std::span<const Item> items, const Point& x,
                            double best, const Distance& distance) const {
  // The margin keeps rounding from making the answer depend on the shape of the tree.
  if (items.empty() || nodes_[node].distance_to(x) > (1 + 1e-6) * best) return best;
  if (items.size() <= leaf_size) {
    for (const Item& item : items) best = std::min(best, distance(item.number));
    return best;
  }
  const std::array halves{items.first(items.size() / 2), items.subspan(items.size() / 2)};
  const std::size_t first = 2 * node + 1,
                    nearer =
                        nodes_[first + 1].distance_to(x) < nodes_[first].distance_to(x) ? 1 : 0;
  for (const std::size_t half : {nearer, 1 - nearer})
    best = least_in(first + half, halves[half], x, best, distance);
  return best;
}

std::vector<int> BoundsTree::meeting(const Bounds& box) const {
  std::vector<int> found;
  collect(0, items_, box, found);
  std::ranges::sort(found);
  return found;
}

}  // namespace rankine
