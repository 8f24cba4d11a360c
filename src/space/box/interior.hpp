#pragma once

#include "space/box/field.hpp"
#include "space/terms/cell_terms.hpp"
#include "weno/fit.hpp"

namespace rankine {

/// The state inside the cells of a box, at the points of CellTerms. It comes from the large
/// stencil's polynomial alone: a cell term takes no derivative, so needs no weights.
class BoxInterior {
 public:
  BoxInterior(const BoxMesh& box, const BoxField& field, const Problem& problem,
              const CellTerms& terms);

  void states(int cell, Components* states) const;
  /// The same for a pack of cells. False if each has weights of its own, and needs states().
  bool packs(const CellTerms::Cells& cells, std::span<PackComponents> states) const;

 private:
  const BoxMesh& box_;
  const BoxField& field_;
  const SchemeOptions& scheme_;
  int components_;
  std::vector<Matrix> weights_;                  ///< of each cell; empty on a uniform box
  std::vector<std::ptrdiff_t> slots_, stencil_;  ///< of the cells, and from one to its members
};

}  // namespace rankine
