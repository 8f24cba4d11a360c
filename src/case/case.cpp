#include "case/case.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include <fmt/ranges.h>
#include "case/sections.hpp"
#include "case/text.hpp"
#include "mesh/gmsh.hpp"
#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "rankine/space/registry.hpp"
#include "space/averages.hpp"
#include "space/terms/registry.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

namespace fs = std::filesystem;

/// A `scheme.skip` so small that only differences at the rounding error count as constant.
constexpr double skip_rounding_only = 1e-100;

/// Rank 0 reads the file. A case made by `rankine new` finds the shipped meshes from anywhere.
std::vector<std::string> load_mesh_file(Case& result, TableReader table, const fs::path& folder,
                                        const fs::path& shipped) {
  std::string path;
  on_root([&] {
    const bool typed = table.origin("file").starts_with("--set");
    for (const fs::path& base : {typed ? fs::path(".") : folder, folder, shipped})
      if (std::error_code ignored; path.empty() && fs::exists(base / result.mesh.file, ignored))
        path = fs::canonical(base / result.mesh.file);
    if (path.empty())
      table.refuse("file", fmt::format("names {}, which does not exist. Paths are relative to the "
                                       "case file, and `gmsh -3 NAME.geo` makes NAME.msh",
                                       (folder / result.mesh.file).string()));
    result.file_mesh = read_gmsh(path);
  });
  broadcast(path);
  table.resolve("file", path);
  result.mesh.dimension =
      static_cast<int>(reduce(std::int64_t{result.file_mesh.dimension}, MPI_MAX));
  std::vector<std::string> sides = result.file_mesh.sides;
  broadcast(sides);
  return sides;
}

void read_states(Document& document, const FormulaCompiler& formulas, Problem& problem) {
  const StateLayout& layout = problem.physics().layout;
  const auto read = [&](const std::string& kind, const std::vector<Field>& fields,
                        const Scope& scope) {
    TableReader table(document.table(kind), formulas);
    table.check_keys(fields);
    if (kind != "initial" && document.table(kind).entries.empty()) return Formula{};
    return table.state(fields, layout.vector_size, scope, kind == "source");
  };
  Scope widest{.space = true,
               .time = true,
               .fields = component_names(layout.primitive_fields, layout.vector_size)};
  problem.initial = read("initial", layout.primitive_fields, space_and_time);
  problem.exact = read("exact", layout.primitive_fields, space_and_time);
  problem.source = read("source", layout.conserved_fields, widest);
  widest.fields.emplace_back("h");
  formulas.check_definitions(widest);
}

/// An equation's own parameter wins over a term with a key of that name.
void read_terms(TableReader equation, TableReader initial, const Parameters& parameters,
                Problem& problem) {
  OwnKeys keys(equation, initial, problem.physics().layout);
  const auto read = [&](const auto& types, auto& terms) {
    for (const auto& type : types) {
      if (std::ranges::any_of(type.keys,
                              [&](const Key& key) { return parameters.contains(key.name); }))
        continue;
      equation.prefer(type.keys);
      if (auto term = type.read(keys, problem)) terms.push_back(std::move(term));
    }
  };
  read(flux_term_types(), problem.flux_terms);
  read(cell_term_types(), problem.cell_terms);
}

double default_cfl(const Problem& problem, Integrator integrator, int dimension) {
  const SchemeOptions& scheme = problem.scheme;
  // On rough data, rounding errors included, Marti's weights fall back on small stencils that
  // extrapolate. At high orders their large coefficients make longer steps unstable.
  if (scheme.reconstruction == Reconstruction::weno_nonuniform && scheme.order > 5)
    return scheme.order == 7 ? 0.7 : 0.5;
  // Beyond 1D the speeds along all axes add up, so each wave crosses less of a cell in a step.
  const double usual = dimension == 1 ? 0.8 : 1.0;
  // The linear scheme of fifth order is stable with it up to 1.74.
  if (integrator == Integrator::ssprk43) return 1.7 * usual;
  // Sound sets a gas's step, and most of what is resolved moves more slowly.
  const bool is_gas = problem.physics().gamma().has_value();
  return integrator == Integrator::ssprk104 && is_gas && scheme.local_scales() && scheme.order <= 5
             ? 2 * usual
             : usual;
}

