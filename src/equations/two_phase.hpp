#pragma once

#include "rankine/equations/scalar.hpp"

namespace rankine {

/// Water of saturation u drives oil through a porous medium (Buckley and Leverett 1942). It has the
/// share f = u^2 / (u^2 + M (1 - u)^2) of a given total velocity, where M is its viscosity over the
/// oil's. Beyond [0, 1] f is level, so that all waves run with that velocity.
class TwoPhase : public ScalarLaw {
 public:
  /// f' has one peak, where u^2 (3 - 2 u) = M / (1 + M).
  explicit TwoPhase(double viscosity_ratio)
      : ratio_(viscosity_ratio),
        steepest_(0.5 - std::sin(std::asin((1 - ratio_) / (1 + ratio_)) / 3)),
        fastest_(slope(steepest_)) {}

  template <class T>
  State<T> flux(const State<T>& state, const Face<T>& face) const {
    T u = saturation(state[0]);
    return {face.normal_velocity() * square(u) / mobility(u)};
  }

  /// The flux is not convex, so the fastest wave may lie between the two states.
  template <class T>
  Speeds<T> speeds(const State<T>& left, const State<T>& right, const Face<T>& face) const {
    T from = saturation(min(left[0], right[0])), to = saturation(max(left[0], right[0]));
    T at_from = slope(from), at_to = slope(to);
    T slow = face.normal_velocity() * min(at_from, at_to);
    T fast = face.normal_velocity() *
             select((from < steepest_) & (to > steepest_), T(fastest_), max(at_from, at_to));
    return {min(slow, fast), max(slow, fast)};
  }

  /// Waves stand still at u = 0 and 1, yet a jump between them moves.
  template <class T>
  T step_speed(const State<T>& /*u*/, const Face<T>& face) const {
    return fastest_ * abs(face.normal_velocity());
  }

 private:
  template <class T>
  static T saturation(const T& u) {
    return min(max(u, T(0.0)), T(1.0));
  }
  template <class T>
  T mobility(const T& u) const {
    return square(u) + ratio_ * square(1.0 - u);
  }
  template <class T>
  T slope(const T& u) const {
    return 2 * ratio_ * u * (1.0 - u) / square(mobility(u));
  }

  double ratio_, steepest_, fastest_;
};

}  // namespace rankine
