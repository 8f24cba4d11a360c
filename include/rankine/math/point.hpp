#pragma once

#include <array>
#include <cmath>

namespace rankine {

/// A position or direction. Axes beyond the mesh's dimension hold zero.
struct Point : std::array<double, 3> {};

constexpr Point operator+(const Point& a, const Point& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
constexpr Point operator-(const Point& a, const Point& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
constexpr Point operator*(double s, const Point& a) { return {s * a[0], s * a[1], s * a[2]}; }
constexpr Point operator/(const Point& a, double s) { return {a[0] / s, a[1] / s, a[2] / s}; }
constexpr Point& operator+=(Point& a, const Point& b) { return a = a + b; }

constexpr double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
constexpr Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline double norm(const Point& a) { return std::sqrt(dot(a, a)); }

}  // namespace rankine
