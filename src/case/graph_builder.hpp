#pragma once

#include <functional>
#include <string>
#include "math/expression.hpp"

namespace rankine {

/// Adds a formula to a graph, and returns its node. muparser must have accepted the text: this
/// follows its grammar, and checks nothing. `name_of` gives the node of a variable or definition,
/// and `function_of` a function of one argument.
int add_to_graph(ExpressionGraph& graph, std::string_view text,
                 const std::function<int(const std::string&)>& name_of,
                 const std::function<ExpressionGraph::Function(const std::string&)>& function_of);

/// a mod b, with the sign of b.
inline double floored_remainder(double a, double b) { return a - b * std::floor(a / b); }

}  // namespace rankine
