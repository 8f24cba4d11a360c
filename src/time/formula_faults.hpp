#pragma once

#include "space/discretization.hpp"

namespace rankine {

/// The key and the place, if the velocity field or a term's formula has no value somewhere at that
/// time and state, and otherwise nothing. It is slow, and meant for after a failure. Collective.
std::string formula_fault(const Discretization& space, double t, const double* state);

}  // namespace rankine
