#pragma once

#include "measure/profile.hpp"

namespace rankine {

/// Adds y_plus, u_plus and u_van_driest to a profile along an axis that ends in a flat no-slip
/// wall. Each row takes the units of the nearer wall. The columns begin with the coordinate and the
/// means of the primitive components between two `times`. Collective.
void add_wall_units(const Discretization& space, int axis, const std::array<double, 2>& times,
                    NamedColumns& columns);

}  // namespace rankine
