#pragma once

#include <petscts.h>

#include <complex>

#include "time/options.hpp"

namespace rankine {

/// How many stages a step holds in memory at once.
int stored_stages(Integrator integrator);

/// A step is a mean of forward Euler steps that are so many times as short; 1 if it is none.
double ssp_coefficient(Integrator integrator);

/// What one step multiplies u by, where du/dt = lambda u and z = lambda dt.
std::complex<double> amplification(Integrator integrator, std::complex<double> z);

/// Gives `ts` the integrator's Butcher tableau.
void choose_tableau(TS ts, Integrator integrator);

}  // namespace rankine
