#pragma once

#include "rankine/math/number.hpp"

namespace rankine {

/// A value with its derivative along one direction: formulas differentiate themselves.
template <class T>
struct Dual {
  T value;
  T slope;

  Dual() = default;
  Dual(double constant) : value(constant), slope(0.0) {}  // NOLINT: constants mix into formulas
  Dual(const T& x, const T& dx) : value(x), slope(dx) {}

  friend Dual operator-(const Dual& a) { return {-a.value, -a.slope}; }
  friend Dual operator+(const Dual& a, const Dual& b) {
    return {a.value + b.value, a.slope + b.slope};
  }
  friend Dual operator-(const Dual& a, const Dual& b) {
    return {a.value - b.value, a.slope - b.slope};
  }
  friend Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value, madd(a.slope, b.value, a.value * b.slope)};
  }
  friend Dual operator/(const Dual& a, const Dual& b) {
    T inverse = 1.0 / b.value;
    T ratio = a.value * inverse;
    return {ratio, (a.slope - ratio * b.slope) * inverse};
  }
  friend auto operator<(const Dual& a, const Dual& b) { return a.value < b.value; }
  friend auto operator>(const Dual& a, const Dual& b) { return a.value > b.value; }
  friend auto operator<=(const Dual& a, const Dual& b) { return a.value <= b.value; }
  friend auto operator>=(const Dual& a, const Dual& b) { return a.value >= b.value; }

  using Condition = decltype(T() < T());
  friend Dual select(const Condition& condition, const Dual& yes, const Dual& no) {
    return {select(condition, yes.value, no.value), select(condition, yes.slope, no.slope)};
  }
  friend Dual min(const Dual& a, const Dual& b) { return select(a < b, a, b); }
  friend Dual max(const Dual& a, const Dual& b) { return select(a > b, a, b); }
  friend Dual abs(const Dual& a) { return select(a < 0.0, -a, a); }
  friend Dual sqrt(const Dual& a) {
    T root = sqrt(a.value);
    return {root, 0.5 * a.slope / root};
  }
};

}  // namespace rankine
