#include "case/formulas.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <deque>
#include <memory>
#include <numbers>

#include "case/graph_builder.hpp"
#include "rankine/error.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

const std::map<std::string, double (*)(double)> functions{
    {"sin", std::sin},     {"cos", std::cos},
    {"tan", std::tan},     {"asin", std::asin},
    {"acos", std::acos},   {"atan", std::atan},
    {"sinh", std::sinh},   {"cosh", std::cosh},
    {"tanh", std::tanh},   {"exp", std::exp},
    {"log", std::log},     {"sqrt", std::sqrt},
    {"abs", std::abs},     {"erf", std::erf},
    {"floor", std::floor}, {"sign", [](double x) { return x > 0 ? 1.0 : x < 0 ? -1.0 : x; }}};

const std::vector<std::string> other_names{"min", "max", "mod", "atan2", "pi"};
const std::vector<std::string> coordinates{"x", "y", "z", "t"};

/// For a name that is neither built in nor `known`.
std::string cure_for(const std::string& name, const Expression& user,
                     std::vector<std::string> known, const std::vector<std::string>& fields) {
  std::vector<std::string> built_in = other_names;
  for (const auto& entry : functions) built_in.push_back(entry.first);
  known.insert(known.end(), built_in.begin(), built_in.end());
  if (std::string near = guess(name, known); !near.empty()) return near;
  if (name == "and" || name == "or" || user.text.find(name + '(') != user.text.npos)
    return "Formulas have a^b, a && b, a || b, c ? a : b, and " + joined(built_in);
  return "Give it a value in [define]" +
         (fields.empty() ? "" : ". This formula can also read " + joined(fields));
}

void add_functions(mu::Parser& parser) {
  parser.ClearFun();
  parser.ClearConst();
  for (const auto& [name, function] : functions) parser.DefineFun(name, function);
  parser.DefineFun(
      "min", +[](const double* x, int n) { return *std::min_element(x, x + n); });
  parser.DefineFun(
      "max", +[](const double* x, int n) { return *std::max_element(x, x + n); });
  parser.DefineFun("mod", floored_remainder);
  parser.DefineFun(
      "atan2", +[](double y, double x) { return std::atan2(y, x); });
  parser.DefineConst("pi", std::numbers::pi);
}

[[noreturn]] void refuse(const Expression& expression, const std::string& problem) {
  const std::string shown =
      expression.text.size() > 80 ? expression.text.substr(0, 77) + "..." : expression.text;
  throw InputError(fmt::format("{} = \"{}\": {}", expression.origin, shown, problem));
}

bool starts_name(unsigned char c) { return std::isalpha(c) != 0 || c == '_'; }
bool continues_name(unsigned char c) { return std::isalnum(c) != 0 || c == '_'; }

/// The names in a formula. Refuses what muparser would take in a way that the user did not mean.
std::vector<std::string> scan(const Expression& expression) {
  const std::string& text = expression.text;
  if (text.size() > longest_formula)
    refuse(expression, fmt::format("a formula may have {} characters. Split it with [define]",
                                   longest_formula));
  std::vector<std::string> names;
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (starts_name(c) && (i == 0 || !(continues_name(text[i - 1]) || text[i - 1] == '.'))) {
      const auto start = text.begin() + static_cast<std::ptrdiff_t>(i);
      names.emplace_back(start, std::find_if_not(start, text.end(), continues_name));
    }
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    if (depth > deepest_nesting)
      refuse(expression, fmt::format("brackets may nest {} deep", deepest_nesting));
    if (c == ',' && depth == 0)
      refuse(expression,
             "a comma belongs between a function's arguments. The decimal mark is a point");
    if (c == '*' && text[i + 1] == '*') refuse(expression, "powers are written with ^");
    if (c == '=' && text[i + 1] != '=' &&
        (i == 0 || std::string("<>=!").find(text[i - 1]) == std::string::npos))
      refuse(expression, "equality is written ==");
    if (static_cast<unsigned char>(c) > 127)
      refuse(expression, "formulas are written in plain ASCII. Retype its signs and spaces");
  }
  return names;
}

}  // namespace

