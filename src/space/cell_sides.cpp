#include "space/cell_sides.hpp"

namespace rankine {

CellSides::CellSides(Discretization& space) {
  const Mesh& mesh = space.mesh;
  std::vector<PetscInt> rows;
  for (int cell = 0; cell < mesh.owned; ++cell)
    for (const MeshFace& face : mesh.faces(cell)) {
      CellSide& side = all.emplace_back(CellSide{cell, face});
      if (face.neighbour < 0)
        side.site =
            space.boundaries.add_site(*space.boundaries.find(face.side, face.centre)->condition,
                                      {face.centre, side.normal()});
      rows.push_back(face.neighbour < 0 ? static_cast<PetscInt>(mesh.first_row + cell)
                                        : face.neighbour);
    }
  across.emplace(mesh.owned, rows);
}

}  // namespace rankine