TimeOptions read_time(TableReader table, const Problem& problem, int dimension) {
  TimeOptions time;
  if (const auto steps = table.optional_number("max_steps"))
    time.max_steps = static_cast<std::int64_t>(*steps);
  time.end = time.max_steps && !table.has("end") ? HUGE_VAL : table.number("end");
  const bool sets_step = table.has("dt") || table.has("cfl");
  const bool longer_steps =
      !sets_step && dimension > 1 && problem.scheme.local_scales() && problem.scheme.order <= 5;
  time.integrator =
      table.choice("integrator", longer_steps ? Integrator::ssprk43 : Integrator::ssprk3);
  if (!sets_step) table.resolve("cfl", default_cfl(problem, time.integrator, dimension));
  if (table.has("dt") && table.has("cfl"))
    table.refuse("dt", "and time.cfl both set the step. Keep one");
  if (const Formula dt = table.formula("dt", {.space = false, .time = false, .fields = {"h"}}))
    time.dt = [dt](double h) {
      double step = 0;
      dt.evaluate({}, 0, &h, &step);
      if (!(step > 0) || std::isinf(step))
        throw InputError(fmt::format("{} must be positive, but is {:g}", dt.origins[0], step));
      return step;
    };
  else
    time.cfl = table.number("cfl");
  if (!time.implicit()) return time;
  const bool has_analytic = problem.scheme.reconstruction == Reconstruction::ml_weno;
  if (table.has("jacobian") || !has_analytic || dimension == 3 ||
      !problem.physics().layout.is_scalar())
    time.jacobian = table.choice("jacobian", JacobianKind::matrix_free);
  if (time.jacobian == JacobianKind::analytic && !has_analytic)
    table.refuse("jacobian",
                 "= \"analytic\" needs scheme.reconstruction = \"ml-weno\". Use \"matrix-free\"");
  time.reuse_jacobian = table.flag("reuse_jacobian");
  time.tolerance = table.number("tolerance");
  return time;
}

OutputOptions read_output(TableReader table, const Entry* probes, std::size_t dimension) {
  OutputOptions output;
  output.snapshots = static_cast<int>(table.number("snapshots"));
  output.checkpoint_minutes = table.number("checkpoint_minutes");
  output.plot = table.flag("plot");
  if (probes == nullptr) return output;
  const std::vector<double> numbers = table.numbers("probes");
  if (!numbers.empty() && std::max<std::size_t>(1, probes->value.row_length) != dimension)
    table.refuse("probes",
                 fmt::format("must be a list of points with {} coordinates each, as in [[0.5, 1]]",
                             dimension));
  output.probes.resize(numbers.size() / dimension);
  for (std::size_t i = 0; i < numbers.size(); ++i)
    output.probes[i / dimension][i % dimension] = numbers[i];
  output.probes_origin = table.origin("probes");
  return output;
}

/// Adds a value, and the definitions that its formulas use, to what a restart must not change.
void add_identity(Document& document, const std::string& path, const Value& value, Case& result) {
  if (!result.identity.emplace(path, value.text()).second) return;
  for (const Value::Scalar& item : value.items) {
    const auto* formula = std::get_if<std::string>(&item);
    if (formula == nullptr) continue;
    std::string name;
    for (const char letter : *formula + ' ') {
      if (std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_') {
        name += letter;
      } else if (const Entry* used = document.table("define").find(std::exchange(name, ""))) {
        add_identity(document, "define." + used->name, used->value, result);
      }
    }
  }
}

void record(Document& document, Case& result) {
  result.text = document.text();
  for (const Table& table : document.tables)
    for (const Entry& entry : table.entries) {
      if (!entry.used)
        result.notes.push_back(
            fmt::format("{}: {} has no effect in this case", entry.origin, table.path(entry.name)));
      else if (table.kind == "equation" || (table.kind == "mesh" && entry.name != "file"))
        add_identity(document, table.path(entry.name), entry.value, result);
    }
}