/// Some formulas and the definitions they need, in an order in which they can be evaluated.
class FormulaCompiler::Program {
 public:
  Program(const FormulaCompiler& compiler, Scope scope)
      : definitions_(compiler.definitions_),
        scope_(std::move(scope)),
        inputs_(4 + scope_.fields.size()) {}

  bool uses_time = false, uses_fields = false, is_rational = true;
  std::array<bool, 3> uses_axis{};
  std::size_t fields_read = 0;

  void add_result(const Expression& expression) { results_.push_back(add(expression).value); }

  /// A step that reads no input is redone only if an earlier one has changed. States that depend on
  /// one condition, as behind a shock, then cost one evaluation.
  void run(const Point& x, double t, const double* fields, double* values) {
    std::copy(x.begin(), x.end(), inputs_.begin());
    inputs_[3] = t;
    if (uses_fields) std::copy_n(fields, fields_read, inputs_.begin() + 4);
    bool changed = false;
    for (const Step& step : steps_) {
      if (!step.reads_input && !changed) continue;
      const double value = step.parser->Eval();
      changed = changed || value != *step.value;
      *step.value = value;
    }
    for (const double* result : results_) *values++ = *result;
  }

 private:
  struct Node {
    double* value;
    bool constant;
  };
  struct Step {
    std::unique_ptr<mu::Parser> parser;
    double* value;
    bool reads_input;
  };

  /// Null if the name is no variable of this scope.
  double* input(const std::string& name, const Expression& user) {
    if (const auto field = std::ranges::find(scope_.fields, name); field != scope_.fields.end()) {
      const std::size_t number = field - scope_.fields.begin();
      if (number >= scope_.first_weak && definitions_.contains(name)) return nullptr;
      uses_fields = true;
      fields_read = std::max(fields_read, number + 1);
      return &inputs_[4 + number];
    }
    const std::size_t k = std::ranges::find(coordinates, name) - coordinates.begin();
    if (k == coordinates.size()) return nullptr;
    if (!(k == 3 ? scope_.time : scope_.space))
      refuse(open_.empty() ? user : *first_, "this value cannot depend on " + name);
    (k == 3 ? uses_time : uses_axis[k]) = true;
    return &inputs_[k];
  }

  Node definition(const std::string& name, const Expression& user) {
    if (const auto done = nodes_.find(name); done != nodes_.end()) return done->second;
    const auto found = definitions_.find(name);
    if (found == definitions_.end()) {
      std::vector<std::string> known = scope_.fields;
      known.insert(known.end(), coordinates.begin(), coordinates.end());
      for (const auto& entry : definitions_) known.push_back(entry.first);
      refuse(user, fmt::format("unknown name \"{}\". {}", name,
                               cure_for(name, user, known, scope_.fields)));
    }
    if (std::ranges::count(open_, name) > 0)
      refuse(found->second, "it depends on itself: " + joined(open_, " -> ") + " -> " + name);
    if (open_.size() >= deepest_nesting)
      refuse(user, fmt::format("definitions may nest {} deep", deepest_nesting));
    if (open_.empty()) first_ = &user;
    open_.push_back(name);
    const Node node = add(found->second);
    open_.pop_back();
    return nodes_[name] = node;
  }

  Node add(const Expression& expression) {
    Step step{std::make_unique<mu::Parser>(), &values_.emplace_back(), false};
    bool constant = true;
    try {
      add_functions(*step.parser);
      for (const std::string& name : scan(expression)) {
        if (functions.contains(name) || std::ranges::count(other_names, name) > 0) continue;
        double* variable = input(name, expression);
        const Node node =
            variable != nullptr ? Node{variable, false} : definition(name, expression);
        if (node.constant)
          step.parser->DefineConst(name, *node.value);
        else
          step.parser->DefineVar(name, node.value);
        step.reads_input = step.reads_input || variable != nullptr;
        constant = constant && node.constant;
      }
      step.parser->SetExpr(expression.text);
      *step.value = step.parser->Eval();
    } catch (const mu::ParserError& error) {
      refuse(expression, "not a formula. " + error.GetMsg());
    }
    const Node node{step.value, constant};
    const bool calls = std::ranges::any_of(scan(expression), [](const std::string& name) {
      return functions.contains(name) ||
             (name != "pi" && std::ranges::count(other_names, name) > 0);
    });
    if (!constant && (calls || expression.text.find_first_of("<>=?&|^") != std::string::npos))
      is_rational = false;
    if (!constant) steps_.push_back(std::move(step));
    return node;
  }

