#include "case/graph_builder.hpp"
#include <charconv>

namespace rankine {

namespace {

/// Recursive descent, from the loosest operator to the tightest.
class GraphBuilder {
  using enum ExpressionGraph::Operation;

 public:
  ExpressionGraph& graph;
  std::string_view rest;
  const std::function<int(const std::string&)>& name_of;
  const std::function<ExpressionGraph::Function(const std::string&)>& function_of;

  int choice() {
    const int condition = disjunction();
    if (!take("?")) return condition;
    const int yes = choice();
    take(":");
    return graph.add({.operation = choose, .inputs = {condition, yes, choice()}});
  }

 private:
  bool take(std::string_view sign) {
    while (!rest.empty() && static_cast<unsigned char>(rest[0]) <= ' ') rest.remove_prefix(1);
    if (!rest.starts_with(sign)) return false;
    rest.remove_prefix(sign.size());
    return true;
  }
  int join(ExpressionGraph::Operation operation, int a, int b) {
    return graph.add({.operation = operation, .inputs = {a, b, -1}});
  }
  int join(ExpressionGraph::FunctionOfTwo formula, int a, int b) {
    return graph.add({.operation = call_two, .inputs = {a, b, -1}, .function_of_two = formula});
  }
  int number(double value) { return graph.add({.operation = constant, .value = value}); }

  int disjunction() {
    int node = conjunction();
    while (take("||")) node = join(either, node, conjunction());
    return node;
  }
  int conjunction() {
    int node = comparison();
    while (take("&&")) node = join(both, node, comparison());
    return node;
  }
  int comparison() {
    for (int node = sum();;) {
      if (take("<="))
        node = join(at_most, node, sum());
      else if (take(">="))
        node = join(at_most, sum(), node);
      else if (take("=="))
        node = join(equal, node, sum());
      else if (take("!="))
        node = join(subtract, number(1), join(equal, node, sum()));
      else if (take("<"))
        node = join(less, node, sum());
      else if (take(">"))
        node = join(less, sum(), node);
      else
        return node;
    }
  }
  int sum() {
    for (int node = product();;) {
      if (take("+"))
        node = join(add, node, product());
      else if (take("-"))
        node = join(subtract, node, product());
      else
        return node;
    }
  }
  int product() {
    for (int node = signed_power();;) {
      if (take("*"))
        node = join(multiply, node, signed_power());
      else if (take("/"))
        node = join(divide, node, signed_power());
      else
        return node;
    }
  }
  int signed_power() {
    if (take("-")) return join(negate, signed_power(), -1);
    if (take("+")) return signed_power();
    const int base = atom();
    if (!take("^")) return base;
    const int exponent = signed_power();
    if (const auto& node = graph.nodes[exponent]; node.operation == constant && node.value == 2)
      return join(multiply, base, base);
    if (const auto& node = graph.nodes[exponent]; graph.quick_powers)
      return node.operation == constant && node.value == 1.5  // as in Sutherland's law
                 ? join(multiply, base, join(root, base, -1))
                 : join(to_power, base, exponent);
    return join(
        +[](double a, double b) { return std::pow(a, b); }, base, exponent);
  }

  int atom() {
    if (take("(")) {
      const int inner = choice();
      take(")");
      return inner;
    }
    if (std::isalpha(static_cast<unsigned char>(rest[0])) == 0 && rest[0] != '_') {
      double value = 0;
      rest.remove_prefix(std::from_chars(rest.data(), rest.data() + rest.size(), value).ptr -
                         rest.data());
      return number(value);
    }
    std::string name;
    for (; !rest.empty() &&
           (std::isalnum(static_cast<unsigned char>(rest[0])) != 0 || rest[0] == '_');
         rest.remove_prefix(1))
      name += rest[0];
    return take("(") ? function(name) : name_of(name);
  }

  int function(const std::string& name) {
    int node = choice();
    if (name == "sqrt")
      node = join(root, node, -1);
    else if (name == "exp" && graph.quick_exponentials && graph.nodes[node].varies_in_space)
      node = join(exponential, node, -1);
    else if (const auto single = function_of(name))
      node = graph.add({.operation = call, .inputs = {node, -1, -1}, .function = single});
    while (take(",")) {
      if (name == "mod")
        node = join(floored_remainder, node, choice());
      else if (name == "atan2")
        node = join(
            +[](double y, double x) { return std::atan2(y, x); }, node, choice());
      else
        node = join(name == "min" ? least : greatest, node, choice());
    }
    take(")");
    return node;
  }
};

}  // namespace

int add_to_graph(ExpressionGraph& graph, std::string_view text,
                 const std::function<int(const std::string&)>& name_of,
                 const std::function<ExpressionGraph::Function(const std::string&)>& function_of) {
  return GraphBuilder{graph, text, name_of, function_of}.choice();
}

}  // namespace rankine
