#include <fmt/format.h>

#include <algorithm>

#include "case/sections.hpp"
#include "case/states.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

void join_sides(TableReader& table, const std::vector<std::string>& own,
                const std::vector<std::string>& sides, MeshOptions& mesh) {
  if (table.has("where")) table.refuse("where", "cannot limit a periodic side");
  if (mesh.type == MeshType::file) {
    if (own.size() != 1 || !table.has("partner"))
      table.refuse("partner", "must name the one side that this one is joined to");
    mesh.periodic_sides.push_back({own[0], side_name(table.text("partner"), sides)});
    return;
  }
  for (const std::string& name : own) {
    const auto side = std::ranges::find(box_sides, name) - box_sides.begin();
    if (side >= std::ptrdiff_t{2} * mesh.dimension)
      table.refuse("on", fmt::format("must be a side of the box, not \"{}\"", name));
    if (table.has("partner") && side_name(table.text("partner"), sides) != box_sides[side ^ 1])
      table.refuse("partner",
                   fmt::format("must be the opposite side, \"{}\"", box_sides[side ^ 1]));
    mesh.periodic[side / 2] = true;
  }
}

}  // namespace

std::string side_name(const std::string& name, const std::vector<std::string>& sides) {
  const auto alike = [&](const std::string& side) { return lower_case(side) == lower_case(name); };
  if (std::ranges::count(sides, name) > 0 || std::ranges::count_if(sides, alike) != 1) return name;
  return *std::ranges::find_if(sides, alike);
}

std::vector<std::string> read_sides(TableReader table, const std::string& table_name,
                                    const std::vector<std::string>& sides, MeshOptions& mesh) {
  if (!table.has("on")) table.resolve("on", table_name);
  std::vector<std::string> own = table.texts("on");
  for (std::string& name : own) name = side_name(name, sides);
  if (table.text("type") == periodic_type)
    join_sides(table, own, sides, mesh);
  else if (mesh.type == MeshType::file)
    std::ranges::copy(own, std::back_inserter(mesh.bounding_sides));
  return own;
}

std::vector<Boundary> read_boundaries(Document& document, const FormulaCompiler& formulas,
                                      const Problem& problem, const std::vector<std::string>& sides,
                                      MeshOptions& mesh) {
  TableReader initial(document.table("initial"), formulas);
  std::vector<Boundary> boundaries;
  for (Table& entry : document.tables) {
    if (entry.kind != "boundary") continue;
    TableReader table(entry, formulas);
    table.check_keys(state_keys(problem));
    const int number = table.choice<int>("type");
    const std::vector<std::string> own = read_sides(table, entry.name, sides, mesh);
    if (table.text("type") == periodic_type) continue;
    const BoundaryType& type = boundary_types()[number];
    if (type.name == "axis" && !mesh.axisymmetric)
      table.refuse("type",
                   "= \"axis\" needs mesh.axisymmetric = true. A mirror plane is a \"symmetry\"");
    const Formula where = table.formula("where", {.space = true, .time = false, .fields = {}});
    OwnKeys keys(table, initial, problem);
    boundaries.push_back({.name = entry.name,
                          .type = type.name,
                          .condition = type.read(keys),
                          .sides = own,
                          .where = where,
                          .origin = table.origin("on"),
                          .sponge = table.has("sponge") ? table.number("sponge") : 0});
    if (boundaries.back().sponge > 0 && !boundaries.back().condition->state)
      table.refuse("sponge",
                   "needs a state to draw the flow to. Use type = \"far-field\" or \"inflow\"");
    if (boundaries.back().condition->holds.velocity == Holds::no_slip && !problem.viscous)
      table.refuse("type",
                   "= \"no-slip\" needs equation.name = \"navier-stokes\". An inviscid gas slips "
                   "along a \"wall\"");
  }
  return boundaries;
}

}  // namespace rankine
