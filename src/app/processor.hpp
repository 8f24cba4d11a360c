#pragma once

namespace rankine {

/// Ends the process with a message if this CPU lacks instructions that the program was compiled
/// for. It also runs by itself before any other code of the program, which may hold such
/// instructions.
void check_processor();

}  // namespace rankine
