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

namespace detail {

template <class Map, class T, int N>
inline constexpr int mapped_size =
    std::tuple_size_v<decltype(std::declval<Map>()(std::array<T, N>{}))>;

template <int D, int First, int Rest, class T, class FirstMap, class RestMap>
RANKINE_INLINE void apply_along_axes(const T* data, const FirstMap& first, const RestMap& rest,
                                     T* result) {
  const auto map_line = [](const auto& map, auto line, const T* from, T* to, std::ptrdiff_t stride)
      __attribute__((always_inline)) {
    constexpr int size = std::tuple_size_v<decltype(line)>;
    RANKINE_UNROLL
    for (int k = 0; k < size; ++k) line[k] = from[k * stride];
    auto mapped = map(line);
    constexpr int count = std::tuple_size_v<decltype(mapped)>;
    RANKINE_UNROLL
    for (int k = 0; k < count; ++k) to[k * stride] = mapped[k];
  };
  if constexpr (D == 1) {
    map_line(first, std::array<T, First>{}, data, result, 1);
  } else {
    constexpr std::ptrdiff_t slab_size = First * integer_power(Rest, D - 2);
    constexpr std::ptrdiff_t width = mapped_size<const FirstMap&, T, First> *
                                     integer_power(mapped_size<const RestMap&, T, Rest>, D - 2);
    std::array<T, Rest * width> slabs;
    repeat<Rest, D == 2>([&](int k) __attribute__((always_inline)) {
      apply_along_axes<D - 1, First, Rest>(data + k * slab_size, first, rest, &slabs[k * width]);
    });
    repeat<width, D == 2>([&](int j) __attribute__((always_inline)) {
      map_line(rest, std::array<T, Rest>{}, &slabs[j], result + j, width);
    });
  }
}

}  // namespace detail

/// Sum factorisation. `data` is a D-dimensional array, first axis fastest, with First entries along
/// that axis and Rest along the others. `first` and `rest` each map one line of entries to another;
/// the result is their tensor product applied to the data.
template <int D, int First, int Rest, class T, class FirstMap, class RestMap>
RANKINE_INLINE auto tensor_apply(const T* data, const FirstMap& first, const RestMap& rest) {
  std::array<T, detail::mapped_size<const FirstMap&, T, First> *
                    integer_power(detail::mapped_size<const RestMap&, T, Rest>, D - 1)>
      result;
  detail::apply_along_axes<D, First, Rest>(data, first, rest, result.data());
  return result;
}

/// The same map along every axis.
template <int D, int N, class T, class Map>
RANKINE_INLINE auto tensor_apply(const T* data, const Map& map) {
  return tensor_apply<D, N, N>(data, map, map);
}

}  // namespace rankine
