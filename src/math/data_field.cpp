#include "math/data_field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "rankine/math/number.hpp"

namespace rankine {
namespace {

/// Files often give their coordinates to six digits.
bool covers(std::span<const double> nodes, double x) {
  if (nodes.empty()) return true;
  const double slack = 1e-5 * (nodes.back() - nodes.front());
  return x >= nodes.front() - slack && x <= nodes.back() + slack;
}

double minmod(double a, double b) { return a * b <= 0 ? 0 : abs(a) < abs(b) ? a : b; }

/// Interpolation along one axis, at one place.
class Interpolant {
 public:
  Interpolant() = default;
  Interpolant(std::span<const double> nodes, double x)
      : nodes_(nodes), x_(std::clamp(x, nodes.front(), nodes.back())) {
    below_ =
        std::min(std::ranges::upper_bound(nodes, x_) - nodes.begin(), std::ssize(nodes) - 1) - 1;
    const auto [first, end] = around(4);
    for (std::ptrdiff_t j = first; j < end; ++j) {
      double above = 1, below = 1;
      for (std::ptrdiff_t k = first; k < end; ++k) {
        if (k == j) continue;
        above *= (x_ - nodes[k]) / (nodes[end - 1] - nodes[first]);
        below *= (nodes[j] - nodes[k]) / (nodes[end - 1] - nodes[first]);
      }
      lagrange_[j - first] = above / below;
    }
  }

  /// The cubic through four nodes, kept between the values at the two nearest. Only a crest that
  /// the data resolve may go beyond those. value(j) is that at node j.
  template <class Value>
  double operator()(const Value& value) const {
    const auto [first, end] = around(4);
    std::array<double, 4> data{};
    for (std::ptrdiff_t j = first; j < end; ++j) data[j - first] = value(j);
    const double base = data[below_ - first], rise = data[below_ + 1 - first] - base;
    double cubic = 0;
    for (std::ptrdiff_t j = 0; j < end - first; ++j) cubic += lagrange_[j] * (data[j] - base);
    if (cubic >= min(0.0, rise) && cubic <= max(0.0, rise)) return base + cubic;

    const double from = x_ - nodes_[below_], to = x_ - nodes_[below_ + 1];
    const double crest = rise * from / (from - to) + 2 * resolved_curvature(value) * from * to;
    return base + std::clamp(cubic, std::min({0.0, rise, crest}), std::max({0.0, rise, crest}));
  }

 private:
  /// The first and the end of up to that many nodes about the place.
  std::array<std::ptrdiff_t, 2> around(std::ptrdiff_t count) const {
    count = std::min(count, std::ssize(nodes_));
    const auto first =
        std::clamp<std::ptrdiff_t>(below_ + 1 - count / 2, 0, std::ssize(nodes_) - count);
    return {first, first + count};
  }

  /// The least of the second divided differences on six nodes, or zero unless each is within a
  /// factor of four of the next: Suresh and Huynh (1997), (2.27).
  template <class Value>
  double resolved_curvature(const Value& value) const {
    const auto [first, end] = around(6);
    std::array<double, 6> table{};
    for (std::ptrdiff_t j = first; j < end; ++j) table[j - first] = value(j);
    for (const int level : {1, 2})
      for (std::ptrdiff_t j = first; j + level < end; ++j)
        table[j - first] =
            (table[j + 1 - first] - table[j - first]) / (nodes_[j + level] - nodes_[j]);
    double least = end - first < 4 ? 0 : table[0];
    for (std::ptrdiff_t j = 1; j + 2 < end - first; ++j)
      least = minmod(minmod(least, table[j]),
                     minmod(4 * table[j] - table[j - 1], 4 * table[j - 1] - table[j]));
    return least;
  }

  std::span<const double> nodes_;
  double x_ = 0;
  std::ptrdiff_t below_ = 0;  ///< the node at which the place's interval starts
  std::array<double, 4> lagrange_{};
};

/// One axis after another. `row` counts the lines of that axis.
template <int Axis>
double interpolated(const DataField& field, const std::array<Interpolant, 4>& along,
                    std::ptrdiff_t row) {
  if constexpr (Axis < 0) {
    return field.values[row];
  } else {
    const std::ptrdiff_t count = std::ssize(field.nodes[Axis]);
    if (count == 0) return interpolated<Axis - 1>(field, along, row);
    return along[Axis](
        [&](std::ptrdiff_t j) { return interpolated<Axis - 1>(field, along, row * count + j); });
  }
}

}  // namespace

double DataField::at(const Place& place) const {
  std::array<Interpolant, 4> along;
  for (int k = 0; k < 4; ++k) {
    if (!covers(nodes[k], place[k])) return NAN;
    if (!nodes[k].empty()) along[k] = {nodes[k], place[k]};
  }
  return interpolated<3>(*this, along, 0);
}

std::string DataField::lack_at(const Place& place) const {
  for (int k = 0; k < 4; ++k)
    if (!covers(nodes[k], place[k]))
      return fmt::format(
          "{0} = {1:.7g} is outside the data of \"{2}\" in {3}, whose {0} runs from "
          "{4:.7g} to {5:.7g}",
          "xyzt"[k], place[k], name, file, nodes[k].front(), nodes[k].back());
  return "";
}

}  // namespace rankine
