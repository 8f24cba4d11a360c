#pragma once

#include <petscts.h>

#include "time/options.hpp"

namespace rankine {

/// How many stages a step holds in memory at once.
int stored_stages(Integrator integrator);

/// Gives `ts` the integrator's Butcher tableau.
void choose_tableau(TS ts, Integrator integrator);

}  // namespace rankine
