#pragma once

// What the launcher's variables tell, whichever MPI it belongs to.

namespace rankine {

/// Whether this is the first of the processes that were started. It needs no MPI.
bool launched_first();

/// Throws InputError if several were started, and MPI sees this one alone. Each would run the whole
/// case. Call once MPI has started.
void check_launcher();

}  // namespace rankine
