#pragma once

#include "case/case.hpp"

namespace rankine {

/// The state that initial.file gives this rank's cells. In `setup`, a folder gives way to its last
/// snapshot. Throws InputError. Collective.
std::vector<double> read_initial_file(Case& setup, const Mesh& mesh);

/// The primitive fields of a state's mean over the mesh. Collective.
Components mean_fields(const Physics& physics, const Mesh& mesh, const double* state);

}  // namespace rankine
