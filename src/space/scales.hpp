#pragma once

#include "space/discretization.hpp"

namespace rankine {

/// Finds the scales from the initial state and the boundary data up to `end_time`. It uses least
/// and greatest values alone, which no partition changes. Collective.
Scales find_scales(Discretization& space, const double* initial, double end_time);

}  // namespace rankine
