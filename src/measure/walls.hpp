#pragma once

// What a turbulence model, or its user, needs to know of the no-slip walls.

#include "io/snapshot.hpp"
#include "space/discretization.hpp"

namespace rankine {

/// Those of output.fields that a problem has beside the derived ones.
std::vector<std::string> wall_field_names(const Problem& problem);
/// One of those, in the cells. Collective.
CellField wall_field(const Discretization& space, const std::string& name, const double* state);

/// The state on a wall beside an `inner` one. `foot` has the outward unit normal.
Components held_state(const Discretization& space, const BoundaryCondition& wall,
                      const FacePoint& foot, const Components& inner, double t);

/// Empty unless a model's first cells are too far from a wall. Collective.
std::string y_plus_warning(const Discretization& space, const double* state, double t);

}  // namespace rankine
