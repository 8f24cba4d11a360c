#pragma once

#include <map>
#include <vector>

#include "math/formula.hpp"

namespace rankine {

inline constexpr std::size_t longest_formula = 10000;
inline constexpr int deepest_nesting = 100;

/// One formula's text.
struct Expression {
  std::string text;
  std::string origin;  ///< file, line and key
};

/// The variables that a formula may use.
struct Scope {
  bool space = false, time = false;
  std::vector<std::string> fields;
  /// The fields from this one on give way to definitions of the same name.
  std::size_t first_weak = std::string::npos;
};

inline const Scope space_and_time{.space = true, .time = true, .fields = {}};

/// Compiles formulas, with the names of [define] at hand. Everything throws InputError.
class FormulaCompiler {
 public:
  void define(const std::string& name, const Expression& expression);
  /// Why formulas cannot take that as a new name; empty if they can.
  std::string objection(const std::string& name) const;
  /// Compiles each definition, so that an unused one cannot hide a mistake.
  void check_definitions(const Scope& widest) const;

  /// One value for each expression.
  Formula compile(const std::vector<Expression>& expressions, const Scope& scope) const;
  /// A formula in one field alone. Its graph has that field as x.
  Formula function_of(const std::string& variable, const Expression& expression) const;
  double constant(const Expression& expression) const;

 private:
  class Program;
  /// The scope's fields are the coordinates from `first_axis` on.
  std::shared_ptr<const ExpressionGraph> graph_of(const std::vector<Expression>& expressions,
                                                  const Scope& scope, int first_axis) const;

  std::map<std::string, Expression> definitions_;
};

}  // namespace rankine
