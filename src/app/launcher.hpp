#pragma once

// What the launcher's variables tell, whichever MPI it belongs to.

#include <string>

namespace rankine {

/// Whether this is the first of the processes that were started. It needs no MPI.
bool launched_first();

/// A message if several were started and MPI sees this one alone, so that each would run the whole
/// case. Otherwise nothing. Call once MPI has started.
std::string launcher_fault();

}  // namespace rankine
