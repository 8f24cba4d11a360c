#pragma once

// Internal: an equation's kernels for whole rows of a box, what a scheme hands to them, and the
// reconstructions that they call back.

#include "rankine/space/characteristics.hpp"
#include "rankine/space/face_flux.hpp"
#include "rankine/space/treatment.hpp"

namespace rankine {

/// The most cells of a row that are worked on at once.
inline constexpr int tile_width = 512;
/// The doubles from one component of a row's buffer to the next. Three cache lines hold the cells
/// beyond the tile, and their odd number keeps the components out of each other's cache sets.
inline constexpr std::ptrdiff_t row_pitch = tile_width + 3 * 8;

/// From a cell's stencil to the Gauss points of its two faces across an axis, for a pack of cells.
/// Stencils and points run along that axis fastest, then along the next ones, cyclically.
class BoxReconstruction {
 public:
  virtual ~BoxReconstruction() = default;

  /// `changes` is [field][member of the stencil], less the cell's own average, and `values` is
  /// [field][point][lower face, upper face], likewise. `first` is the cell in lane 0.
  /// `roughness` is that of CellRow, and one that measures its own leaves that there.
  virtual void apply(int axis, const std::array<int, 3>& first, const Pack* changes,
                     const Pack* sigma_scale, Pack& roughness, int fields, Pack* values) const = 0;

  /// Asks it to apply the limiter itself, at that level of noise. False if it does not.
  virtual bool takes_limiter(const double& /*noise*/) { return false; }
  /// False if it keeps tables for fixed packs: those from the first cell of each row of a sweep.
  virtual bool starts_anywhere() const { return true; }
  /// False where the mesh is too bent for it. Asked of a rank's cells and those beside them.
  virtual bool serves(const std::array<int, 3>& /*cell*/) const { return true; }
};

/// Packs of cells in a row of a box, to be reconstructed. Its arrays begin at the cell `first`.
struct CellRow {
  struct Axis {
    int number;
    std::span<const std::ptrdiff_t> stencil;  ///< as offsets in `means`
    Normals normals;
    double* states;  ///< on the faces across it: [point][component], row_pitch apart
    Mask* limited;   ///< for each pack
  };

  std::span<const Axis> axes;  ///< any one, or both of a uniform plane
  std::array<int, 3> first;
  std::span<const int> starts;  ///< of the packs
  PackSource means;
  /// With both axes: where each member of the first one's stencil is in the second one's.
  std::span<const std::ptrdiff_t> transposed;
  int points;                  ///< on two faces
  Pack *changes, *values;      ///< room for the fields: of all axes, and of one
  const double* roughness;     ///< of each cell; 1 where the scheme has not measured it
  std::ptrdiff_t point_pitch;  ///< from one point's states to the next one's

  std::array<int, 3> cell(int i) const { return {first[0] + i, first[1], first[2]}; }
};

/// A reconstruction along a uniform line, for finite differences.
class UpwindReconstruction {
 public:
  static constexpr int most_lines = 48;
  /// Data come in multiples of 2 U, in which Jiang and Shu's indicator needs no factor.
  static constexpr double sigma_scale = 4;

  explicit UpwindReconstruction(int stencil_radius) : radius(stencil_radius) {}
  virtual ~UpwindReconstruction() = default;

  const int radius;

  /// Each of `count` lines has 2 radius differences, and they come as [face][half of the
  /// flux][field]. Writes the value at each one's middle cell's upper face, less that cell's.
  /// `roughness` is that of each face.
  virtual void upper_values(const Pack* steps, const Pack* roughness, int count,
                            Pack* values) const = 0;
};

/// A row of faces across an axis, and the 2 radius + 2 points along that axis about each.
struct SplitRow {
  static constexpr int most_points = 10;

  const UpwindReconstruction* reconstruction;
  int axis, packs;
  std::array<const double*, most_points> points;  ///< from BoxKernels::point_flux
  /// A constant face takes the first-order flux, and one that is treated elsewhere takes none.
  const Treatments* treatments;
  const Pack* roughness;
  Mask* limited;  ///< set by BoxKernels::split_flux
};

class BoxKernels {
 public:
  virtual ~BoxKernels() = default;

  /// Finite volumes: decomposes, reconstructs and composes a row of cells.
  virtual void reconstruct(const ReconstructionSettings& settings, const CellRow& row,
                           const BoxReconstruction& reconstruction) const = 0;

  /// Finite differences: writes the state and its exact flux, in the frame of an axis, and then the
  /// wave speed. These 2 size + 1 components are row_pitch apart.
  virtual void point_flux(const PackSource& state, int axis, const double* normal_velocity,
                          int packs, double* out) const = 0;
  /// From those, the flux by Lax-Friedrichs splitting. Its components are row_pitch apart.
  virtual void split_flux(const ReconstructionSettings& settings, const FluxSettings& flux,
                          const SplitRow& row, double* out) const = 0;
};

}  // namespace rankine
