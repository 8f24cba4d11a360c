#pragma once

#include "mesh/box/box_cuts.hpp"

namespace rankine {

/// A logically rectangular mesh, with a block on each rank. The state holds its fluid cells, x
/// fastest.
class BoxMesh final : public Mesh {
 public:
  /// `halo` layers of the neighbouring ranks' cells are known here. Collective.
  BoxMesh(const MeshOptions& options, int halo, BoxCuts the_cuts);

  BoxGeometry geometry;
  const BoxCuts cuts;
  const IndexBox mine;  ///< this rank's cells, by global index
  IndexBox known{};     ///< those and the halo

  /// The row of a known cell in the global state, or -1 if it is solid or outside.
  PetscInt row(const Index3& index) const { return rows_[known.position(index)]; }
  Index3 index(int cell) const;
  /// Whether each cell is an axis-aligned box whose widths depend on their own index alone.
  bool cartesian() const { return cartesian_; }
  /// Whether it is so, and each coordinate rises with its index. The faces then need no normals.
  bool follows_axes() const { return cartesian_ && rises_; }

  Shape shape(int cell) const override { return geometry.shape(index(cell)); }
  double volume(int cell) const override { return volumes_[uniform ? 0 : cell]; }
  std::vector<VolumePoint> quadrature(int cell, int count) const override {
    return geometry.quadrature(index(cell), count);
  }
  std::vector<MeshFace> faces(int cell) const override;
  void for_each_boundary_face(
      const std::function<void(int, const MeshFace&)>& visit) const override;
  std::int64_t key(int cell) const override { return geometry.whole.position(index(cell)); }
  std::vector<std::int64_t> corner_keys(int cell) const override;

 private:
  void number_cells();
  void measure_cells();
  MeshFace face(const Index3& index, int side) const;

  std::vector<int> positions_;  ///< of each cell of the state in `mine`
  std::vector<PetscInt> rows_;
  std::vector<double> volumes_;
  std::vector<std::array<int, 2>> boundary_faces_;  ///< the cell and its side
  bool cartesian_ = true, rises_ = true;
};

}  // namespace rankine
