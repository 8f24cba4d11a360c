#pragma once

#include "space/box/box_scheme.hpp"
#include "space/box/near_boundary_cells.hpp"
#include "space/box/reconstruction.hpp"

namespace rankine {

/// Finite volumes on a box. face_states.cpp reconstructs a row of cells into a buffer, and
/// finite_volume.cpp pairs two such rows as a batch of faces.
class BoxFiniteVolume final : public BoxScheme {
 public:
  BoxFiniteVolume(const Problem& problem, const BoxMesh& box);

  std::vector<std::string> report() const override;

 private:
  /// Offsets from a cell, for the faces across one axis.
  struct Axis {
    std::vector<std::ptrdiff_t> stencil;
    std::vector<std::ptrdiff_t> along_face;  ///< the cells that the shock sensor compares
    std::array<std::ptrdiff_t, 3> steps{};   ///< across the faces, and then along their axes
  };
  /// The states at the face points of a row of cells, and each cell's shock strength.
  struct Row {
    double* data;
    int points, size;
    Row from(int i) const { return {data + i, points, size}; }
    PackTarget states(int i) const { return {data + i, row_pitch, size * row_pitch}; }
    PackTarget side(int upper, int i) const {
      return {states(i).at(0, upper), row_pitch, 2 * size * row_pitch};
    }
    double* shock(int i) const { return states(i).at(0, 2 * points); }
  };

  /// A buffer, and the cells whose states it holds.
  struct Kept {
    Row row;  ///< begins at the tile's first cell, with room for one before it
    int axis = -1;
    Index3 first{};
  };

  void start_halo(const double* state) override;
  void finish_halo(const double* state) override;
  void interior_states(int cell, Components* states) const override;
  void begin_tile() override;
  void reconstruct_row(int axis, const Index3& first, FaceBatch& faces) override;

  void finish_row(const Index3& row, const PackTarget& rates) override;  // expansion.cpp

  void plan_axis(int axis);
  void reconstruct_linear(int axis, const Index3& first, int count, const Row& row);
  /// The first cell with that treatment in the pack at i, from `start` on, which must hold one.
  int first_with(Treatment treatment, std::ptrdiff_t start, int i) const {
    while (treatments_[start + i] != static_cast<double>(treatment)) ++i;
    return i;
  }
  void count_limited(const Mask& cut, const Index3& first) {
    if (any(cut))
      counters.limited += lane_sum(select(cut, live(first), Pack(0.0))) / box_.dimension;
  }
  /// Whether each of a pack of faces has one flux for all its points: it lies between two constant
  /// cells, or between two ghosts, where nothing reads it.
  bool is_quiet(int axis, std::ptrdiff_t slot) const {
    if (!planner_.skips || problem.velocity) return false;
    Treatments above = treatments(slot), below = treatments(slot - layout_.stride[axis]);
    return all((above.codes == below.codes) &
               (above.is(Treatment::constant) | above.is(Treatment::ghost)));
  }
  int level_packs(int axis, std::ptrdiff_t slot, int most) const;
  Normals cell_normals(int axis, std::ptrdiff_t slot, std::span<const int> starts);
  /// Gives some of a pack of cells their means, as their `states` at so many points. Returns the
  /// cells' shock strengths.
  RANKINE_INLINE Pack keep_means(const Mask& which, std::ptrdiff_t slot, const PackTarget& states,
                                 int points, const double* shock) const {
    if (!any(which)) return load(shock);
    for (int v = 0; v < components; ++v) {
      Pack mean = load(field_.at(slot).at(v));
      for (int q = 0; q < points; ++q)
        store(states.at(v, q), select(which, mean, load(states.at(v, q))));
    }
    return select(which, Pack(0.0), load(shock));
  }
  Kept& buffer_of(int axis, const Index3& first) { return kept_[axis == 0 ? 2 : first[axis] & 1]; }
  Row face_states(int axis, const Index3& first);
  void prefetch_ahead(int axis, std::ptrdiff_t start, int count) const;
  void reconstruct_cells(std::span<const int> numbers, const Index3& index);

  // tracer_states.cpp
  void plan_tracers();
  template <class Count>
  void weigh_tracer(int axis, int v, const Index3& first, const PackTarget& states, Count points,
                    Pack* waves);
  template <class Count>
  void tracer_states(int axis, const Index3& first, int count, const Row& row, Count points);
  void reconstruct_tracers(int axis, const Index3& first, int count, const Row& row);

  int radius_;          ///< of a stencil
  int gauss_, points_;  ///< along an axis of a face, and on a face
  bool shares_axes_;    ///< one pass over a stencil serves both axes of a uniform plane
  std::unique_ptr<BoxReconstruction> reconstruction_;
  std::unique_ptr<BoxReconstruction> tracer_star_;  ///< if null, tracers take that too
  std::optional<NearBoundaryCells> near_boundary_;
  std::array<Axis, 3> axes_;
  std::vector<std::ptrdiff_t> transposed_;  ///< as CellRow has it
  AlignedVector<double> rows_, normals_, face_shocks_;
  std::vector<std::ptrdiff_t> tested_;  ///< by the constant-region test
  std::array<Kept, 3> kept_;  ///< the even and odd rows across y or z, and the row along x
  AlignedVector<Pack> changes_, values_, linear_states_;
};

}  // namespace rankine
