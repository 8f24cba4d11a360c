#pragma once

#include <array>

namespace rankine {

/// Continues a column of cells of a Cartesian box to one ghost beyond its end, by least squares.
///
/// The degrees and counts are those with which linear advection and acoustics have no growing mode.
/// Interpolation has one, and so has a wall whose normal momentum is extrapolated freely.
class Extrapolation {
 public:
  static constexpr int cells = 6;
  using Column = std::array<double, cells>;  ///< from the boundary inward

  /// `edges` of the column's cells and of the `ghost` are distances from the boundary, negative
  /// outside. The ghost is the image of cell number `mirror`. `order` is the scheme's.
  Extrapolation(const std::array<double, cells + 1>& edges, const std::array<double, 2>& ghost,
                int mirror, int order, bool pointwise);

  /// False if the cells' widths vary so wildly that it would magnify noise.
  bool is_sound() const;

  /// 1 for data that a cubic fits well, falling to 0 for rough ones such as a jump, in any units.
  double trust(const Column& column) const;
  double value(const Column& column) const;
  /// For data that are zero on the boundary: the mirror image's negative, plus twice their even
  /// part.
  double vanishing_value(const Column& column) const;

 private:
  std::array<Column, cells> modes_{};  ///< orthonormal polynomials of rising degree
  Column weights_{}, vanishing_weights_{};
};

}  // namespace rankine
