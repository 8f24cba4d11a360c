#include "space/box/sensor.hpp"
#include "math/transpose.hpp"

namespace rankine {

namespace {

/// Grouped so that mirrored data give the same bits.
template <class Term>
RANKINE_INLINE Pack sum_of_five(const Term& term) {
  return ((term(-2) + term(2)) + (term(-1) + term(1))) + term(0);
}

}  // namespace

Sensor::Sensor(const BoxMesh& box, const BoxField& field, const StateLayout& layout,
               const Index3& largest)
    : field_(field), layout_(layout), dimension_(box.dimension) {
  const IndexBox room = IndexBox{{}, largest}.grown(dimension_, 3, 3);
  stride_[0] = 1;
  stride_[1] = padded(room.size(0) + 2 * lanes);
  stride_[2] = stride_[1] * room.size(1);
  for (int axis = 0; axis < dimension_; ++axis) {
    high_[axis].resize(stride_[2] * room.size(2));
    first_[axis].resize(high_[axis].size());
  }
}

void Sensor::measure(const IndexBox& cells, const LocalSizes& sizes) {
  const IndexBox middles = cells.grown(dimension_, 2, 2);
  origin_ = middles.lower;
  middles.flattened(0).for_each([&](const Index3& first) {
    // A line's middle lies among the cells along its own axis, and up to two beside them.
    std::array<int, 3> axes{0};
    std::size_t count = 1;
    for (int k = 1; k < dimension_; ++k)
      if (first[k] >= cells.lower[k] && first[k] < cells.upper[k]) axes[count++] = k;
    with_size(layout_.size, [&](auto size) {
      measure_row<size>(first, middles.size(0), std::span(axes).first(count), sizes);
    });
  });
}

template <int Size>
void Sensor::measure_row(const Index3& first, int count, std::span<const int> axes,
                         const LocalSizes& sizes) {
  const PackSource row = field_.at(field_.layout.slot(first));
  const std::ptrdiff_t start = place(first);
  // Transposed flows swap the vector's first two components, so those are added first.
  const auto total = [](std::array<Pack, Size> terms) RANKINE_INLINED {
    Pack sum = Size > 2 ? terms[1 % Size] + terms[2 % Size] + terms[0] : terms[0];
    for (int v = Size > 2 ? 3 : 1; v < Size; ++v) sum += terms[v];
    return sum;
  };
  const int last_of_vector = layout_.vector_size;
  const LocalSizes size_of = sizes;  // a copy, which no store can change
  for (int i = 0; i < count; i += lanes) {
    std::array<Pack, Size> scale;
    RANKINE_UNROLL
    for (int v = 0; v < Size; ++v)
      scale[v] = v > 1 && v <= last_of_vector
                     ? scale[1 % Size]
                     : square(1.0 / size_of(v, load(row.data + i), load(row.at(v) + i)));
    for (const int axis : axes) {
      const std::ptrdiff_t step = field_.layout.stride[axis];
      std::array<Pack, Size> high, firsts;
      RANKINE_UNROLL
      for (int v = 0; v < Size; ++v) {
        const double* middle = row.at(v) + i;
        Pack u = load(middle), below = load(middle - step), above = load(middle + step);
        Pack a = load(middle - 2 * step) - below, b = below - u, c = above - u,
             d = load(middle + 2 * step) - above;
        high[v] =
            scale[v] * madd(Pack(tuning::third_difference_share / 4), square((d - c) - (a - b)),
                            square(nmadd(Pack(3.0), b + c, a + d)));
        firsts[v] = scale[v] * (madd(a, a, b * b) + madd(d, d, c * c));
      }
      store(&high_[axis][start + i], total(high));
      store(&first_[axis][start + i], total(firsts));
    }
  }
}

Sensor::Sums Sensor::at(const Index3& cell) const {
  const std::ptrdiff_t middle = place(cell);
  const auto over_stencil = [&](const std::array<AlignedVector<double>, 3>& lines) RANKINE_INLINED {
    if (dimension_ == 1) return load(&lines[0][middle]);
    const auto row = [](const double* from, std::ptrdiff_t step) RANKINE_INLINED {
      return sum_of_five([&](int j) RANKINE_INLINED { return load(from + j * step); });
    };
    if (dimension_ == 2) return row(&lines[0][middle], stride_[1]) + row(&lines[1][middle], 1);
    Pack sum(0.0);
    for (int axis = 0; axis < 3; ++axis)
      sum += sum_of_five([&](int j) RANKINE_INLINED {
        return row(&lines[axis][middle + j * stride_[(axis + 1) % 3]], stride_[(axis + 2) % 3]);
      });
    return sum;
  };
  return {over_stencil(high_), over_stencil(first_)};
}

}  // namespace rankine
