#pragma once

#include "rankine/math/number.hpp"

namespace rankine {

/// Internal: two numbers worked on in step. A formula that is one long chain of dependent
/// operations keeps the CPU waiting; on twins, the other chain fills the gaps.
template <class T>
struct Twin {
  T first, second;

  Twin() = default;
  Twin(double both) : first(both), second(both) {}  // NOLINT: constants mix into formulas
  Twin(const T& a, const T& b) : first(a), second(b) {}

  friend Twin operator-(const Twin& a) { return {-a.first, -a.second}; }
  friend Twin operator+(const Twin& a, const Twin& b) {
    return {a.first + b.first, a.second + b.second};
  }
  friend Twin operator-(const Twin& a, const Twin& b) {
    return {a.first - b.first, a.second - b.second};
  }
  friend Twin operator*(const Twin& a, const Twin& b) {
    return {a.first * b.first, a.second * b.second};
  }
  friend Twin operator/(const Twin& a, const Twin& b) {
    return {a.first / b.first, a.second / b.second};
  }
  friend Twin sqrt(const Twin& a) { return {sqrt(a.first), sqrt(a.second)}; }
  friend Twin abs(const Twin& a) { return {abs(a.first), abs(a.second)}; }
  friend Twin madd(const Twin& a, const Twin& b, const Twin& c) {
    return {madd(a.first, b.first, c.first), madd(a.second, b.second, c.second)};
  }
  friend Twin min(const Twin& a, const Twin& b) {
    return {min(a.first, b.first), min(a.second, b.second)};
  }
  friend Twin max(const Twin& a, const Twin& b) {
    return {max(a.first, b.first), max(a.second, b.second)};
  }
  Twin& operator+=(const Twin& b) { return *this = *this + b; }
  Twin& operator-=(const Twin& b) { return *this = *this - b; }
  Twin& operator*=(const Twin& b) { return *this = *this * b; }
  Twin& operator/=(const Twin& b) { return *this = *this / b; }

  struct Condition {
    decltype(T() < T()) first, second;

    Condition operator!() const { return {!first, !second}; }
    Condition operator&(const Condition& b) const { return {first & b.first, second & b.second}; }
    Condition operator|(const Condition& b) const { return {first | b.first, second | b.second}; }
  };
  friend Condition operator<(const Twin& a, const Twin& b) {
    return {a.first < b.first, a.second < b.second};
  }
  friend Condition operator<=(const Twin& a, const Twin& b) {
    return {a.first <= b.first, a.second <= b.second};
  }
  friend Condition operator>(const Twin& a, const Twin& b) { return b < a; }
  friend Condition operator>=(const Twin& a, const Twin& b) { return b <= a; }
  friend Twin select(const Condition& holds, const Twin& yes, const Twin& no) {
    return {select(holds.first, yes.first, no.first), select(holds.second, yes.second, no.second)};
  }
};

}  // namespace rankine
