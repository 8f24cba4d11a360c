#pragma once

#include <deque>
#include <optional>
#include "math/expression.hpp"
#include "math/formula.hpp"
#include "rankine/math/pack.hpp"

namespace rankine {

/// The case's `equation.velocity` along the normals at some points, in the order that their user
/// reads them. Without such a field it holds nothing.
class NormalVelocity {
 public:
  explicit NormalVelocity(const Formula& velocity) : velocity_(velocity) {}

  /// What it keeps for each point.
  static double bytes_per_point(const Formula& velocity) {
    return !velocity ? 0 : sizeof(double) + (velocity.uses_time ? 7 * sizeof(double) : 0);
  }

  explicit operator bool() const { return static_cast<bool>(velocity_); }

  /// Places that are never set hold zero.
  void resize(std::size_t places) {
    if (velocity_) values_.resize(places);
  }
  /// `normal` has that length, so a face's area vector serves.
  void set(std::size_t place, const Point& position, const Point& normal, double length = 1);
  void update(double t);

  /// Null without a field.
  const double* at(std::size_t place) const { return velocity_ ? &values_[place] : nullptr; }

 private:
  /// A block of points of a field that depends on time.
  struct Block {
    int count = 0;
    std::array<std::size_t, ExpressionTable::block_size> places;
    std::array<std::array<double, ExpressionTable::block_size>, 3> normals;
  };

  void close_block();

  const Formula& velocity_;
  AlignedVector<double> values_;
  std::optional<ExpressionTable> table_;
  std::deque<Block> blocks_;
  std::vector<Point> positions_;  ///< of the last block, until it is closed
  double time_ = 0;
};

}  // namespace rankine
