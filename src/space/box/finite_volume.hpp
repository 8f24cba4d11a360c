#pragma once

#include "space/box/box_scheme.hpp"
#include "space/box/reconstruction.hpp"

namespace rankine {

/// Finite volumes on a box: reconstruct a row of cells into a buffer, then run the flux over it.
/// face_states.cpp does the first, and face_fluxes.cpp the second.
class BoxFiniteVolume final : public BoxScheme {
 public:
  BoxFiniteVolume(const Problem& problem, const BoxMesh& box);

 private:
  /// The kinds of cell. Only the varying ones are reconstructed.
  static constexpr double ghost = 0, constant = 1, varying = 2;
  static constexpr int largest_batch = 16;

  struct BoundaryFace {
    std::ptrdiff_t slot;  ///< of the cell above it
    bool fluid_above;
    std::size_t first_rule;
  };
  /// What is fixed about the sweeps along one axis. Faces go by the slot of the cell above them.
  struct Axis {
    std::vector<std::ptrdiff_t> stencil, across;
    AlignedVector<double> faces;  ///< area, then the unit normal; empty on a uniform box
    AlignedVector<double> drifts;
    std::vector<BoundaryFace> boundary;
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

  void prepare(double t) override;
  void begin_tile() override;
  void face_row(int axis, const Index3& face, const PackTarget& fluxes) override;

  void plan_axis(int axis);
  IndexBox faces_along(int axis) const {
    return {box_.mine.lower, shifted(box_.mine.upper, axis, 1)};
  }
  Mask is(double kind, std::ptrdiff_t slot) const { return load(&kinds_[slot]) == kind; }
  /// Whether each of a pack of faces has one flux for all its points: it lies between two constant
  /// cells, or between two ghosts, where nothing reads it.
  bool is_quiet(int axis, std::ptrdiff_t slot) const {
    if (!skips_ || problem.velocity) return false;
    Pack above = load(&kinds_[slot]), below = load(&kinds_[slot - layout_.stride[axis]]);
    return all((above == below) & (above != Pack(varying)));
  }
  Normals cell_normals(int axis, std::ptrdiff_t slot, std::span<const int> starts);
  void keep_means(const Mask& which, std::ptrdiff_t slot, const Row& row) const;
  void fill_constant(int axis, std::ptrdiff_t start, int count, const Row& row) const;
  void reconstruct_row(int axis, const Index3& index);
  void apply_boundaries(int axis, std::ptrdiff_t slot, int count, const Row& below,
                        const Row& above);
  void line_means(const Pack* values, std::ptrdiff_t step, int packs, double* means) const;
  void mean_fluxes(FacePoints points, bool quiet, const PackTarget& fluxes);

  int gauss_, points_;  ///< along an axis of a face, and on a face
  std::span<const double> gauss_weights_;
  int batch_;  ///< packs of faces per flux call
  bool skips_;
  bool paired_;  ///< both axes are reconstructed at once, and share work
  std::unique_ptr<BoxReconstruction> reconstruction_;
  std::array<Axis, 3> axes_;
  std::vector<Boundaries::Rule> rules_;
  AlignedVector<double> rows_, kinds_, normals_;
  std::vector<std::ptrdiff_t> tested_;  ///< by the constant-region test
  /// These begin at the tile's first cell, with room for one before it.
  Row row_along_x_;
  std::array<Row, 2> row_;  ///< below and above the faces across another axis
  AlignedVector<Pack> changes_, values_, point_fluxes_;
};

}  // namespace rankine
