#include "case/formulas.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/spelling.hpp"

namespace rankine {
namespace {

const std::vector<std::string> coordinates{"x", "y", "z", "t"};

/// The place of a name in a list, or else its size.
std::size_t place_in(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) - names.begin();
}

}  // namespace

/// Puts some formulas, and all that their names stand for, into one graph.
class FormulaCompiler::Linker {
  using enum ExpressionGraph::Operation;

 public:
  /// The scope's fields are the graph's coordinates from `first_field` on.
  Linker(const FormulaCompiler& compiler, const Scope& scope, int first_field)
      : compiler_(compiler), scope_(scope), first_field_(first_field) {
    graph_->quick_powers = first_field == 0;
    graph_->quick_exponentials = !scope.fields.empty();
    graph_->parameters = scope.parameter_values;
  }

  Formula link(const std::vector<Expression>& expressions) {
    for (const Expression& expression : expressions) {
      first_ = &expression;
      graph_->results.push_back(parse(expression));
      formula_.origins.push_back(expression.origin);
    }
    formula_.evaluate = ExpressionPoint(graph_, first_field_);
    formula_.graph = graph_;
    formula_.data = graph_->data;
    return formula_;
  }

 private:
  int parse(const Expression& expression) {
    return parse_formula(*graph_, expression, [&](const std::string& name) {
      if (!nodes_.contains(name)) nodes_.emplace(name, meaning(name, expression));
      return nodes_.at(name);
    });
  }

  int meaning(const std::string& name, const Expression& user) {
    const auto definition = compiler_.definitions_.find(name);
    const auto data = compiler_.data_.find(name);
    const bool is_defined = definition != compiler_.definitions_.end();
    if (const std::size_t k = place_in(scope_.fields, name);
        k < scope_.fields.size() && (k < scope_.first_weak || !is_defined)) {
      if (data != compiler_.data_.end())
        user.refuse(
            fmt::format("\"{}\" is both a field of the flow and a name in {}. Rename it there",
                        name, data->second->file));
      formula_.uses_fields = true;
      formula_.fields_read = std::max(formula_.fields_read, k + 1);
      return graph_->add({.operation = coordinate, .value = first_field_ + static_cast<double>(k)});
    }
    if (const std::size_t k = place_in(coordinates, name); k < 4) return coordinate_node(k, "");
    if (is_defined) return defined(name, definition->second, user);
    const std::size_t number = place_in(scope_.parameters, name);
    if (data != compiler_.data_.end()) {
      if (number < scope_.parameters.size())
        user.refuse(fmt::format("\"{}\" is both an integral and a name in {}. Rename one", name,
                                data->second->file));
      return looked_up(data->second);
    }
    if (number < scope_.parameters.size()) {
      formula_.uses_parameters = true;
      return graph_->add({.operation = parameter, .value = static_cast<double>(number)});
    }
    user.refuse(fmt::format("unknown name \"{}\". {}", name, cure_for(name, user)));
  }

  int coordinate_node(std::size_t k, const std::string& reason) {
    if (!(k == 3 ? scope_.time : scope_.space))
      first_->refuse("this value cannot depend on " + coordinates[k] + reason);
    (k == 3 ? formula_.uses_time : formula_.uses_axis[k]) = true;
    return graph_->add({.operation = k == 3 ? time : coordinate, .value = static_cast<double>(k)});
  }

  int defined(const std::string& name, const Expression& definition, const Expression& user) {
    if (std::ranges::count(open_, name) > 0)
      definition.refuse("it depends on itself: " + joined(open_, " -> ") + " -> " + name);
    if (open_.size() >= deepest_nesting)
      user.refuse(fmt::format("definitions may nest {} deep", deepest_nesting));
    open_.push_back(name);
    const int node = parse(definition);
    open_.pop_back();
    return node;
  }

  int looked_up(const std::shared_ptr<const DataField>& field) {
    ExpressionGraph::Node node{.operation = lookup, .data = field.get()};
    for (std::size_t k = 0; k < 4; ++k)
      node.inputs[k] =
          field->nodes[k].empty()
              ? graph_->number(0)
              : coordinate_node(k, fmt::format(", as \"{}\" of {} does", field->name, field->file));
    graph_->data.push_back(field);
    return graph_->add(node);
  }

  std::string cure_for(const std::string& name, const Expression& user) const {
    std::vector<std::string> readable = scope_.fields;
    readable.insert(readable.end(), scope_.parameters.begin(), scope_.parameters.end());
    std::vector<std::string> known = readable;
    known.insert(known.end(), coordinates.begin(), coordinates.end());
    for (const auto& entry : compiler_.definitions_) known.push_back(entry.first);
    for (const auto& entry : compiler_.data_) known.push_back(entry.first);
    known.insert(known.end(), built_in_names().begin(), built_in_names().end());
    if (std::string near = guess(name, known); !near.empty()) return near;
    if (name == "and" || name == "or" || user.text.find(name + '(') != std::string::npos)
      return "Formulas have a^b, a && b, a || b, c ? a : b, and " + joined(built_in_names());
    return "Give it a value in [define]" +
           (readable.empty() ? "" : ". This formula can also read " + joined(readable));
  }

  const FormulaCompiler& compiler_;
  const Scope& scope_;
  int first_field_;
  std::shared_ptr<ExpressionGraph> graph_ = std::make_shared<ExpressionGraph>();
  Formula formula_;
  std::map<std::string, int> nodes_;   ///< of the names met so far
  std::vector<std::string> open_;      ///< the definitions that are being read
  const Expression* first_ = nullptr;  ///< which opened those
};

void FormulaCompiler::define(const std::string& name, const Expression& expression) {
  if (definitions_.contains(name)) return;
  if (const std::string fault = objection(name); !fault.empty()) expression.refuse(fault);
  definitions_.emplace(name, expression);
}

std::string FormulaCompiler::objection(const std::string& name) const {
  if (!is_name(name) || name.size() > 64)
    return "a name is up to 64 letters, digits and _, and does not start with a digit";
  if (std::ranges::count(built_in_names(), name) > 0 || std::ranges::count(coordinates, name) > 0)
    return "formulas already use that name. Choose another";
  const std::string origin = definitions_.contains(name) ? definitions_.at(name).origin
                             : data_.contains(name)      ? data_.at(name)->file
                                                         : "";
  return definitions_.contains(name) || data_.contains(name)
             ? "formulas already have that name, from " + origin + ". Choose another"
             : "";
}

void FormulaCompiler::check_definitions(Scope widest) const {
  for (const auto& entry : data_) {
    std::erase(widest.fields, entry.first);
    std::erase(widest.parameters, entry.first);
  }
  std::vector<Expression> names;
  names.reserve(definitions_.size());
  for (const auto& [name, expression] : definitions_) names.push_back({name, expression.origin});
  compile(names, widest);
}

Formula FormulaCompiler::compile(const std::vector<Expression>& expressions,
                                 const Scope& scope) const {
  return Linker(*this, scope, 3).link(expressions);
}

Formula FormulaCompiler::function_of(const std::string& variable,
                                     const Expression& expression) const {
  return Linker(*this, {.fields = {variable}}, 0).link({expression});
}

double FormulaCompiler::constant(const Expression& expression) const {
  return compile({expression}, {}).scalar({});
}

}  // namespace rankine
