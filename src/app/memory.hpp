#pragma once

#include "case/case.hpp"

namespace rankine {

/// The peak memory of a run, in bytes over all ranks, from the case alone. Collective.
double estimate_memory(const Case& setup);

/// Throws InputError if the mesh is beyond the memory or PETSc's index range. Collective.
void check_size(const Case& setup);

/// The most cells that a rank may take, over its even share. Collective.
double room_to_grow(const Case& setup);

/// The most that each rank has held so far, in rising order. Collective.
std::vector<std::int64_t> peak_memories();

std::string bytes_text(double bytes);

}  // namespace rankine
