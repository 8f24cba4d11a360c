#include "case/sections.hpp"

namespace rankine {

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
