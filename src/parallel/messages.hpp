#pragma once

// What a run tells its user beside the log. Rank 0 prints it, even in a quiet run, and keeps it for
// the summary. A call on another rank does nothing.

#include <string>
#include <vector>

namespace rankine {

/// Of what is likely a mistake.
void warn(const std::string& text);
/// Of what the run did on its own.
void note(const std::string& text);
/// Both kinds, so far.
const std::vector<std::string>& messages();

}  // namespace rankine