fs::path find_case(const std::string& case_name, const fs::path& shipped) {
  std::error_code ignored;
  if (fs::exists(case_name, ignored) && !fs::is_directory(case_name, ignored)) return case_name;
  const std::vector<std::string> names = case_names(shipped);
  if (std::ranges::count(names, case_name) > 0) return shipped / (case_name + ".toml");
  if (fs::is_directory(case_name, ignored))
    throw InputError(case_name + " is a folder. Name the case file in it");
  throw InputError(
      fmt::format("{} is neither a file nor a shipped case. {} `rankine list cases` shows them all",
                  case_name, suggestion(fs::path(case_name).stem(), names)));
}

}  // namespace

std::vector<std::string> case_names(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& file : fs::directory_iterator(folder, ignored))
    if (file.path().extension() == ".toml") names.push_back(file.path().stem());
  std::ranges::sort(names, [](const std::string& a, const std::string& b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  });
  return names;
}

Case read_case(const std::string& case_name, const std::vector<std::string>& assignments,
               const fs::path& shipped) {
  std::string path, text;
  on_root([&] {
    path = find_case(case_name, shipped);
    text = read_case_text(path);
  });
  broadcast(path);
  broadcast(text);
  Document document(text, path);
  for (const std::string& assignment : assignments) document.set(assignment);

  FormulaCompiler formulas;
  const auto table = [&](const std::string& kind) {
    return TableReader(document.table(kind), formulas);
  };
  for (const char* kind : {"", "equation", "mesh", "scheme", "time", "output"})
    table(kind).check_keys();
  for (Entry& entry : document.table("define").entries)
    formulas.define(entry.name, table("define").expressions(entry, 1)[0]);

  Case result;
  result.name = fs::path(path).stem();
  table("").number("format");
  if (!table("").has("title")) table("").resolve("title", result.name);
  result.title = table("").text("title");

  TableReader equation = table("equation");
  const detail::EquationEntry& entry = detail::equations()[equation.choice<int>("name")];
  Parameters parameters;
  for (const Parameter& parameter : entry.parameters) {
    equation.prefer({parameter_key(entry.name, parameter)});
    const double value = parameters[parameter.name] = equation.number(parameter.name);
    equation.resolve(parameter.name, value);
    formulas.define(parameter.name, {fmt::format("{}", value), equation.origin(parameter.name)});
  }

  result.mesh = read_mesh(table("mesh"));
  const std::vector<std::string> sides =
      result.mesh.type == MeshType::file
          ? load_mesh_file(result, table("mesh"), fs::path(path).parent_path(), shipped)
          : box_sides;
  const int dimension = result.mesh.dimension;

  Problem& problem = result.problem;
  problem.origin = result.mesh.origin;
  problem.law = entry.make(dimension, parameters);
  if (entry.velocity == detail::VelocityField::required && !equation.has("velocity"))
    equation.refuse("velocity", "is missing. Give a number or formula for each axis");
  if (entry.velocity != detail::VelocityField::unused)
    problem.velocity = equation.formula("velocity", space_and_time, dimension);
  read_states(document, formulas, problem);
  problem.boundaries =
      read_boundaries(document, formulas, problem.physics().layout, sides, result.mesh);
  problem.scheme = read_scheme(table("scheme"), table("mesh"), result.mesh, problem.law);
  read_terms(equation, table("initial"), parameters, problem);
  result.time = read_time(table("time"), problem, dimension);
  // A threshold makes the residual jump, which stalls Newton's method.
  SchemeOptions& scheme = problem.scheme;
  scheme.implicit = result.time.implicit();
  if (scheme.implicit) scheme.skip = min(scheme.skip, skip_rounding_only);
  scheme.smooth = table("scheme").choice(
      "smooth", scheme.implicit || scheme.value_scale ? Smooth::weno : Smooth::upwind);
  result.output = read_output(table("output"), document.table("output").find("probes"), dimension);
  record(document, result);
  // As resolved, since boundary tables can join sides too.
  result.identity["mesh.periodic"] =
      fmt::format("[{}]", fmt::join(std::span(result.mesh.periodic.data(), dimension), ", "));
  return result;
}

}  // namespace rankine
