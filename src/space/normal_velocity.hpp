#pragma once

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
    return !velocity ? 0 : sizeof(double) + (velocity.uses_time ? sizeof(Moving) : 0);
  }

  explicit operator bool() const { return static_cast<bool>(velocity_); }

  /// Places that are never set hold zero.
  void resize(std::size_t places) {
    if (velocity_) values_.resize(places);
  }
  /// `normal` has that length, so a face's area vector serves.
  void set(std::size_t place, const Point& position, const Point& normal, double length = 1) {
    if (!velocity_) return;
    const Moving point{place, position, normal, length};
    evaluate(point, time_);
    if (velocity_.uses_time) moving_.push_back(point);
  }
  void update(double t) {
    if (t == time_) return;
    time_ = t;
    for (const Moving& point : moving_) evaluate(point, t);
  }

  /// Null without a field.
  const double* at(std::size_t place) const { return velocity_ ? &values_[place] : nullptr; }

 private:
  struct Moving {
    std::size_t place;
    Point position, normal;
    double length;
  };

  void evaluate(const Moving& point, double t) {
    values_[point.place] = dot(velocity_.vector(point.position, t), point.normal) / point.length;
  }

  const Formula& velocity_;
  AlignedVector<double> values_;
  std::vector<Moving> moving_;
  double time_ = 0;
};

}  // namespace rankine
