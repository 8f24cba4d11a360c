#pragma once

#include "space/discretization.hpp"

namespace rankine {

/// Throws RunError, with the key and the place, if the velocity field or a term's formula
/// has no value somewhere at that time and state. It is slow, and meant for after a
/// failure. Collective.
void check_formulas(const Discretization& space, double t, const double* state);

}  // namespace rankine
