#pragma once

#include <functional>
#include <string>
#include <vector>

#include <memory>
#include "math/data_field.hpp"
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
  /// The same formulas, for many points at once. Null if they were put together in code.
  std::shared_ptr<const ExpressionGraph> graph{};
  std::size_t fields_read = 0;  ///< it uses no later field
  bool uses_parameters = false;
  std::vector<std::shared_ptr<const DataField>> data{};  ///< that it reads

  explicit operator bool() const { return static_cast<bool>(evaluate); }

  bool uses_position() const { return uses_axis[0] || uses_axis[1] || uses_axis[2]; }

  /// For the end of a message: the data that do not reach that place. Empty if all do.
  std::string lack_at(const Point& x, double t) const {
    for (const auto& field : data)
      if (const std::string lack = field->lack_at({x[0], x[1], x[2], t}); !lack.empty())
        return " (" + lack + ")";
    return "";
  }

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

/// The values of one formula, then those of another, which may be empty.
inline Formula operator+(const Formula& first, const Formula& second) {
  if (!second) return first;
  Formula both{.evaluate =
                   [first, second](const Point& x, double t, const double* fields, double* values) {
                     first.evaluate(x, t, fields, values);
                     second.evaluate(x, t, fields, values + first.origins.size());
                   },
               .uses_time = first.uses_time || second.uses_time,
               .uses_fields = first.uses_fields || second.uses_fields,
               .origins = first.origins,
               .data = first.data};
  both.data.insert(both.data.end(), second.data.begin(), second.data.end());
  for (int k = 0; k < 3; ++k) both.uses_axis[k] = first.uses_axis[k] || second.uses_axis[k];
  both.origins.insert(both.origins.end(), second.origins.begin(), second.origins.end());
  return both;
}

}  // namespace rankine
