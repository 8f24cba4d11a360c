#pragma once

#include <petscsnes.h>

namespace rankine {

/// Ends a Newton step where the residual is about normal to it. The limiter puts kinks in the
/// residual: backtracking stalls on them, and this search steps across. PETSc's own search for that
/// critical point extrapolates without bound, into states that have no residual.
void use_bracketed_search(SNES snes);

}  // namespace rankine
