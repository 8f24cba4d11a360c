#pragma once

#include <map>
#include "mesh/box/box_mesh.hpp"
#include "parallel/exchange.hpp"
#include "space/boundaries/boundaries.hpp"
#include "space/box/extrapolation.hpp"

namespace rankine {

/// Where a box's known cells lie in a flat array. Rows are padded, so that a pack may start at any
/// cell, and this rank's first cell of each row is aligned.
struct BoxLayout {
  explicit BoxLayout(const IndexBox& cells, int first_aligned);

  Index3 origin;
  std::array<std::ptrdiff_t, 3> stride;
  std::ptrdiff_t size;

  std::ptrdiff_t slot(const Index3& index) const {
    return index[0] - origin[0] + (index[1] - origin[1]) * stride[1] +
           (index[2] - origin[2]) * stride[2];
  }
};

/// The state on a box as one array per component, with ghost cells: those of other ranks, periodic
/// images, and those beyond boundaries and inside solids.
class BoxField {
 public:
  /// Stencils reach `depth` cells into the ghosts. Collective.
  BoxField(const BoxMesh& mesh, const Problem& problem, Boundaries& boundaries, int depth);

  const BoxLayout layout;

  /// Takes this rank's state, starts the exchange, and fills the ghosts that need no other rank.
  void begin_update(const double* state);
  void end_update(const double* state);

  PackSource at(std::ptrdiff_t slot) const { return {values_.data() + slot, layout.size}; }
  Components state(std::ptrdiff_t slot) const {
    Components u{};
    for (int v = 0; v < size_; ++v) u[v] = values_[v * layout.size + slot];
    return u;
  }

  /// Cells that are neighbours both in the state and along x.
  struct Run {
    Index3 index;
    int cell, count;
  };
  /// Those of the row through `index`.
  std::span<const Run> runs(const Index3& index) const;

 private:
  /// One way to fill a ghost. Where several are as good, the ghost takes their mean.
  struct Image {
    std::ptrdiff_t slot, source;
    int site;
    /// If not null, it improves the ghost from the column of cells that starts at `first`.
    const Extrapolation* extrapolation = nullptr;
    std::ptrdiff_t first = 0, step = 0;
    int axis = 0;
    int inlet = -1;  ///< the site on the boundary itself, if tracers may enter there
  };
  struct GhostPlan;

  void find_runs();
  void plan_exchange(std::vector<bool>& late);
  void plan_ghosts(int depth, std::vector<bool>& late);
  Components ghost(const Image& image) const;
  Components extrapolated(const Image& image, const Components& plain) const;
  double shared_trust(const Image& image) const;
  void extrapolate_tracers(const Image& image, const Components& start, Components& ghost) const;
  Extrapolation::Column column(const Image& image, int component) const;
  bool is_copy(const Image& image) const;
  void fill(std::span<const Image> images);

  const BoxMesh& mesh_;
  const Problem& problem_;
  Boundaries& boundaries_;
  int size_;
  AlignedVector<double> values_;
  std::vector<Run> runs_;
  std::vector<std::size_t> row_starts_;
  std::vector<std::array<std::ptrdiff_t, 2>> wrapped_;  ///< to, from
  std::vector<std::ptrdiff_t> remote_;
  std::vector<double> received_;
  std::optional<Exchange> exchange_;
  std::vector<Image> early_, late_;
  std::map<std::array<int, 3>, Extrapolation> extrapolations_;  ///< by axis, ghost and first cell
  bool started_ = false;
};

}  // namespace rankine
