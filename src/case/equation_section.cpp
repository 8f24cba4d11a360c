// [equation] and the [fluid.NAME] tables: which law a case has.

#include <fmt/format.h>

#include "case/sections.hpp"
#include "measure/flow_fields.hpp"
#include "space/averages.hpp"
#include "space/laws/laws.hpp"

namespace rankine {

namespace {

/// It becomes a name in formulas.
void define_number(FormulaCompiler& formulas, TableReader& table, const std::string& name,
                   double value) {
  formulas.define(name, {fmt::format("{}", value), table.origin(name)});
}

bool is_built_in_gas(const detail::EquationEntry& entry) {
  return entry.viscous || entry.name == "euler";
}

/// In the order of their names, so that the order of the tables changes no bit.
std::vector<Table*> fluid_tables(Document& document) {
  std::vector<Table*> tables;
  for (Table& table : document.tables)
    if (table.kind == "fluid") tables.push_back(&table);
  if (tables.size() > max_fluids)
    throw InputError(fmt::format("{}: a case may have {} fluids, and this one has {}",
                                 tables[max_fluids]->origin, max_fluids, tables.size()));
  std::ranges::sort(tables, {}, [](const Table* table) { return lower_case(table->name); });
  return tables;
}

std::vector<Fluid> read_fluids(const std::vector<Table*>& tables, const TableReader& equation,
                               const detail::EquationEntry& entry, FormulaCompiler& formulas) {
  for (Table* own : tables) TableReader(*own, formulas).check_keys();
  if (!is_built_in_gas(entry))
    throw InputError(tables[0]->origin +
                     ": [fluid.NAME] needs equation.name = \"euler\" or \"navier-stokes\"");
  for (const char* key : {"gamma", "gas_constant", "viscosity"})
    if (equation.is_given(key))
      equation.refuse(key, "does not go with [fluid.NAME] tables. Give it in each of those");
  std::vector<Fluid> fluids;
  for (Table* own : tables) {
    TableReader table(*own, formulas);
    const auto refuse_name = [&](const std::string& why) {
      throw InputError(
          fmt::format("{}: a fluid cannot be called \"{}\": {}", own->origin, own->name, why));
    };
    for (const char* kind : {"fraction_", "mass_"})
      if (const std::string fault = formulas.objection(kind + own->name);
          tables.size() > 1 && !fault.empty())
        refuse_name(
            fmt::format("{}{} would be a name in formulas, and {}", kind, own->name, fault));
    if (!fluids.empty() && lower_case(fluids.back().name) == lower_case(own->name))
      refuse_name("another has that name, and keys do not tell capitals apart");
    Fluid& fluid = fluids.emplace_back(
        Fluid{own->name,
              {table.number("gamma"), table.number("gas_constant"), table.number("stiffness")},
              table.is_given("gas_constant")});
    if (entry.viscous != table.has("viscosity"))
      table.refuse("viscosity", entry.viscous
                                    ? "is missing. Give a number, or a formula in temperature"
                                    : "needs equation.name = \"navier-stokes\"");
    if (tables.size() == 1) {
      define_number(formulas, table, "gamma", fluid.gas.gamma);
      define_number(formulas, table, "gas_constant", fluid.gas.constant);
    }
    if (entry.viscous) fluid.viscosity = table.function_of("viscosity", "temperature");
  }
  return fluids;
}

/// The names that a tracer would meet as a key of a state, a field or a name in formulas.
std::vector<std::string> taken_names(const Problem& problem) {
  const StateLayout& layout = problem.physics().layout;
  std::vector<std::string> names = FlowFields::components(problem);
  names.insert(names.end(), {"first_order", "time", "step", "distance"});
  for (const auto& fields : {layout.primitive_fields, layout.conserved_fields}) {
    for (const Field& field : layout.shown(fields)) names.push_back(field.name);
    std::ranges::copy(component_names(fields, 3), std::back_inserter(names));
  }
  for (const DerivedField& field : FlowFields::derived()) names.push_back(field.name);
  for (const std::string& fluid : layout.fluids) names.push_back("density_" + fluid);
  for (const Key& key : case_keys())
    if (key.table == "boundary" || key.table == "initial") names.push_back(key.name);
  return names;
}

void choose_turbulence(TableReader& equation, Problem& problem) {
  const int chosen = equation.choice<int>("turbulence");
  if (chosen == 0) return;
  if (!problem.viscous)
    equation.refuse("turbulence", "needs equation.name = \"navier-stokes\", and a viscosity");
  if (problem.physics().layout.is_mixture())
    equation.refuse("turbulence", "is for one fluid, with or without tracers");
  problem.turbulence = turbulence_models()[chosen - 1];
}

void add_tracers(Table& table, const FormulaCompiler& formulas, Problem& problem) {
  TableReader equation(table, formulas);
  Entry* given = table.find("tracers");
  if (given == nullptr) return;
  if (given->value.items.empty()) {
    table.entries.remove_if([&](const Entry& entry) { return &entry == given; });
    return;
  }
  const std::vector<std::string> names = equation.texts("tracers");
  const StateLayout& layout = problem.physics().layout;
  if (!layout.has_density() || layout.vector_size == 0 || problem.law->diffusion)
    equation.refuse("tracers",
                    "need an equation with a density and a momentum, and no diffusive flux of its "
                    "own, such as \"euler\" or \"navier-stokes\"");
  if (names.size() > max_tracers)
    equation.refuse("tracers",
                    fmt::format("may have {} names, and has {}", max_tracers, names.size()));
  std::vector<std::string> taken = taken_names(problem);
  taken.insert(taken.end(), {"wall_distance", "eddy_viscosity"});
  if (problem.turbulence) taken.push_back(problem.turbulence->variable);
  for (const std::string& name : names) {
    std::string fault = formulas.objection(name);
    const auto is_alike = [&](const std::string& other) {
      return std::ranges::any_of(std::array{"", "mean_", "exact_"}, [&](const char* prefix) {
        return lower_case(prefix + other) == lower_case(name) ||
               lower_case(prefix + name) == lower_case(other);
      });
    };
    if (std::ranges::any_of(taken, is_alike))
      fault = "a field, a key or another tracer already has that name. Choose another";
    if (!fault.empty())
      equation.refuse("tracers", fmt::format("cannot have \"{}\": {}", name, fault));
    taken.push_back(name);
  }
  problem.law = with_tracers(*problem.law, names);
}

}  // namespace

Equation read_equation(Document& document, FormulaCompiler& formulas, Problem& problem) {
  TableReader table(document.table("equation"), formulas);
  Equation equation{detail::equations()[table.choice<int>("name")], {}};
  const std::vector<Table*> tables = fluid_tables(document);
  if (!tables.empty()) problem.fluids = read_fluids(tables, table, equation.entry, formulas);
  for (const Parameter& parameter : equation.entry.parameters) {
    if (!tables.empty() && parameter.name == "gamma") continue;
    table.prefer({parameter_key(equation.entry.name, parameter)});
    const double value = equation.parameters[parameter.name] = table.number(parameter.name);
    table.resolve(parameter.name, value);
    define_number(formulas, table, parameter.name, value);
  }
  return equation;
}

void make_law(Document& document, FormulaCompiler& formulas, const Equation& equation,
              int dimension, Problem& problem) {
  TableReader table(document.table("equation"), formulas);
  const Parameters& parameters = equation.parameters;
  problem.law = problem.fluids.empty() ? equation.entry.make(dimension, parameters)
                                       : fluid_law(dimension, problem.fluids);
  if (const auto& thermodynamics = problem.law->thermodynamics;
      thermodynamics && thermodynamics(1)) {
    const double constant = !problem.fluids.empty()               ? problem.fluids[0].gas.constant
                            : parameters.contains("gas_constant") ? parameters.at("gas_constant")
                                                                  : table.number("gas_constant");
    problem.gas = thermodynamics(constant);
    if (problem.fluids.empty()) define_number(formulas, table, "gas_constant", constant);
  }
  // A gas of the user's own is viscous if the case gives it a viscosity.
  problem.viscous = equation.entry.viscous ||
                    (problem.gas && !is_built_in_gas(equation.entry) && !problem.law->diffusion &&
                     !parameters.contains("viscosity") && table.has("viscosity"));
  if (!parameters.contains("turbulence") && table.has_field("turbulence"))
    choose_turbulence(table, problem);
  if (!parameters.contains("tracers")) add_tracers(document.table("equation"), formulas, problem);
  if (problem.turbulence)
    problem.law = with_tracers(*problem.law, std::array{problem.turbulence->variable});
}

}  // namespace rankine
