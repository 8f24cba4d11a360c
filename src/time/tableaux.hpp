#pragma once

#include <petscts.h>

#include "time/options.hpp"

namespace rankine {

int stage_count(Integrator integrator);

/// Gives `ts` the integrator's Butcher tableau.
void choose_tableau(TS ts, Integrator integrator);

}  // namespace rankine
