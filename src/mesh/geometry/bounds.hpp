#pragma once

#include <functional>
#include <limits>

#include "mesh/geometry/shape.hpp"

namespace rankine {

/// A box along the axes.
struct Bounds {
  static constexpr double far = std::numeric_limits<double>::max();
  Point lower{far, far, far}, upper{-far, -far, -far};

  static Bounds of(const Point& x) { return {x, x}; }
  /// It holds the whole cell, curved or not.
  static Bounds of(const Shape& shape);

  void add(const Bounds& other);
  Point centre() const { return 0.5 * (lower + upper); }
  Bounds grown(double by) const { return {lower - Point{by, by, by}, upper + Point{by, by, by}}; }
  Bounds moved(const Point& by) const { return {lower + by, upper + by}; }
  Bounds intersection(const Bounds& other) const;
  bool meets(const Bounds& other) const;
  double distance_to(const Point& x) const;
  /// Zero if it is empty.
  double volume(int dimension) const;
  /// Whether the cell is this box, but for rounding.
  bool is_filled_by(const Shape& shape) const;
  /// Gauss points whose weights sum to one.
  std::vector<VolumePoint> samples(int dimension, int count) const;
};

/// Finds the boxes that meet a box.
class BoundsTree {
 public:
  explicit BoundsTree(const std::vector<Bounds>& boxes);

  /// In rising order.
  std::vector<int> meeting(const Bounds& box) const;
  /// The least distance(number) from x to what is in a box, or `reach` if that is less.
  using Distance = std::function<double(int)>;
  double least(const Point& x, double reach, const Distance& distance) const {
    return least_in(0, items_, x, reach, distance);
  }

 private:
  struct Item {
    Bounds box;
    int number;
  };
  void split(std::size_t node, std::span<Item> items);
  void collect(std::size_t node, std::span<const Item> items, const Bounds& box,
               std::vector<int>& found) const;
  double least_in(std::size_t node, std::span<const Item> items, const Point& x, double best,
                  const Distance& distance) const;

  std::vector<Item> items_;
  std::vector<Bounds> nodes_;  ///< node i has the children 2 i + 1 and 2 i + 2, with half each
};

}  // namespace rankine
