#include "case/case.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include <fmt/ranges.h>
#include "case/sections.hpp"
#include "case/states.hpp"
#include "case/support.hpp"
#include "case/text.hpp"
#include "mesh/files/formats.hpp"
#include "mesh/generators/sector.hpp"
#include "mesh/topology/curving.hpp"
#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "rankine/space/registry.hpp"
#include "space/averages.hpp"
#include "space/terms/registry.hpp"
#include "space/turbulence/wall_distance.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

namespace fs = std::filesystem;

/// Where a file is that a key at `origin` names: beside the case, among the shipped ones, or for
/// --set in the working folder. Empty if it is nowhere. Collective.
fs::path find_file(const fs::path& name, const std::string& origin, const fs::path& folder,
                   const fs::path& shipped) {
  std::string path;
  on_root([&] {
    const bool typed = origin.starts_with("--set");
    for (const fs::path& base : {typed ? fs::path(".") : folder, folder, shipped})
      if (std::error_code ignored; path.empty() && fs::exists(base / name, ignored))
        path = fs::canonical(base / name);
  });
  broadcast(path);
  return path;
}

fs::path find_file(TableReader& table, const fs::path& folder, const fs::path& shipped) {
  return find_file(table.text("file"), table.origin("file"), folder, shipped);
}

/// The case that ran gets their whole paths.
void read_data(Table& table, FormulaCompiler& formulas, const fs::path& folder) {
  TableReader reader(table, formulas);
  Entry* files = table.find("files");
  if (files == nullptr || files->value.items.empty()) return;
  const std::vector<std::string> names = reader.texts("files");
  for (std::size_t i = 0; i < names.size(); ++i) {
    const fs::path path = find_file(names[i], files->origin, folder, folder);
    if (path.empty())
      reader.refuse(
          "files",
          fmt::format("names {}, which does not exist. Paths are relative to the case file",
                      (folder / names[i]).string()));
    if (const std::string kind = lower_case(fs::path(names[i]).extension());
        std::ranges::count(std::array{".csv", ".tsv", ".txt", ".dat", ".npz"}, kind) == 0)
      reader.refuse("files", fmt::format("names {}, which is no .csv or .npz file", names[i]));
    read_data_file(path, formulas);
    files->value.items[i] = path.string();
  }
}

/// Whether a boundary table or output.surfaces speaks of that side.
bool names_side(const Document& document, const std::string& side) {
  const auto is_side = [&](const std::string& name) {
    return lower_case(name) == lower_case(side);
  };
  for (const Table& table : document.tables) {
    bool has_own_name = table.kind == "boundary";
    for (const auto& [key, value, origin, used] : table.entries) {
      if (table.kind == "boundary" ? key != "on" && key != "partner"
                                   : table.path(key) != "output.surfaces")
        continue;
      has_own_name = has_own_name && key != "on";
      for (const Value::Scalar& item : value.items)
        if (const auto* name = std::get_if<std::string>(&item); name != nullptr && is_side(*name))
          return true;
    }
    if (has_own_name && is_side(table.name)) return true;
  }
  return false;
}

/// Each rank reads a slice.
std::vector<std::string> load_mesh_file(Case& result, const Document& document, TableReader table,
                                        const fs::path& folder, const fs::path& shipped) {
  const std::string path = find_file(table, folder, shipped);
  if (path.empty())
    table.refuse("file", fmt::format("names {}, which does not exist. Paths are relative to the "
                                     "case file{}",
                                     (folder / result.mesh.file).string(),
                                     result.mesh.file.extension() == ".msh"
                                         ? ", and `gmsh -3 NAME.geo` makes NAME.msh"
                                         : ""));
  MeshData& slice = result.file_mesh = read_mesh_file(path);
  apply_scale(slice, result.mesh.scale);
  slice.merge_families([&](const std::string& side) { return names_side(document, side); });
  for (const auto& [key, warning] : slice.wanted_keys)
    if (!table.is_given(key)) slice.warnings.push_back(warning);
  result.file_cells = reduce(std::int64_t{slice.cell_count()}, MPI_SUM);
  result.file_corners = reduce(std::ssize(slice.corners), MPI_SUM);
  table.resolve("file", path);
  result.mesh.dimension = slice.dimension;
  return slice.sides;
}

