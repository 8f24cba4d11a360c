#pragma once

#include "space/box/field.hpp"
#include "space/scales.hpp"
#include "space/treatment/roughness.hpp"

namespace rankine {

/// Measures how rough the state is over each cell's stencil on a uniform box. It sums
/// differences along the stencil's grid lines, each of which several cells share.
class Sensor {
 public:
  /// `largest` is the size of the largest tile. For a star, only the lines that cover it count.
  Sensor(const BoxMesh& box, const BoxLayout& layout, const Index3& largest, bool is_star);

  /// The components that are judged together, from slot 0 on.
  struct Data {
    PackSource values;
    int size, vector_size;
    const LocalSizes& sizes;
  };
  /// Measures the lines of a block of cells, up to one layer larger than a tile.
  void measure(const IndexBox& cells, const Data& data);

  /// Sums of squares over a stencil, with each component as a share of its local size.
  struct Sums {
    Pack high, first;  ///< of the fourth and third differences, and of the first

    Pack roughness(double noise) const {
      if (all(high == 0.0)) return high;
      return rankine::roughness(high, first, Pack(square(noise)));
    }
  };
  /// Whether the stencil's changes are, on average, within that share of the sizes.
  Mask is_level(const Sums& sums, double share) const {
    return sums.first <= square(share) * integer_power(5, dimension_);
  }
  /// For the pack from `cell` on.
  Sums at(const Index3& cell) const;

 private:
  template <int Size, std::size_t Axes>
  void measure_row(const Index3& first, int count, std::span<const int, Axes> axes,
                   const Data& data);
  std::ptrdiff_t place(const Index3& cell) const {
    return cell[0] - origin_[0] + (cell[1] - origin_[1]) * stride_[1] +
           (cell[2] - origin_[2]) * stride_[2];
  }

  const BoxLayout& layout_;
  int dimension_;
  int reach_;  ///< from a cell to the lines that count
  Index3 origin_{};
  std::array<std::ptrdiff_t, 3> stride_{};
  /// For the lines along each axis, by their middle cells.
  std::array<AlignedVector<double>, 3> high_, first_;
};

}  // namespace rankine
