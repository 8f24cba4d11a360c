#pragma once

// Between PETSc's layout, where a cell's components are neighbours, and the kernels', where the
// same component of neighbouring cells are.

#include <algorithm>
#include <cstddef>
#include <type_traits>

#include "rankine/math/pack.hpp"
#include "rankine/math/tensor.hpp"

namespace rankine {

inline double& lane_of(Pack& pack, int lane) { return doubles(&pack)[lane]; }
inline double lane_of(const Pack& pack, int lane) { return doubles(&pack)[lane]; }
inline float& lane_of(std::array<float, lanes>& floats, int lane) { return floats[lane]; }

/// Calls use(size) with the size, 1 to Largest, as a compile-time constant.
template <int Largest = 8, class Use>
RANKINE_INLINE void with_size(int size, const Use& use) {
  if (size == Largest)
    use(std::integral_constant<int, Largest>{});
  else if constexpr (Largest > 1)
    with_size<Largest - 1>(size, use);
}

/// Kernels keep up to eight components in registers, and take longer states six at a time.
constexpr int group_size(int components) { return components <= 8 ? components : 6; }

/// Calls use(first, size, components) for groups that cover the components, with compile-time
/// constants where it can. The last group may overlap the one before, so `use` must bear that.
template <class Use>
RANKINE_INLINE void in_groups(int components, const Use& use) {
  with_size(group_size(components), [&](auto size) RANKINE_INLINED {
    if constexpr (size == group_size(9))
      for (int end = size; end < components + size; end += size)
        use(std::ptrdiff_t{std::min(end, components) - size}, size, components);
    else
      use(std::integral_constant<std::ptrdiff_t, 0>{}, size, size);
  });
}

namespace detail {

/// Lane i gets number place(i) of those in the packs, which are taken in one at a time.
template <int N, class Place>
RANKINE_INLINE Pack shuffled(const std::array<Pack, N>& packs, Place /*place*/) {
  Pack::register_type result = packs[0];
  unrolled<N - 1>([&](auto k) RANKINE_INLINED {
    constexpr auto pick = [](int i) {
      const int from = Place{}(i), pack = decltype(k)::value + 1;
      return from / lanes == pack ? lanes + from % lanes : pack == 1 ? from % lanes : i;
    };
    Pack::register_type next = packs[k + 1];
    [&]<int... I>(std::integer_sequence<int, I...>) RANKINE_INLINED {
#if defined(__clang__)
      result = __builtin_shufflevector(result, next, pick(I)...);
#else
      result = __builtin_shuffle(result, next, decltype(result < next){pick(I)...});
#endif
    }
    (std::make_integer_sequence<int, lanes>{});
  });
  return result;
}

#if defined(__AVX__) && !defined(__AVX512F__)
/// Four by four takes half the shuffles of the general way.
RANKINE_INLINE std::array<Pack, 4> transposed(const Pack& a, const Pack& b, const Pack& c,
                                              const Pack& d) {
  const __m256d ab0 = _mm256_unpacklo_pd(a, b), ab1 = _mm256_unpackhi_pd(a, b);
  const __m256d cd0 = _mm256_unpacklo_pd(c, d), cd1 = _mm256_unpackhi_pd(c, d);
  return {_mm256_permute2f128_pd(ab0, cd0, 0x20), _mm256_permute2f128_pd(ab1, cd1, 0x20),
          _mm256_permute2f128_pd(ab0, cd0, 0x31), _mm256_permute2f128_pd(ab1, cd1, 0x31)};
}
#endif

}  // namespace detail

/// Lane i gets row index[i] of an array with `width` doubles per row, as far as the first N.
template <int N>
RANKINE_INLINE std::array<Pack, N> gather(const double* rows, const int* index, int width = N) {
  std::array<Pack, N> result;
  const auto row = [&](int lane) { return rows + std::ptrdiff_t{index[lane]} * width; };
  int done = 0;
#if defined(__AVX__)
  // Whole rows and a few shuffles are several times faster than the gather instructions.
  for (; done + 4 <= N; done += 4) {
    const auto part = [&](int lane) { return _mm256_loadu_pd(row(lane) + done); };
#if defined(__AVX512F__)
    const auto both = [&](int lane) {
      return _mm512_mask_broadcast_f64x4(_mm512_castpd256_pd512(part(lane)), 0xf0, part(lane + 4));
    };
    const __m512d a = both(0), b = both(1), c = both(2), d = both(3);
    using Order = long long __attribute__((vector_size(64)));  // NOLINT: the width of a lane
    const auto mix = [](__m512d x, Order order, __m512d y) {
      return _mm512_permutex2var_pd(x, order, y);
    };
    const Order even{0, 8, 2, 10, 4, 12, 6, 14}, odd = even + 1;
    const Order low{0, 1, 8, 9, 4, 5, 12, 13}, high = low + 2;
    const __m512d ab0 = mix(a, even, b), ab1 = mix(a, odd, b);
    const __m512d cd0 = mix(c, even, d), cd1 = mix(c, odd, d);
    result[done] = mix(ab0, low, cd0);
    result[done + 1] = mix(ab1, low, cd1);
    result[done + 2] = mix(ab0, high, cd0);
    result[done + 3] = mix(ab1, high, cd1);
#else
    auto columns = detail::transposed(part(0), part(1), part(2), part(3));
    RANKINE_UNROLL
    for (int v = 0; v < 4; ++v) result[done + v] = columns[v];
#endif
  }
#endif
  for (; done < N; ++done) {
    Pack::register_type column{};
    RANKINE_UNROLL
    for (int lane = 0; lane < lanes; ++lane) column[lane] = row(lane)[done];
    result[done] = column;
  }
  return result;
}

/// The components of as many consecutive rows as a pack has lanes.
template <int N>
RANKINE_INLINE void load_rows(const double* rows, double* columns, std::ptrdiff_t stride) {
  if constexpr (lanes == 4 && N >= 4) {
    auto gathered = gather<N>(rows, std::array{0, 1, 2, 3}.data());
    unrolled<N>([&](auto v) RANKINE_INLINED { store(columns + v * stride, gathered[v]); });
    return;
  }
  std::array<Pack, N> packs;
  RANKINE_UNROLL
  for (std::ptrdiff_t k = 0; k < N; ++k) packs[k] = load(rows + k * lanes);
  unrolled<N>([&](auto v) RANKINE_INLINED {
    store(columns + v * stride,
          detail::shuffled<N>(packs, [](int i) { return i * N + decltype(v)::value; }));
  });
}

template <int N>
RANKINE_INLINE void store_rows(const double* columns, std::ptrdiff_t stride, double* rows) {
  std::array<Pack, N> packs;
  RANKINE_UNROLL
  for (int v = 0; v < N; ++v) packs[v] = load(columns + v * stride);
#if defined(__AVX__) && !defined(__AVX512F__)
  if constexpr (N >= 4) {
    auto starts = detail::transposed(packs[0], packs[1], packs[2], packs[3]);
    unrolled<lanes>([&](auto lane) RANKINE_INLINED {
      double* row = rows + std::ptrdiff_t{lane} * N;
      store(row, starts[lane]);
      for (int v = 4; v < N; ++v) row[v] = columns[v * stride + lane];
    });
    return;
  }
#endif
  unrolled<N>([&](auto k) RANKINE_INLINED {
    store(rows + std::ptrdiff_t{k} * lanes, detail::shuffled<N>(packs, [](int i) {
            const int entry = decltype(k)::value * lanes + i;
            return entry % N * lanes + entry / N;
          }));
  });
}

inline void to_columns(const double* rows, int size, int count, double* columns,
                       std::ptrdiff_t stride) {
  for (std::ptrdiff_t i = 0; i < count && group_size(size) < size; ++i)
    for (int v = 0; v < size; ++v) columns[v * stride + i] = rows[i * size + v];
  with_size(size, [&](auto n) {
    std::ptrdiff_t i = 0;
    for (; i + lanes <= count; i += lanes) load_rows<n>(rows + i * n, columns + i, stride);
    for (; i < count; ++i)
      for (int v = 0; v < n; ++v) columns[v * stride + i] = rows[i * n + v];
  });
}

inline void to_rows(const double* columns, std::ptrdiff_t stride, int size, int count,
                    double* rows) {
  for (std::ptrdiff_t i = 0; i < count && group_size(size) < size; ++i)
    for (int v = 0; v < size; ++v) rows[i * size + v] = columns[v * stride + i];
  with_size(size, [&](auto n) {
    std::ptrdiff_t i = 0;
    for (; i + lanes <= count; i += lanes) store_rows<n>(columns + i, stride, rows + i * n);
    for (; i < count; ++i)
      for (int v = 0; v < n; ++v) rows[i * n + v] = columns[v * stride + i];
  });
}

/// gather() for a size known at run time; component v goes to packs[v].
inline void gather(const double* rows, int size, const int* index, Pack* packs) {
  in_groups(size, [&](auto first, auto n, auto width) {
    auto gathered = gather<n>(rows + first, index, width);
    for (int v = 0; v < n; ++v) packs[first + v] = gathered[v];
  });
}

inline double lane_max(const Pack& pack) {
  return *std::max_element(doubles(&pack), doubles(&pack + 1));
}

/// 0, 1, 2, ... across the lanes.
inline Pack lane_numbers() {
  static constexpr double numbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(numbers);
}

}  // namespace rankine
