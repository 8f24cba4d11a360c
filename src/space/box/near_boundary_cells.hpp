#pragma once

#include "mesh/box/box_patch.hpp"
#include "rankine/space/box_kernels.hpp"
#include "space/box/field.hpp"
#include "space/stencil/kernel.hpp"
#include "space/stencil/open_faces.hpp"
#include "space/stencil/wall_slopes.hpp"
#include "space/terms/cell_terms.hpp"

namespace rankine {

/// The two layers of cells beside a boundary of a 2D box that is not Cartesian. Ghosts cannot
/// continue a flow beyond a curved or skewed boundary that is no flat mirror, and a tensor-product
/// fit through them is unstable at a skewed corner. So these cells take ML-WENO's one-sided
/// stencils, which have none. So do cells anywhere whose mesh lines bend too sharply for the
/// tensor-product fit.
class NearBoundaryCells {
 public:
  /// How far those stencils reach.
  static constexpr int reach = 3;

  /// A cell of this rank, or one beside them.
  struct Cell {
    std::ptrdiff_t slot;
    int place;  ///< in the packs
  };

  NearBoundaryCells(const BoxMesh& box, const BoxField& field, const Problem& problem,
                    const SchemeSettings& settings, Boundaries& boundaries, const CellTerms& terms,
                    const BoxReconstruction& tensor, const Tolerance& tolerance,
                    const EpsilonOf& epsilon);

  /// Those with slots from `first` up to `end`.
  std::span<const Cell> cells(std::ptrdiff_t first, std::ptrdiff_t end) const;

  /// Reconstructs the cells that need no other rank's, or with `late` the others. Returns how many
  /// of this rank's were limited.
  double reconstruct(bool late);
  /// Writes a cell's states on its two faces across an axis, as CellRow::Axis has them, and returns
  /// its shock strength.
  double copy(const Cell& cell, int axis, const PackTarget& states) const;
  /// False for a cell that is not one of these.
  bool interior_states(int cell, Components* states) const;

  /// This rank's cells that are here for their bend alone.
  std::int64_t bent_cells = 0;

 private:
  /// On the four faces.
  static constexpr int point_count = 12;

  struct Interior {
    int place;
    Matrix weights;
  };

  void tabulate(std::span<const Index3> indices, const BoxPatch& patch, StencilBuilder& builder,
                const CellTerms& terms, const StencilTable::Common& common);

  const BoxMesh& box_;
  const BoxField& field_;
  const StateLayout& layout_;
  const int components_;
  const SchemeOptions scheme_;
  const Monomials basis_{2, 4};
  StencilKernel kernel_;
  OpenFaces open_faces_;
  WallSlopes wall_slopes_;
  Images images_;
  Arena arena_;
  AlignedVector<StencilTable> tables_;
  std::size_t early_packs_ = 0;
  std::vector<Cell> cells_;
  std::vector<std::ptrdiff_t> patch_slots_;
  std::map<int, Interior> interiors_;  ///< by the cell's number in the state
  std::vector<double> state_;          ///< of the patch and the images
  AlignedVector<Pack> mine_;           ///< one in the lanes of this rank's cells
  AlignedVector<Pack> face_states_, shocks_;
};

}  // namespace rankine
