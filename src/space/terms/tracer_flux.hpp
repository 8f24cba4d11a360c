#pragma once

// A tracer's flux is that of mass times its upwind amount per mass (Larrouturou 1991). So a uniform
// tracer stays uniform, whatever the Riemann solver.

#include "rankine/space/law.hpp"

namespace rankine {

/// Adds their fluxes to those that the law has written.
void carry_tracers(const StateLayout& layout, const FacePoints& points, const PackTarget& fluxes);

/// As FaceFlux::derivatives, for all components.
void derivatives_with_tracers(const Law& law, const FluxSettings& settings, const FacePoints& point,
                              Pack* slopes);

}  // namespace rankine
