#pragma once

#include "mesh/mesh.hpp"
#include "mesh/mesh_data.hpp"
#include "mesh/plex/mesh_cell.hpp"
#include "mesh/plex/migration.hpp"

namespace rankine {

/// An unstructured mesh, distributed by DMPlex and then copied into plain arrays.
class PlexMesh final : public Mesh {
 public:
  /// Cells that share a vertex are one layer apart. A face needs the stencils of both its cells,
  /// and those reach three layers.
  static constexpr int overlap = 4;

  /// `data` is this rank's slice. Collective.
  PlexMesh(MeshData data, const MeshOptions& options);
  /// The same mesh in parts of equal work, given that of each of this rank's cells. Collective.
  PlexMesh(const PlexMesh& old, std::span<const double> work);

  using Cell = MeshCell;
  /// This rank's cells, ordered for locality, then the overlap.
  std::vector<Cell> cells;

  Shape shape(int cell) const override { return cells[cell].shape; }
  double volume(int cell) const override { return cells[cell].volume; }
  std::vector<MeshFace> faces(int cell) const override;
  void for_each_boundary_face(
      const std::function<void(int, const MeshFace&)>& visit) const override;
  std::int64_t key(int cell) const override { return cells[cell].key; }
  std::vector<std::int64_t> corner_keys(int cell) const override { return cells[cell].vertices; }

 private:
  void distribute(int count, const std::function<LooseCell(int)>& give,
                  std::span<const double> work);
  void order_cells(const std::vector<Dealt>& dealt);
};

}  // namespace rankine
