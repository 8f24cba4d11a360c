#pragma once

#include "space/problem.hpp"
#include "time/options.hpp"

namespace rankine {

/// By von Neumann's analysis of the linear scheme on a line, without diffusion: the greatest share
/// by which a wave grows while it crosses one cell. It is 0 if the integrator is stable at that
/// CFL.
double growth_per_cell(Integrator integrator, const SchemeOptions& scheme, double cfl);

/// Says what to do if that growth is enough to spoil a run. Empty otherwise.
std::string instability(Integrator integrator, const std::string& name, const SchemeOptions& scheme,
                        double cfl);

}  // namespace rankine
