#pragma once

#include "rankine/math/number.hpp"

namespace rankine {

/// Two numbers worked on in step. A formula that is one long chain of dependent operations keeps
/// the CPU waiting; on twins, the other chain fills the gaps.
template <class T>
struct Twin {
  T first, second;

  Twin() = default;
  Twin(double both) : first(both), second(both) {}  // NOLINT: constants mix into formulas
  Twin(const T& a, const T& b) : first(a), second(b) {}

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
};

}  // namespace rankine