/// A file that is missing is no fault yet, since a restart does not need it.
InitialOptions read_initial_options(TableReader table, bool has_formulas, const fs::path& folder) {
  if (!table.has("file") || table.text("file").empty()) return {};
  std::string path = find_file(table, folder, folder);
  if (path.empty()) {
    const bool typed = table.origin("file").starts_with("--set");
    path = fs::absolute((typed ? "" : folder) / fs::path(table.text("file")));
  }
  table.resolve("file", path);
  return {path, table.origin("file"), has_formulas ? nullptr : std::make_shared<Components>()};
}

void read_states(Document& document, const FormulaCompiler& formulas, const InitialOptions& initial,
                 Problem& problem) {
  const auto table = [&](const std::string& kind) {
    return TableReader(document.table(kind), formulas);
  };
  TableReader start = table("initial"), exact = table("exact");
  start.check_keys(state_keys(problem));
  const int size = problem.physics().layout.size;
  problem.initial_is_stand_in = initial.stand_in != nullptr;
  if (initial.stand_in)
    problem.initial = {
        .evaluate = [values = initial.stand_in, size](
                        const Point&, double, const double*,
                        double* result) { std::ranges::copy(values->first(size), result); },
        .origins = std::vector(size, initial.origin)};
  else
    problem.initial = read_state(start, problem, nullptr);
  exact.check_keys(state_keys(problem));
  if (!document.table("exact").entries.empty()) problem.exact = read_state(exact, problem, nullptr);
  Scope widest = integral_scope(problem);
  for (const Entry& entry : document.table("integrals").entries)
    widest.parameters.push_back(entry.name);
  problem.integrals->resize(widest.parameters.size());
  problem.source = read_source(table("source"), problem, widest.parameters);
  widest.fields.insert(widest.fields.begin(), "h");
  ++widest.first_weak;
  formulas.check_definitions(widest);
}

/// An equation's own parameter wins over a term with a key of that name.
template <class Term>
std::vector<std::shared_ptr<const Term>> read_terms(const std::vector<TermType<Term>>& types,
                                                    TableReader equation, TableReader initial,
                                                    const Parameters& parameters,
                                                    const Problem& problem) {
  OwnKeys keys(equation, initial, problem);
  std::vector<std::shared_ptr<const Term>> terms;
  for (const TermType<Term>& type : types) {
    if (std::ranges::any_of(type.keys,
                            [&](const Key& key) { return parameters.contains(key.name); }))
      continue;
    equation.prefer(type.keys);
    if (auto term = type.read(keys, problem)) terms.push_back(std::move(term));
  }
  return terms;
}

void record(Document& document, Case& result) {
  result.text = document.text();
  for (const Table& table : document.tables)
    for (const Entry& entry : table.entries) {
      if (!entry.used)
        result.notes.push_back(
            fmt::format("{}: {} has no effect in this case", entry.origin, table.path(entry.name)));
      else if (table.kind == "equation" || table.kind == "fluid" ||
               (table.kind == "mesh" && entry.name != "file"))
        document.add_with_definitions(table.path(entry.name), entry.value, result.identity);
    }
}

fs::path find_case(const std::string& case_name, const fs::path& shipped) {
  std::error_code ignored;
  if (fs::exists(case_name, ignored) && !fs::is_directory(case_name, ignored)) return case_name;
  const std::vector<std::string> names = case_names(shipped);
  if (std::ranges::count(names, case_name) > 0) return shipped / (case_name + ".toml");
  if (fs::is_directory(case_name, ignored))
    throw InputError(case_name + " is a folder. Name the case file in it");
  const std::string near = guess(fs::path(case_name).stem(), names);
  throw InputError(
      fmt::format("{} is neither a file nor a shipped case. {}`rankine list cases` shows them all",
                  case_name, near.empty() ? "" : near + ' '));
}

void read_definitions(Table& table, FormulaCompiler& formulas) {
  for (Entry& entry : table.entries)
    formulas.define(entry.name, TableReader(table, formulas).expressions(entry, 1)[0]);
}

}  // namespace

