#pragma once

#include <map>
#include <vector>

#include "case/parser.hpp"
#include "math/formula.hpp"

namespace rankine {

/// The variables that a formula may use.
struct Scope {
  bool space = false, time = false;
  std::vector<std::string> fields;
  /// The fields from this one on give way to definitions of the same name.
  std::size_t first_weak = std::string::npos;
  /// Names for values that the run sets between its steps. They give way to all others.
  std::vector<std::string> parameters{};
  std::shared_ptr<const std::vector<double>> parameter_values{};
};

inline const Scope space_and_time{.space = true, .time = true, .fields = {}};

/// Compiles formulas, with the names of [define] and [data] at hand. Everything throws InputError.
class FormulaCompiler {
 public:
  void define(const std::string& name, const Expression& expression);
  /// Its name must meet no objection().
  void define(const std::shared_ptr<const DataField>& field) { data_[field->name] = field; }
  /// Why formulas cannot take that as a new name; empty if they can.
  std::string objection(const std::string& name) const;
  /// Compiles each definition, so that an unused one cannot hide a mistake.
  void check_definitions(Scope widest) const;

  /// One value for each expression.
  Formula compile(const std::vector<Expression>& expressions, const Scope& scope) const;
  /// A formula in one field alone. Its graph has that field as x.
  Formula function_of(const std::string& variable, const Expression& expression) const;
  double constant(const Expression& expression) const;

 private:
  class Linker;

  std::map<std::string, Expression> definitions_;
  std::map<std::string, std::shared_ptr<const DataField>> data_;
};

}  // namespace rankine
