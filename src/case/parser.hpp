#pragma once

// The grammar of formulas.

#include <functional>
#include <string>

#include "math/expression.hpp"

namespace rankine {

inline constexpr std::size_t longest_formula = 10000;
inline constexpr int deepest_nesting = 100;

/// One formula's text.
struct Expression {
  std::string text;
  std::string origin;  ///< file, line and key

  /// Throws InputError.
  [[noreturn]] void refuse(const std::string& problem) const;
};

/// Adds a formula to a graph, and returns its node. `name_of` gives the node of a name that is not
/// built in. Throws InputError.
int parse_formula(ExpressionGraph& graph, const Expression& expression,
                  const std::function<int(const std::string&)>& name_of);

/// The functions, and pi.
const std::vector<std::string>& built_in_names();
bool is_name(const std::string& text);

}  // namespace rankine
