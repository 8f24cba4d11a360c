#pragma once

#include <array>
#include <string>
#include <vector>

#include "rankine/math/point.hpp"

namespace rankine {

/// Values that a user gives on a grid in some of x, y, z and t.
struct DataField {
  std::string name, file;
  /// Each rises. It is empty if the values do not depend on that coordinate.
  std::array<std::vector<double>, 4> nodes;
  std::vector<double> values;  ///< with x fastest

  using Place = std::array<double, 4>;
  /// Of fourth order where the data are smooth, with no new extremum at a jump. NaN outside the
  /// grid.
  double at(const Place& place) const;
  /// Says that a place is outside the grid; empty if it is not.
  std::string lack_at(const Place& place) const;
};

}  // namespace rankine
