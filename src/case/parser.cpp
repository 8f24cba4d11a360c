#include "case/parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <numbers>

#include "parallel/messages.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

const std::map<std::string, ExpressionGraph::Function> functions_of_one{
    {"sin", std::sin},     {"cos", std::cos},
    {"tan", std::tan},     {"asin", std::asin},
    {"acos", std::acos},   {"atan", std::atan},
    {"sinh", std::sinh},   {"cosh", std::cosh},
    {"tanh", std::tanh},   {"exp", std::exp},
    {"log", std::log},     {"sqrt", std::sqrt},
    {"abs", std::abs},     {"erf", std::erf},
    {"floor", std::floor}, {"sign", [](double x) { return x > 0 ? 1.0 : x < 0 ? -1.0 : x; }}};

const std::map<std::string, ExpressionGraph::FunctionOfTwo> functions_of_two{
    {"atan2", std::atan2}, {"mod", [](double a, double b) { return a - b * std::floor(a / b); }}};

bool starts_name(unsigned char c) { return std::isalpha(c) != 0 || c == '_'; }
bool continues_name(unsigned char c) { return std::isalnum(c) != 0 || c == '_'; }

/// Recursive descent, from the loosest operator to the tightest.
class Parser {
  using enum ExpressionGraph::Operation;

 public:
  Parser(ExpressionGraph& graph, const Expression& expression,
         const std::function<int(const std::string&)>& name_of)
      : graph_(graph), expression_(expression), name_of_(name_of), rest_(expression.text) {}

  int whole() {
    const int node = choice();
    if (next_is(","))
      expression_.refuse(
          "a comma belongs between a function's arguments. The decimal mark is a point");
    if (!rest_.empty()) lacks("an operator");
    return node;
  }

 private:
  bool next_is(std::string_view sign) {
    while (!rest_.empty() && static_cast<unsigned char>(rest_[0]) <= ' ') rest_.remove_prefix(1);
    return rest_.starts_with(sign);
  }
  bool take(std::string_view sign) {
    if (!next_is(sign)) return false;
    rest_.remove_prefix(sign.size());
    return true;
  }
  void expect(std::string_view sign) {
    if (!take(sign)) lacks(fmt::format("\"{}\"", sign));
  }
  std::string take_name() {
    std::string name(rest_.begin(), std::ranges::find_if_not(rest_, continues_name));
    rest_.remove_prefix(name.size());
    return name;
  }
  [[noreturn]] void lacks(const std::string& what) {
    if (next_is("=")) expression_.refuse("equality is written ==");
    const std::string place =
        rest_.empty() ? "at its end" : fmt::format("before \"{}\"", rest_.substr(0, 20));
    // A name that is unknown, as "and" is, has the more helpful message.
    if (!rest_.empty() && starts_name(rest_[0]))
      if (const std::string name = take_name(); std::ranges::count(built_in_names(), name) == 0)
        name_of_(name);
    expression_.refuse(fmt::format("not a formula. It lacks {} {}", what, place));
  }

  /// Outside their grid, data are NaN. A comparison would hide that, so this passes it on.
  int decide(ExpressionGraph::Operation operation, int a, int b, int c = -1) {
    int node = graph_.add(operation, a, b, c);
    for (const int input : {a, operation == choose ? a : b})
      if (graph_.nodes[input].reads_data)
        node = graph_.add(choose, graph_.add(equal, input, input), node, input);
    return node;
  }
  int call_of(ExpressionGraph::FunctionOfTwo called, int a, int b) {
    return graph_.add({.operation = call_two, .inputs = {a, b, -1, -1}, .function_of_two = called});
  }

  int choice() {
    const int condition = disjunction();
    if (!take("?")) return condition;
    const int yes = choice();
    expect(":");
    return decide(choose, condition, yes, choice());
  }
  int disjunction() {
    int node = conjunction();
    while (take("||")) node = decide(either, node, conjunction());
    return node;
  }
  int conjunction() {
    int node = comparison();
    while (take("&&")) node = decide(both, node, comparison());
    return node;
  }
  int comparison() {
    for (int node = sum(), orderings = 0;;) {
      if ((next_is("<") || next_is(">")) && ++orderings == 2)
        warn(
            fmt::format("{}: a < b < c compares a truth value, 0 or 1, with c. For a range write a "
                        "< b && b < c",
                        expression_.origin));
      if (take("<="))
        node = decide(at_most, node, sum());
      else if (take(">="))
        node = decide(at_most, sum(), node);
      else if (take("=="))
        node = decide(equal, node, sum());
      else if (take("!="))
        node = graph_.add(subtract, graph_.number(1), decide(equal, node, sum()));
      else if (take("<"))
        node = decide(less, node, sum());
      else if (take(">"))
        node = decide(less, sum(), node);
      else
        return node;
    }
  }
  int sum() {
    for (int node = product();;) {
      if (take("+"))
        node = graph_.add(add, node, product());
      else if (take("-"))
        node = graph_.add(subtract, node, product());
      else
        return node;
    }
  }
  int product() {
    for (int node = signed_power();;) {
      if (next_is("**")) expression_.refuse("powers are written with ^");
      if (take("*"))
        node = graph_.add(multiply, node, signed_power());
      else if (take("/"))
        node = graph_.add(divide, node, signed_power());
      else
        return node;
    }
  }
  int signed_power() {
    if (take("-")) return graph_.add(negate, signed_power());
    if (take("+")) return signed_power();
    const int base = atom();
    if (!take("^")) return base;
    const int exponent = signed_power();
    const auto exponent_is = [&](double value) {
      return graph_.nodes[exponent].operation == constant && graph_.nodes[exponent].value == value;
    };
    if (exponent_is(2)) return graph_.add(multiply, base, base);
    if (!graph_.quick_powers) return call_of(std::pow, base, exponent);
    return exponent_is(1.5)  // as in Sutherland's law
               ? graph_.add(multiply, base, graph_.add(root, base))
               : graph_.add(to_power, base, exponent);
  }

