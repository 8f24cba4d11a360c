#pragma once

#include "case/case.hpp"
#include "start/stored_flow.hpp"

namespace rankine {

/// Averages the old cells' Profiles over this rank's cells, with the same bits on any rank count.
/// `flow` is this rank's slice. Throws InputError for a cell outside the old mesh. Collective.
std::vector<double> remap(StoredFlow flow, const Case& setup, const Mesh& mesh);

}  // namespace rankine
