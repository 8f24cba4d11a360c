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

Sensor::Sensor(const BoxMesh& box, const BoxLayout& layout, const Index3& largest, bool is_star)
    : layout_(layout), dimension_(box.dimension), reach_(is_star ? 1 : 2) {
  const IndexBox room = IndexBox{{}, largest}.grown(dimension_, 3, 3);
  stride_[0] = 1;
  stride_[1] = padded(room.size(0) + 2 * lanes);
  stride_[2] = stride_[1] * room.size(1);
  for (int axis = 0; axis < dimension_; ++axis) {
    high_[axis].resize(stride_[2] * room.size(2));
    first_[axis].resize(high_[axis].size());
  }
}

void Sensor::measure(const IndexBox& cells, const Data& data) {
  const IndexBox middles = cells.grown(dimension_, reach_, reach_);
  origin_ = middles.lower;
  middles.flattened(0).for_each([&](const Index3& first) {
    // A line's middle lies among the cells along its own axis, and a little beside them.
    std::array<int, 3> axes{0};
    int count = 1;
    for (int k = 1; k < dimension_; ++k)
      if (first[k] >= cells.lower[k] && first[k] < cells.upper[k]) axes[count++] = k;
    with_size<max_flow_components>(data.size, [&](auto size) {
      with_size<3>(count, [&](auto known) {
        measure_row<size>(first, middles.size(0),
                          std::span(std::as_const(axes)).template first<known>(), data);
      });
    });
  });
}

template <int Size, std::size_t Axes>
void Sensor::measure_row(const Index3& first, int count, std::span<const int, Axes> axes,
                         const Data& data) {
  const PackSource row{data.values.data + layout_.slot(first), data.values.component_stride};
  const std::ptrdiff_t start = place(first);
  // Transposed flows swap the vector's first two components, so those are added first.
  const auto total = [](std::array<Pack, Size> terms) RANKINE_INLINED {
    Pack sum = Size > 2 ? terms[1 % Size] + terms[2 % Size] + terms[0] : terms[0];
    for (int v = Size > 2 ? 3 : 1; v < Size; ++v) sum += terms[v];
    return sum;
  };
  const int last_of_vector = data.vector_size;
  std::array<double*, Axes> highs, lows;
  std::array<std::ptrdiff_t, Axes> steps;
  for (std::size_t k = 0; k < Axes; ++k) {
    highs[k] = &high_[axes[k]][start];
    lows[k] = &first_[axes[k]][start];
    steps[k] = k == 0 ? 1 : layout_.stride[axes[k]];
  }
  const auto size_of = data.sizes.first<Size>();  // a copy, which no store can change
  // Much of a mesh may be gas that nothing has reached yet, where the sums are zero.
  const auto clears = [&](int i) RANKINE_INLINED {
    Mask differs(false);
    RANKINE_UNROLL
    for (int v = 0; v < Size; ++v) {
      const double* middle = row.at(v) + i;
      Pack u(*middle);
      differs = differs | (load(middle - 2) != u) | (load(middle + 2) != u);
      if constexpr (lanes < 4) differs = differs | (load(middle) != u);
      for (const std::ptrdiff_t step : std::span(steps).subspan(1)) {
        differs = differs | ((load(middle - step) != u) | (load(middle + step) != u)) |
                  ((load(middle - 2 * step) != u) | (load(middle + 2 * step) != u));
      }
    }
    if (any(differs)) return false;
    for (std::size_t k = 0; k < Axes; ++k) {
      store(highs[k] + i, Pack(0.0));
      store(lows[k] + i, Pack(0.0));
    }
    return true;
  };
  bool was_level = true;
  for (int i = 0; i < count; i += lanes) {
    if (was_level && clears(i)) continue;
    Pack changes(0.0);
    std::array<Pack, Size> scale;
    RANKINE_UNROLL
    for (int v = 0; v < Size; ++v)
      scale[v] = v > 1 && v <= last_of_vector
                     ? scale[1 % Size]
                     : square(1.0 / size_of(v, load(row.data + i), load(row.at(v) + i)));
    for (std::size_t k = 0; k < Axes; ++k) {
      const std::ptrdiff_t step = steps[k];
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
      store(highs[k] + i, total(high));
      store(lows[k] + i, total(firsts));
      changes += firsts[0];
    }
    was_level = all(changes == 0.0);
  }
}

Sensor::Sums Sensor::at(const Index3& cell) const {
  const std::ptrdiff_t middle = place(cell);
  const auto over_stencil = [&](const std::array<AlignedVector<double>, 3>& lines) RANKINE_INLINED {
    if (dimension_ == 1) return load(&lines[0][middle]);
    if (reach_ == 1) {  // Its sums are scaled to those of all lines.
      const auto beside = [&](int axis, int across) RANKINE_INLINED {
        const double* own = &lines[axis][middle];
        return load(own - stride_[across]) + load(own + stride_[across]);
      };
      const auto along = [&](int axis) RANKINE_INLINED {
        return load(&lines[axis][middle]) +
               (dimension_ == 2 ? beside(axis, 1 - axis)
                                : beside(axis, (axis + 1) % 3) + beside(axis, (axis + 2) % 3));
      };
      return dimension_ == 2 ? 5.0 / 3 * (along(0) + along(1))
                             : 5.0 * (along(0) + along(1) + along(2));
    }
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
  Pack first = over_stencil(first_);
  return {all(first == 0.0) ? first : over_stencil(high_), first};
}

}  // namespace rankine
