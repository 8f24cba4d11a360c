#pragma once

#include "mesh/mesh.hpp"
#include "mesh/mesh_data.hpp"
#include "mesh/topology.hpp"

namespace rankine {

/// An unstructured mesh, distributed by DMPlex and then copied into plain arrays.
class PlexMesh final : public Mesh {
 public:
  /// Cells that share a vertex are one layer apart. A face needs the stencils of both its cells,
  /// and those reach three layers.
  static constexpr int overlap = 4;

  /// `data` is the whole mesh on rank 0, and is ignored elsewhere. Collective.
  PlexMesh(MeshData data, const MeshOptions& options);

  struct Cell {
    std::int64_t key;  ///< its number in the whole mesh
    PetscInt row;      ///< in the global state
    Shape shape;
    double volume;
    Point centroid;
    std::vector<std::int64_t> vertices;
    std::vector<std::int64_t> joined_vertices;  ///< equal across periodic joins
    /// `cell` indexes `cells`. Beyond the overlap both it and `side` are -1.
    std::vector<Across> across;
  };
  /// This rank's cells, ordered for locality, then the overlap.
  std::vector<Cell> cells;

  Shape shape(int cell) const override { return cells[cell].shape; }
  double volume(int cell) const override { return cells[cell].volume; }
  std::vector<MeshFace> faces(int cell) const override;
  std::int64_t key(int cell) const override { return cells[cell].key; }
  std::vector<std::int64_t> corner_keys(int cell) const override { return cells[cell].vertices; }

 private:
  void order_cells(const std::vector<bool>& is_mine);
};

}  // namespace rankine