Case read_stored_case(const std::string& text, const fs::path& file,
                      const std::vector<std::string>& assignments) {
  Document document(text, "the case in " + file.string());
  for (const std::string& assignment : assignments) document.set(assignment);
  FormulaCompiler formulas;
  read_definitions(document.table("define"), formulas);
  try {
    read_data(document.table("data"), formulas, "");
  } catch (const InputError&) {  // They matter only to a mesh whose formulas name them.
  }
  TableReader mesh(document.table("mesh"), formulas), scheme(document.table("scheme"), formulas);

  Case result;
  const Equation equation = read_equation(document, formulas, result.problem);
  result.mesh = read_mesh(mesh);
  result.mesh.pointwise =
      scheme.choice("method", Method::finite_volume) == Method::finite_difference;
  read_perturbation(mesh, Perturbation::vertices, result.mesh);
  if (result.mesh.type == MeshType::file) {
    if (find_file(mesh, "", "").empty())
      throw InputError(
          fmt::format("{} needs its mesh, {}, which is gone. Give a snapshot, which "
                      "holds its mesh",
                      file.string(), result.mesh.file.string()));
    const std::vector<std::string> sides = load_mesh_file(result, document, mesh, "", "");
    for (Table& table : document.tables)
      if (table.kind == "boundary")
        read_sides(TableReader(table, formulas), table.name, sides, result.mesh);
  }
  result.mesh.rotation = sector_of(result.mesh);
  make_law(document, formulas, equation, result.mesh.dimension, result.problem);
  return result;
}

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
  for (const char* kind : {"", "data", "equation", "mesh", "scheme", "time", "reference", "output"})
    table(kind).check_keys();
  read_definitions(document.table("define"), formulas);
  read_data(document.table("data"), formulas, fs::path(path).parent_path());

  Case result;
  result.name = fs::path(path).stem();
  table("").number("format");
  if (!table("").has("title")) table("").resolve("title", result.name);
  result.title = table("").text("title");

  TableReader equation = table("equation");
  const Equation chosen = read_equation(document, formulas, result.problem);
  const detail::EquationEntry& entry = chosen.entry;
  result.mesh = read_mesh(table("mesh"));
  const std::vector<std::string> sides =
      result.mesh.type == MeshType::file
          ? load_mesh_file(result, document, table("mesh"), fs::path(path).parent_path(), shipped)
          : box_sides;
  const int dimension = result.mesh.dimension;

  Problem& problem = result.problem;
  problem.origin = result.mesh.origin;
  make_law(document, formulas, chosen, dimension, problem);
  if (result.mesh.axisymmetric && dimension != 2)
    table("mesh").refuse("axisymmetric", "needs a mesh in 2D");
  if (entry.velocity == detail::VelocityField::required && !equation.has("velocity"))
    equation.refuse("velocity", "is missing. Give a number or formula for each axis");
  if (entry.velocity != detail::VelocityField::unused)
    problem.velocity = equation.formula("velocity", space_and_time, dimension);
  const auto terms = [&](const auto& types) {
    return read_terms(types, equation, table("initial"), chosen.parameters, problem);
  };
  const auto diffusions = terms(diffusion_types());
  problem.diffusion = diffusions.empty() ? problem.law->diffusion : diffusions.front();
  const bool has_formulas = std::ranges::any_of(
      document.table("initial").entries,
      [&](const Entry& given) { return given.name != "file" && !is_tracer(given.name, problem); });
  result.initial =
      read_initial_options(table("initial"), has_formulas, fs::path(path).parent_path());
  read_states(document, formulas, result.initial, problem);
  if (!result.initial.file.empty())
    result.initial.tracers = read_tracers(table("initial"), problem);
  problem.boundaries = read_boundaries(document, formulas, problem, sides, result.mesh);
  if (problem.turbulence && std::ranges::none_of(problem.boundaries, [](const Boundary& boundary) {
        return is_no_slip(&boundary);
      }))
    equation.refuse("turbulence",
                    "measures its lengths from a wall, and no boundary has type = \"no-slip\"");
  result.mesh.rotation = sector_of(result.mesh);
  const bool steady = table("time").flag("steady");
  if (steady && problem.physics().layout.is_mixture())
    table("time").refuse("steady",
                         "is for one fluid, with or without tracers. A mixture takes explicit "
                         "steps in time: give time.end");
  if (steady && problem.source.uses_parameters)
    table("time").refuse("steady",
                         "does not go with a source that reads [integrals], whose values lag by a "
                         "step. Take steps in time: give time.end");
  problem.scheme = read_scheme(table("scheme"), table("mesh"), result.mesh, steady, problem);
  problem.flux_terms = terms(flux_term_types());
  problem.cell_terms = terms(cell_term_types());
  result.time = read_time(table("time"), problem, result.mesh);
  tune_scheme(table("scheme"), result.time, dimension, problem);
  read_output(document, formulas, sides, result);
  std::ranges::copy(document.idle_settings(), std::back_inserter(result.warnings));
  record(document, result);
  // As resolved, since boundary tables can join sides too.
  result.identity["mesh.periodic"] =
      fmt::format("[{}]", fmt::join(std::span(result.mesh.periodic.data(), dimension), ", "));
  return result;
}

}  // namespace rankine
