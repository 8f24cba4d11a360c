#include <fmt/format.h>
#include <cstring>
#include "case/sections.hpp"
#include "measure/flow_fields.hpp"
#include "measure/walls.hpp"
#include "rankine/error.hpp"
#include "text/spelling.hpp"

namespace rankine {

namespace {

/// A list of names, each once. It may be empty.
std::vector<std::string> names(Table& table, TableReader& reader, const std::string& key) {
  Entry* given = table.find(key);
  if (given == nullptr) return {};
  given->used = true;
  std::vector<std::string> result;
  if (!given->value.items.empty())
    for (const std::string& name : reader.texts(key))
      if (std::ranges::count(result, name) == 0) result.push_back(name);
  return result;
}

void read_probes(TableReader& table, const Entry& probes, std::size_t dimension,
                 OutputOptions& output) {
  const std::vector<double> numbers = table.numbers("probes");
  if (!numbers.empty() && std::max<std::size_t>(1, probes.value.row_length) != dimension)
    table.refuse("probes",
                 fmt::format("must be a list of points with {} coordinates each, as in [[0.5, 1]]",
                             dimension));
  output.probes.resize(numbers.size() / dimension);
  for (std::size_t i = 0; i < numbers.size(); ++i)
    output.probes[i / dimension][i % dimension] = numbers[i];
  output.probes_origin = table.origin("probes");
}

void read_lines(TableReader& table, const Entry& lines, std::size_t dimension,
                OutputOptions& output) {
  const std::vector<double> numbers = table.numbers("lines");
  const std::size_t row = lines.value.row_length;
  if (numbers.size() % (2 * dimension) != 0 ||
      (!numbers.empty() && row != dimension && row != 2 * dimension))
    table.refuse("lines", fmt::format("must be a list of pairs of points with {} coordinates each, "
                                      "as in [[[0, 0.5], [1, 0.5]]]",
                                      dimension));
  output.lines.resize(numbers.size() / (2 * dimension));
  for (std::size_t i = 0; i < numbers.size(); ++i)
    output.lines[i / (2 * dimension)][i / dimension % 2][i % dimension] = numbers[i];
  for (const auto& [from, to] : output.lines)
    if (from == to) table.refuse("lines", "has a line that ends where it starts");
  output.lines_origin = table.origin("lines");
}

std::string derived_field(const TableReader& table, std::string name, const Problem& problem) {
  std::vector<std::string> known;
  for (const DerivedField& field : FlowFields::derived_for(problem)) known.push_back(field.name);
  std::ranges::copy(wall_field_names(problem), std::back_inserter(known));
  name = lower_case(name);
  std::ranges::replace(name, '-', '_');
  if (std::ranges::count(known, name) == 0)
    table.refuse("fields", fmt::format("cannot have \"{}\"{}", name,
                                       known.empty() ? ": this equation has no derived fields"
                                                     : ". " + suggestion(name, known)));
  return name;
}

/// With no `up` it is to the left of a velocity in the x-y plane, and else toward z.
Point lift_direction(TableReader& table, const Point& velocity, int dimension) {
  const Point along = velocity / norm(velocity);
  constexpr double rounding = 1e-9;
  Point up = abs(along[2]) < rounding       ? Point{-along[1], along[0], 0}
             : abs(along[2]) < 1 - rounding ? Point{0, 0, 1}
                                            : Point{0, 1, 0};
  if (table.has("up")) {
    up = {};
    std::ranges::copy(table.numbers("up", dimension), up.begin());
  }
  const Point across = up - dot(up, along) * along;
  if (!(norm(across) > rounding * norm(up)))
    table.refuse("up", "must have a part that is normal to the velocity");
  return across / norm(across);
}

Reference read_reference(TableReader table, const Problem& problem, int dimension) {
  if (!problem.gas) throw InputError(table.origin() + ": [reference] needs the equation of a gas");
  Components uniform{};
  problem.initial.evaluate({}, 0, nullptr, uniform.data());
  const auto is_given = [&](const std::string& key) {
    if (!table.has(key) && (problem.initial.uses_position() || problem.initial_is_stand_in))
      table.refuse(key, "is missing, and [initial] is not uniform. Give a value");
    return table.has(key);
  };
  const auto point = [&](const std::string& key) {
    Point x{};
    std::ranges::copy(table.numbers(key, dimension), x.begin());
    return x;
  };
  Reference reference{
      .area = table.number("area"), .length = table.number("length"), .centre = point("centre")};
  const std::optional<double> temperature = table.optional_number("temperature");
  if (temperature && table.has("density") && table.has("pressure"))
    table.refuse("temperature", "is one too many: give two of density, pressure and temperature");
  const int pressure = problem.physics().layout.pressure();
  if (temperature && table.has("density")) {
    problem.physics().layout.set_density(uniform, table.number("density"));
    uniform = problem.gas->at_density(uniform, *temperature);
  } else {
    if (is_given("pressure")) uniform[pressure] = table.number("pressure");
    if (temperature)
      uniform = problem.gas->at_pressure(uniform, *temperature);
    else if (is_given("density"))
      uniform[0] = table.number("density");
  }
  reference.density = uniform[0];
  reference.pressure = uniform[pressure];
  std::copy_n(&uniform[1], dimension, reference.velocity.begin());
  if (is_given("velocity")) reference.velocity = point("velocity");
  if (!(reference.dynamic_pressure() > 0))
    table.refuse("velocity", "must not be zero: coefficients are divided by its square");
  reference.lift = lift_direction(table, reference.velocity, dimension);
  return reference;
}

std::vector<Integral> read_integrals(Table& table, const FormulaCompiler& formulas,
                                     const Problem& problem) {
  const std::size_t primitive = problem.physics().layout.shown_size();
  std::size_t pointwise = primitive;
  for (const DerivedField& field : FlowFields::derived_for(problem))
    pointwise += field.needs_gradient ? 0 : 1;
  std::vector<Integral> integrals;
  for (Entry& entry : table.entries) {
    const std::string& name = entry.name;
    const auto repeats = [&](const char* prefix) {
      const StateLayout& layout = problem.physics().layout;
      return name.starts_with(prefix) &&
             std::ranges::any_of(std::array{layout.primitive_fields, layout.conserved_fields},
                                 [&](const auto& fields) {
                                   return std::ranges::count(component_names(layout.shown(fields),
                                                                             layout.vector_size),
                                                             name.substr(std::strlen(prefix))) > 0;
                                 });
    };
    if (name.empty() ||
        std::ranges::count(std::array{"step", "time", "dt", "residual", "cfl"}, name) > 0 ||
        std::ranges::any_of(std::array{"total_", "min_", "max_"}, repeats))
      throw InputError(
          fmt::format("{}: history.csv already has a column \"{}\". Give the integral another name",
                      entry.origin, name));
    const Formula formula = formulas.compile(TableReader(table, formulas).expressions(entry, 1),
                                             integral_scope(problem));
    integrals.push_back(
        {name, formula, formula.fields_read > pointwise, formula.fields_read > primitive});
  }
  return integrals;
}

}  // namespace

Scope integral_scope(const Problem& problem) {
  return {.space = true,
          .time = true,
          .fields = FlowFields::components(problem),
          .first_weak = static_cast<std::size_t>(problem.physics().layout.shown_size())};
}

void read_output(Document& document, const FormulaCompiler& formulas,
                 const std::vector<std::string>& sides, Case& result) {
  Table& own = document.table("output");
  TableReader table(own, formulas);
  OutputOptions& output = result.output;
  output.snapshots = static_cast<int>(table.number("snapshots"));
  if (output.snapshots > 1 && std::isinf(result.time.end))
    result.notes.push_back(table.origin("snapshots") +
                           ": with no end in time, only the first and last states get a snapshot");
  output.checkpoint_minutes = table.number("checkpoint_minutes");
  output.plot = table.flag("plot");
  if (const Entry* probes = own.find("probes"))
    read_probes(table, *probes, result.mesh.dimension, output);
  if (const Entry* lines = own.find("lines"))
    read_lines(table, *lines, result.mesh.dimension, output);
  output.compact = table.flag("compact");

  MeasureOptions& measures = result.measures;
  for (const std::string& name : names(own, table, "surfaces"))
    if (std::ranges::count(measures.surfaces, side_name(name, sides)) == 0)
      measures.surfaces.push_back(side_name(name, sides));
  measures.surfaces_origin = table.origin("surfaces");
  for (const std::string& name : names(own, table, "fields"))
    measures.fields.push_back(derived_field(table, name, result.problem));
  if (Table& reference = document.table("reference");
      !reference.entries.empty() || reference.origin != document.file) {
    TableReader keys(reference, formulas);
    measures.reference = read_reference(keys, result.problem, result.mesh.dimension);
    if (result.mesh.dimension == 3 && !keys.has("up") && !measures.surfaces.empty())
      result.warnings.push_back(
          fmt::format("{}: reference.up is not given, so lift is taken along {}", keys.origin("up"),
                      to_text(measures.reference->lift + Point{}, 3)));
  }
  if (result.time.force_tolerance && (!measures.reference || measures.surfaces.empty()))
    TableReader(document.table("time"), formulas)
        .refuse("force_tolerance", "needs output.surfaces and a [reference] table");
  if (!result.time.steady) measures.average_from = table.optional_number("average_from");
  for (const std::string& name : names(own, table, "average_over")) {
    if (result.mesh.type != MeshType::box || result.mesh.solid)
      table.refuse("average_over", "needs a mesh of type \"box\", with no solid");
    const std::size_t axis = name.size() == 1 ? std::string("xyz").find(lower_case(name)) : 3;
    if (std::cmp_greater_equal(axis, result.mesh.dimension))
      table.refuse("average_over",
                   fmt::format("cannot have \"{}\". List axes of the mesh, as in [\"x\"]", name));
    measures.average_over[axis] = true;
  }
  measures.integrals = read_integrals(document.table("integrals"), formulas, result.problem);
}

}  // namespace rankine
