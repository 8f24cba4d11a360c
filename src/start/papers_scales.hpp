#pragma once

#include "space/discretization.hpp"

namespace rankine {

/// It uses least and greatest values alone, which no partition changes. Collective.
Scales find_scales(Discretization& space, const double* initial);

}  // namespace rankine
