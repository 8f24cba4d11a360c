#pragma once

#include "case/case.hpp"

namespace rankine {

/// The peak memory of a run, in bytes over all ranks, from the case alone. Collective.
double estimate_memory(const Case& setup);

/// Throws InputError if the mesh is beyond the memory or PETSc's index range. Collective.
void check_size(const Case& setup);

/// The most that the ranks have held so far, summed. Collective.
double peak_memory();

std::string bytes_text(double bytes);

}  // namespace rankine
