#pragma once

#include <string>
#include <vector>

namespace rankine {

/// How a restart's case differs from its checkpoint's.
struct CaseChanges {
  /// Those that change the flow. The limits and the output may change without a word.
  std::vector<std::string> keys;
  /// Whether these now measure something else, though their columns may keep their names.
  bool probes = false, integrals = false, forces = false;
};

/// From the texts of the two cases.
CaseChanges compare_cases(const std::string& stored_case, const std::string& this_case);

}  // namespace rankine
