#pragma once

#include <tuple>

#include "rankine/math/number.hpp"

namespace rankine {

/// A plane of packs fits in the registers, and is best unrolled. More than that is best left a
/// loop.
template <int Count, bool Unrolled, class Body>
RANKINE_INLINE void repeat(const Body& body) {
  if constexpr (Unrolled) {
    RANKINE_UNROLL
    for (int i = 0; i < Count; ++i) body(i);
  } else {
#pragma GCC unroll 1
    for (int i = 0; i < Count; ++i) body(i);
  }
}

/// Sum factorisation. `data` is a D-dimensional array, first axis fastest, with First entries along
/// that axis and Rest along the others. `first` and `rest` each map one line of entries to another;
/// the result is their tensor product applied to the data.
template <int D, int First, int Rest, class T, class FirstMap, class RestMap>
RANKINE_INLINE auto tensor_apply(const T* data, const FirstMap& first, const RestMap& rest) {
  if constexpr (D == 1) {
    std::array<T, First> line;
    RANKINE_UNROLL
    for (int i = 0; i < First; ++i) line[i] = data[i];
    return first(line);
  } else {
    constexpr std::ptrdiff_t slab_size = First * integer_power(Rest, D - 2);
    using Slab = decltype(tensor_apply<D - 1, First, Rest>(data, first, rest));
    std::array<Slab, Rest> slabs;
    repeat<Rest, D == 2>([&](int k) __attribute__((always_inline)) {
      slabs[k] = tensor_apply<D - 1, First, Rest>(data + k * slab_size, first, rest);
    });

    constexpr std::size_t width = std::tuple_size_v<Slab>;
    constexpr std::size_t height = std::tuple_size_v<decltype(rest(std::array<T, Rest>{}))>;
    std::array<T, width * height> result;
    repeat<width, D == 2>([&](int j) __attribute__((always_inline)) {
      std::array<T, Rest> line;
      RANKINE_UNROLL
      for (int k = 0; k < Rest; ++k) line[k] = slabs[k][j];
      auto mapped = rest(line);
      RANKINE_UNROLL
      for (std::size_t k = 0; k < height; ++k) result[j + k * width] = mapped[k];
    });
    return result;
  }
}

/// The same map along every axis.
template <int D, int N, class T, class Map>
RANKINE_INLINE auto tensor_apply(const T* data, const Map& map) {
  return tensor_apply<D, N, N>(data, map, map);
}

}  // namespace rankine
