#pragma once

#include "math/arena.hpp"
#include "math/transpose.hpp"
#include "space/problem.hpp"
#include "space/stencil/stencils.hpp"

namespace rankine {

/// The stencils of a pack of cells, laid out in the order that the kernel reads them. Shorter
/// stencils are padded with the cell itself and zero coefficients, which changes no bit.
struct StencilTable {
  using Indices = std::array<int, lanes>;
  using Floats = std::array<float, lanes>;

  /// The rows of a fit are stored in blocks of this many, member by member within a block, so that
  /// the sums of a block for so many components stay in registers.
  static constexpr int block_rows(int components) {
    constexpr int spare_registers = lanes < 8 ? 12 : 26;
    return std::min(spare_registers / group_size(components), 7);
  }
  int place(int row, int member, int rows, int member_count) const {
    const int first = row / block * block;
    return first * member_count + member * std::min(block, rows - first) + row - first;
  }

  /// What the tables of a mesh share.
  struct Common {
    Common(std::span<const MeshCell> the_cells, const Monomials& the_basis,
           const SchemeOptions& the_scheme, int the_components, EpsilonOf the_epsilon,
           Arena& the_arena);

    std::span<const MeshCell> cells;
    const Monomials& basis;
    const SchemeOptions& scheme;
    int components;
    EpsilonOf epsilon_of;
    Arena& arena;
    Monomials doubled;          ///< for indicator_matrix()
    std::span<Pack> isotropic;  ///< the diagonal of all cells, with local scales
  };

  /// `points` are each cell's face points. Spare lanes repeat a cell.
  StencilTable(const std::array<int, lanes>& the_cells, const std::array<CellStencils, lanes>& fits,
               const std::array<std::vector<Point>, lanes>& points, const Common& common);

  /// The state at some points inside a lane's cell, from the point_weights() of its large stencil
  /// alone: a cell term takes no derivative, so needs no nonlinear weights.
  void interior_states(int lane, const Matrix& weights, const double* state, int size,
                       Components* states) const;

  /// In the lanes whose cells have that stencil.
  Mask has(int stencil) const { return load(orders[stencil].data()) > 0.0; }

  Indices cells;
  int block, point_count = 0, large_size = 0;
  std::span<int> sizes;           ///< of each stencil, the large one first
  std::span<Indices> members;     ///< of one stencil after another
  std::span<Indices> neighbours;  ///< the cell, then those across its faces
  /// Reading the fits takes most of the time, so they are floats. Their rounding would put a floor
  /// under the error. So the large one's coefficients get `correction` times their own linear and
  /// quadratic ones, and what is left of the rounding falls as h^3 from 1e-7. The small fits count
  /// with O(h^2) or less where the flow is smooth.
  std::span<Floats> large, correction, small;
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
  Pack epsilon;         ///< of the weights
  Pack sharp_edge;      ///< 1 where CellStencils::sharp_edge holds
  Pack inverse_radius;  ///< of the centroid of a ring; otherwise 0
  Pack most_hll;        ///< the share of HLL at a strong shock

  /// What a cell with that treatment reads of the arrays above.
  std::span<const std::byte> memory(Treatment treatment) const {
    const auto end = [](auto array) { return std::as_bytes(array).data() + array.size_bytes(); };
    return {std::as_bytes(sizes).data(), treatment == Treatment::weighted ? end(neighbours)
                                         : treatment == Treatment::linear
                                             ? end(tilts)
                                             : end(members.first(large_size))};
  }
};

RANKINE_INLINE Pack widened(const StencilTable::Floats& entry) { return load(entry.data()); }

}  // namespace rankine
