#pragma once

#include "space/box/field.hpp"

namespace rankine {

/// Gradients at the cells of a box, for output: differences along the grid lines, and the same
/// differences of the cells' centres as the metric. They are central, of fourth order or for finite
/// differences of sixth, and shorter or one-sided at boundaries other than a uniform box's mirrors.
class BoxGradients {
 public:
  /// `reach` is how deep the field's ghosts go.
  BoxGradients(const BoxMesh& box, const BoxField& field, const Boundaries& boundaries, int reach);

  /// Writes [cell][component].
  void operator()(int components, Point* slopes) const;

 private:
  using Rules = std::array<std::uint8_t, 3>;

  std::uint8_t rule_for(const Index3& index, int axis, const Boundaries& boundaries,
                        int reach) const;

  const BoxMesh& box_;
  const BoxField& field_;
  std::vector<Rules> rules_;
  std::vector<std::array<Point, 3>> metrics_;  ///< the gradient of each index; one if uniform
};

}  // namespace rankine
