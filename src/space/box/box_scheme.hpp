#pragma once

#include "rankine/space/box_rows.hpp"
#include "space/box/field.hpp"
#include "space/discretization.hpp"
#include "weno/fit.hpp"

namespace rankine {

/// What the schemes on a box share. The box is cut into tiles that fit the cache, and each tile is
/// swept along x and y together, and then along z. Tiles away from other ranks go first, while
/// ghosts travel.
class BoxScheme : public Discretization {
 public:
  /// The halo that a mesh needs for stencils of that radius.
  static int halo(const MeshOptions& mesh, int radius);

 protected:
  BoxScheme(const Problem& problem, const BoxMesh& box, int radius);

  /// Called once per residual, before any tile.
  virtual void prepare(double t) = 0;
  /// Called once per tile, before its sweeps.
  virtual void begin_tile() {}
  /// Writes the fluxes through the faces from index `face` along x, as many as the tile has cells
  /// there, and one more for axis 0. Along any other axis, rows come in rising order. A row of axis
  /// 0 comes right after the row of axis 1 with its index.
  virtual void face_row(int axis, const Index3& face, const PackTarget& fluxes) = 0;

  /// Whether the cell's stencil is constant, for Teng's test.
  Mask is_constant(std::ptrdiff_t slot, std::span<const std::ptrdiff_t> offsets) const;
  /// One in the lanes whose cells, from `first` on, are fluid cells of the tile.
  Pack live(const Index3& first) const;

  static constexpr int tile_width = row_pitch - 24;

  const BoxMesh& box_;
  BoxField field_;
  const BoxLayout& layout_;
  AlignedVector<float> fluid_;  ///< one for each known cell that is in the state
  IndexBox tile_{};

 private:
  void flux_balance(double t, const double* state, double* rate) final;
  void interior_states(int cell, Components* states) const final;
  void cut_tiles();
  void fit_interiors();
  void balance_tile(const IndexBox& tile, double* rate);
  void add_balance(int axis, const Index3& row, const double* lower, const double* upper,
                   double* rate);
  void write_row(const Index3& row, double* rate);
  double* tile_row(const Index3& index);

  std::vector<IndexBox> inner_tiles_, outer_tiles_;
  std::ptrdiff_t tile_pitch_ = 0;
  AlignedVector<double> rates_, fluxes_;
  AlignedVector<double> inverse_volumes_;  ///< empty on a uniform box
  std::vector<Matrix> interior_weights_;   ///< for sources on a box that is not uniform
};

}  // namespace rankine
