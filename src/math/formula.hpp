#pragma once

#include <functional>
#include <string>
#include <vector>

#include <memory>
#include "rankine/math/point.hpp"

namespace rankine {

class ExpressionGraph;

/// One or more of the user's formulas, evaluated together.
struct Formula {
  /// `fields` are the primitive fields, for the formulas that may use them.
  std::function<void(const Point& x, double t, const double* fields, double* values)> evaluate;
  bool uses_time = false;
  bool uses_fields = false;
  std::array<bool, 3> uses_axis{};
  std::vector<std::string> origins;  ///< file, line and key of each value, for messages
  /// The same formulas, for many points at once. Null if they use fields.
  std::shared_ptr<const ExpressionGraph> graph{};
  bool is_rational = false;  ///< what varies in them takes only + - * / and brackets

  explicit operator bool() const { return static_cast<bool>(evaluate); }

  bool uses_position() const { return uses_axis[0] || uses_axis[1] || uses_axis[2]; }

  double scalar(const Point& x, double t = 0) const {
    double value = 0;
    evaluate(x, t, nullptr, &value);
    return value;
  }
  Point vector(const Point& x, double t = 0) const {
    Point value{};
    evaluate(x, t, nullptr, value.data());
    return value;
  }
};

}  // namespace rankine
