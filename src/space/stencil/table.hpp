#pragma once

#include "math/arena.hpp"
#include "space/problem.hpp"
#include "space/stencil/stencils.hpp"

namespace rankine {

/// The stencils of a pack of cells, laid out in the order that the kernel reads them. Shorter
/// stencils are padded with the cell itself and zero coefficients, which changes no bit.
struct StencilTable {
  using Indices = std::array<int, lanes>;
  using Floats = std::array<float, lanes>;

  /// The rows of a fit are stored in blocks of this many, member by member within a block, so that
  /// a block's sums stay in registers.
  static constexpr int block_rows = 5;
  static constexpr int place(int row, int member, int rows, int members) {
    const int first = row / block_rows * block_rows;
    return first * members + member * std::min(block_rows, rows - first) + row - first;
  }

  /// `points` are each cell's face points. Spare lanes repeat a cell.
  StencilTable(const std::array<int, lanes>& the_cells, const std::array<CellStencils, lanes>& fits,
               const std::array<std::vector<Point>, lanes>& points,
               std::span<const MeshCell> mesh_cells, const Monomials& basis,
               const SchemeOptions& scheme, const EpsilonOf& epsilon_of, Arena& arena);

  /// The state at some points inside a lane's cell, from the point_weights() of its large stencil
  /// alone: a cell term takes no derivative, so needs no nonlinear weights.
  void interior_states(int lane, const Matrix& weights, const double* state, int size,
                       Components* states) const;

  /// In the lanes whose cells have that stencil.
  Mask has(int stencil) const { return load(orders[stencil].data()) > 0.0; }

  /// Arbogast et al. (4.2), from a polynomial's first `count` coefficients.
  RANKINE_INLINE Pack sigma_p(const Pack* c, int count) const {
    Pack sum(0.0);
    for (int a = 0; a < count; ++a) sum = madd(diagonal[a] * c[a], c[a], sum);
    return sum;
  }

  Indices cells;
  int point_count = 0;
  std::vector<int> sizes;         ///< of each stencil, the large one first
  std::span<Indices> members;     ///< of one stencil after another
  std::span<Indices> neighbours;  ///< the cell, then those across its faces
  /// The small fits are floats: where the flow is smooth they count with O(h^2) or less.
  std::span<Pack> large;
  std::span<Floats> small;
  std::span<Floats> orders;  ///< degree + 1 of each stencil, 0 where a lane has no such stencil
  std::span<Floats> shares;  ///< one over each stencil's number of members
  /// The diagonal of Arbogast et al. (3.9) for sigma_P, made isotropic with local scales; its lower
  /// triangle for sigma_JS; and that of their (3.5) for each stencil. Terms off the diagonal are
  /// doubled.
  std::span<Pack> diagonal, indicator, base_forms;
  std::span<Pack> means;     ///< of the monomials
  std::span<Pack> geometry;  ///< the frame's axes, then each face point in that frame
  /// Of cells with layers: their normal, then its tilt at each point. Otherwise empty.
  std::span<Pack> tilts;
  Pack epsilon;     ///< of the weights
  Pack sharp_edge;  ///< 1 where CellStencils::sharp_edge holds
  Pack most_hll;    ///< the share of HLL at a strong shock

  std::span<const std::byte> memory;  ///< all the arrays above
  std::span<const std::byte> head;    ///< what a smooth cell reads of them
};

/// A table's entry in double precision, however it is stored.
RANKINE_INLINE Pack widened(const Pack& entry) { return entry; }
RANKINE_INLINE Pack widened(const StencilTable::Floats& entry) { return load(entry.data()); }

}  // namespace rankine