  const std::map<std::string, Expression>& definitions_;  ///< while compiling only
  Scope scope_;
  std::vector<double> inputs_;
  std::deque<double> values_;
  std::map<std::string, Node> nodes_;
  std::vector<std::string> open_;
  const Expression* first_ = nullptr;  ///< the one that opened those definitions
  std::vector<Step> steps_;
  std::vector<const double*> results_;
};

void FormulaCompiler::define(const std::string& name, const Expression& expression) {
  if (definitions_.contains(name)) return;
  if (const std::string fault = objection(name); !fault.empty()) refuse(expression, fault);
  definitions_.emplace(name, expression);
}

std::string FormulaCompiler::objection(const std::string& name) const {
  if (name.empty() || !starts_name(name[0]) || !std::ranges::all_of(name, continues_name) ||
      name.size() > 64)
    return "a name is up to 64 letters, digits and _, and does not start with a digit";
  if (functions.contains(name) || std::ranges::count(other_names, name) > 0 ||
      std::ranges::count(coordinates, name) > 0)
    return "formulas already use that name. Choose another";
  if (const auto found = definitions_.find(name); found != definitions_.end())
    return "formulas already have that name, from " + found->second.origin + ". Choose another";
  return "";
}

void FormulaCompiler::check_definitions(const Scope& widest) const {
  Program program(*this, widest);
  for (const auto& [name, expression] : definitions_) program.add_result({name, expression.origin});
}

Formula FormulaCompiler::compile(const std::vector<Expression>& expressions,
                                 const Scope& scope) const {
  const auto program = std::make_shared<Program>(*this, scope);
  std::vector<std::string> origins;
  for (const Expression& expression : expressions) {
    program->add_result(expression);
    origins.push_back(expression.origin);
  }
  return {[program](const Point& x, double t, const double* fields, double* values) {
            program->run(x, t, fields, values);
          },
          program->uses_time,
          program->uses_fields,
          program->uses_axis,
          origins,
          graph_of(expressions, scope, 3),
          program->is_rational,
          program->fields_read};
}

std::shared_ptr<const ExpressionGraph> FormulaCompiler::graph_of(
    const std::vector<Expression>& expressions, const Scope& scope, int first_axis) const {
  using enum ExpressionGraph::Operation;
  auto graph = std::make_shared<ExpressionGraph>();
  std::map<std::string, int> known{
      {"pi",
       graph->add({.operation = ExpressionGraph::Operation::constant, .value = std::numbers::pi})}};
  graph->quick_powers = first_axis == 0;
  graph->quick_exponentials = !scope.fields.empty();
  const auto function_named = [](const std::string& name) {
    return functions.contains(name) ? functions.at(name) : nullptr;
  };
  const std::function<int(const std::string&)> name_of = [&](const std::string& name) {
    if (known.contains(name)) return known[name];
    if (const std::size_t field = std::ranges::find(scope.fields, name) - scope.fields.begin();
        field < scope.fields.size() && (field < scope.first_weak || !definitions_.contains(name)))
      return graph->add(
          {.operation = coordinate, .value = first_axis + static_cast<double>(field)});
    const auto axis = std::ranges::find(coordinates, name) - coordinates.begin();
    if (axis < 4)
      return graph->add(
          {.operation = axis == 3 ? time : coordinate, .value = static_cast<double>(axis)});
    return known[name] = add_to_graph(*graph, definitions_.at(name).text, name_of, function_named);
  };
  for (const Expression& expression : expressions)
    graph->results.push_back(add_to_graph(*graph, expression.text, name_of, function_named));
  return graph;
}

Formula FormulaCompiler::function_of(const std::string& variable,
                                     const Expression& expression) const {
  Formula formula = compile({expression}, {.fields = {variable}});
  formula.graph = graph_of({expression}, {.fields = {variable}}, 0);
  return formula;
}

double FormulaCompiler::constant(const Expression& expression) const {
  return compile({expression}, {}).scalar({});
}

}  // namespace rankine