  int atom() {
    if (next_is("(")) {
      const std::vector<int> inner = bracket();
      if (inner.size() > 1)
        expression_.refuse(
            "a comma belongs between a function's arguments. The decimal mark is a point");
      return inner[0];
    }
    if (rest_.empty() || !starts_name(rest_[0])) {
      double value = 0;
      const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
      if (end == rest_.data()) lacks("a number or a name");
      const std::string digits(rest_.data(), end);
      if (error != std::errc()) value = std::strtod(digits.c_str(), nullptr);
      if (std::isinf(value)) expression_.refuse(digits + " is beyond the range of numbers");
      rest_.remove_prefix(digits.size());
      return graph_.number(value);
    }
    const std::string name = take_name();
    if (name == "pi") return graph_.number(std::numbers::pi);
    if (std::ranges::count(built_in_names(), name) > 0) return function(name, bracket());
    const int node = name_of_(name);
    if (next_is("("))
      expression_.refuse(
          fmt::format("not a formula. {0} is no function: write {0} alone, or {0}*(", name));
    return node;
  }

  std::vector<int> bracket() {
    expect("(");
    if (++depth_ > deepest_nesting)
      expression_.refuse(fmt::format("brackets may nest {} deep", deepest_nesting));
    std::vector<int> nodes{choice()};
    while (take(",")) nodes.push_back(choice());
    expect(")");
    --depth_;
    return nodes;
  }

  int function(const std::string& name, const std::vector<int>& arguments) {
    int node = arguments[0];
    if (name == "min" || name == "max") {
      for (const int other : std::span(arguments).subspan(1))
        node = decide(name == "min" ? least : greatest, node, other);
      return node;
    }
    const bool takes_two = functions_of_two.contains(name);
    if (arguments.size() != (takes_two ? 2 : 1))
      expression_.refuse(fmt::format("not a formula. {} takes {}", name,
                                     takes_two ? "two arguments" : "one argument"));
    if (takes_two) return call_of(functions_of_two.at(name), node, arguments[1]);
    if (name == "sqrt") return graph_.add(root, node);
    if (name == "exp" && graph_.quick_exponentials && graph_.nodes[node].varies_in_space)
      return graph_.add(exponential, node);
    return graph_.add(
        {.operation = call, .inputs = {node, -1, -1, -1}, .function = functions_of_one.at(name)});
  }

  ExpressionGraph& graph_;
  const Expression& expression_;
  const std::function<int(const std::string&)>& name_of_;
  std::string_view rest_;
  int depth_ = 0;  ///< of the brackets that are open
};

}  // namespace

void Expression::refuse(const std::string& problem) const {
  const std::string shown = text.size() > 80 ? text.substr(0, 77) + "..." : text;
  throw InputError(fmt::format("{} = \"{}\": {}", origin, shown, problem));
}

int parse_formula(ExpressionGraph& graph, const Expression& expression,
                  const std::function<int(const std::string&)>& name_of) {
  if (expression.text.size() > longest_formula)
    expression.refuse(
        fmt::format("a formula may have {} characters. Split it with [define]", longest_formula));
  if (std::ranges::any_of(expression.text, [](unsigned char c) { return c > 127; }))
    expression.refuse("formulas are written in plain ASCII. Retype its signs and spaces");
  return Parser(graph, expression, name_of).whole();
}

const std::vector<std::string>& built_in_names() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all{"min", "max", "pi"};
    for (const auto& entry : functions_of_two) all.push_back(entry.first);
    for (const auto& entry : functions_of_one) all.push_back(entry.first);
    return all;
  }();
  return names;
}

bool is_name(const std::string& text) {
  return !text.empty() && starts_name(text[0]) && std::ranges::all_of(text, continues_name);
}

}  // namespace rankine
