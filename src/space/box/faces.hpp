#pragma once

#include "space/box/field.hpp"

namespace rankine {

/// The geometry of this rank's faces of a box. A face goes by its axis and the slot of the cell
/// above it.
class BoxFaces {
 public:
  /// Makes a site in `boundaries` for each Gauss point of a boundary face, or with none for its
  /// centre.
  BoxFaces(const BoxMesh& box, const BoxField& field, Boundaries& boundaries, int gauss);

  /// The cells above this rank's faces.
  IndexBox across(int axis) const { return {box_.mine.lower, shifted(box_.mine.upper, axis, 1)}; }
  /// In the order of their slots.
  std::span<const BoundaryFace> on_boundary(int axis) const { return boundary_[axis]; }

  /// Not on a uniform box.
  const double* areas(int axis, std::ptrdiff_t slot) const { return &geometry_[axis][slot]; }
  /// All null on a box that follows the axes.
  Normals normals(int axis, std::ptrdiff_t slot) const { return normals_in(geometry_[axis], slot); }

  /// On a curved box, those at the first Gauss point, and the area about it as a multiple of that
  /// on a flat face. The next point's are `point_stride()` further on.
  Normals point_normals(int axis, std::ptrdiff_t slot) const {
    return normals_in(at_points_[axis], slot);
  }
  const double* point_areas(int axis, std::ptrdiff_t slot) const { return &at_points_[axis][slot]; }
  std::ptrdiff_t point_stride() const { return (1 + box_.dimension) * layout_.size; }

 private:
  Normals normals_in(const AlignedVector<double>& table, std::ptrdiff_t slot) const {
    Normals result{};
    if (box_.follows_axes()) return result;
    for (int k = 0; k < box_.dimension; ++k) result[k] = &table[(1 + k) * layout_.size + slot];
    return result;
  }
  void measure(int axis, int gauss);
  void find_boundary(int axis, const BoxField& field, Boundaries& boundaries, int gauss);

  const BoxMesh& box_;
  const BoxLayout& layout_;
  std::array<AlignedVector<double>, 3>
      geometry_;  ///< the areas, then each component of the normals
  std::array<AlignedVector<double>, 3> at_points_;  ///< the same for each Gauss point
  std::array<std::vector<BoundaryFace>, 3> boundary_;
};

}  // namespace rankine
