#pragma once

#include <span>
#include <vector>

#include "rankine/math/point.hpp"

namespace rankine {

/// Recursive coordinate bisection (Berger and Bokhari 1987): the part of each of this rank's
/// points, so that all parts have equal `work`, or equal size without it. Collective.
std::vector<int> bisect_coordinates(std::span<const Point> points, std::span<const double> work,
                                    int parts);

}  // namespace rankine
