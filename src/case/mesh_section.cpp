#include "case/sections.hpp"
#include "mesh/box/box_geometry.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

/// A grid of data is a box, so a coarse lattice finds where it falls short of the mesh's box.
void check_data_reach(const Formula& formula, const MeshOptions& mesh) {
  if (formula.data.empty()) return;
  constexpr int intervals = 32;
  IndexBox::of({}).grown(mesh.dimension, 0, intervals).for_each([&](const Index3& index) {
    Point x{};
    for (int k = 0; k < mesh.dimension; ++k)
      x[k] = std::lerp(mesh.lower[k], mesh.upper[k], 1.0 * index[k] / intervals);
    if (const std::string lack = formula.lack_at(x, 0);
        !lack.empty() && std::isnan(norm(formula.vector(x))))
      throw InputError(formula.origins[0] + " has no value" + lack);
  });
}

}  // namespace

MeshOptions read_mesh(TableReader table) {
  MeshOptions mesh;
  mesh.type = table.choice<MeshType>("type", table.has("file") ? MeshType::file : MeshType::box);
  mesh.origin = table.origin(mesh.type == MeshType::file ? "file" : "cells");
  mesh.axisymmetric = table.flag("axisymmetric");
  if (mesh.type == MeshType::file) {
    mesh.file = table.text("file");
    mesh.scale = table.number("scale");
    return mesh;
  }
  const std::vector<double> upper = table.numbers("upper");
  const std::size_t dimension = upper.size();
  mesh.dimension = static_cast<int>(dimension);
  if (dimension < 1 || dimension > 3) table.refuse("upper", "needs one to three entries");
  if (mesh.type != MeshType::box && dimension != 2)
    table.refuse("type", "fills two-dimensional boxes only. Use a Gmsh file, or type = \"box\"");
  const auto lower = table.numbers("lower", dimension), cells = table.numbers("cells", dimension);
  const auto periodic = table.numbers("periodic", dimension);
  for (std::size_t k = 0; k < dimension; ++k) {
    if (upper[k] <= lower[k]) table.refuse("upper", "must be above mesh.lower along every axis");
    mesh.lower[k] = lower[k];
    mesh.upper[k] = upper[k];
    mesh.cells[k] = static_cast<int>(cells[k]);
    mesh.periodic[k] = periodic[k] != 0;
  }
  double volume = 1;
  for (std::size_t k = 0; k < dimension; ++k) volume *= (upper[k] - lower[k]) / cells[k];
  if (!std::isnormal(volume))
    table.refuse("upper",
                 "gives cells whose volume is beyond the range of numbers, 1e-308 to 1e308. Choose "
                 "other units");
  if (mesh.type != MeshType::polygons) mesh.perturb = table.number("perturb");
  mesh.seed = static_cast<std::uint64_t>(table.number("seed"));
  const Scope space{.space = true, .time = false, .fields = {}};
  mesh.map = table.formula("map", space, dimension);
  mesh.solid = table.formula("solid", space);
  for (const Formula& formula : {mesh.map, mesh.solid}) check_data_reach(formula, mesh);
  if (mesh.solid && mesh.type != MeshType::box)
    table.refuse("solid", "works on type = \"box\" only. Use a Gmsh file");
  return mesh;
}

void read_perturbation(TableReader table, Perturbation automatic, MeshOptions& mesh) {
  if (mesh.type != MeshType::box || mesh.perturb == 0) return;
  mesh.perturbation = table.choice("perturbation", automatic);
  if (mesh.perturbation == Perturbation::nested)
    mesh.nested_from = static_cast<int>(table.number("nested_from"));
}

}  // namespace rankine
