#pragma once

#include <tuple>
#include <utility>

#include "rankine/math/number.hpp"

namespace rankine {

/// Calls body(i) for each i below Count, with i as a compile-time constant.
template <int Count, class Body>
RANKINE_INLINE void unrolled(const Body& body) {
  [&]<int... I>(std::integer_sequence<int, I...>) RANKINE_INLINED {
    (body(std::integral_constant<int, I>{}), ...);
  }
  (std::make_integer_sequence<int, Count>{});
}

/// A plane of packs fits in the registers, and is best unrolled. More planes are best left a loop.
template <int Count, bool Unrolled, class Body>
RANKINE_INLINE void repeat(const Body& body) {
  if constexpr (Unrolled) {
    unrolled<Count>(body);
  } else {
#pragma GCC unroll 1
    for (int i = 0; i < Count; ++i) body(i);
  }
}

/// Internal: calls use(number), with the usual number as a compile-time constant, so that loops
/// unroll.
template <int Usual, class Use>
RANKINE_INLINE void with_usual(int number, const Use& use) {
  if (number == Usual)
    use(std::integral_constant<int, Usual>{});
  else
    use(number);
}

namespace detail {

template <class Map, class T, int N>
inline constexpr int mapped_size =
    std::tuple_size_v<decltype(std::declval<const Map&>()(std::array<T, N>{}))>;

template <int D, int First, int Rest, class T, class FirstMap, class RestMap>
inline constexpr int product_size =
    mapped_size<FirstMap, T, First>* integer_power(mapped_size<RestMap, T, Rest>, D - 1);

/// Maps the N entries from `Start` on, `Stride` apart, to as many as the map gives.
template <int N, int Start, int Stride, class T, class Map, class Take>
RANKINE_INLINE void map_line(const T* data, const Map& map, const Take& take) {
  std::array<T, N> line;
  RANKINE_UNROLL
  for (int k = 0; k < N; ++k) line[k] = data[Start + k * Stride];
  auto mapped = map(line);
  unrolled<mapped_size<Map, T, N>>([&](auto k) RANKINE_INLINED {
    take(std::integral_constant<int, Start + k * Stride>{}, mapped[k]);
  });
}

}  // namespace detail

/// Sum factorisation. `data` is a D-dimensional array, first axis fastest, with First entries along
/// that axis and Rest along the others. `first` and `rest` each map one line of entries to another.
/// Calls take(index, value) for each entry of their tensor product applied to the data; along any
/// axis, lower entries come first.
template <int D, int First, int Rest, class T, class FirstMap, class RestMap, class Take>
RANKINE_INLINE void tensor_visit(const T* data, const FirstMap& first, const RestMap& rest,
                                 const Take& take) {
  if constexpr (D == 1) {
    detail::map_line<First, 0, 1>(data, first, take);
  } else {
    constexpr std::ptrdiff_t slab_size = First * integer_power(Rest, D - 2);
    constexpr int width = detail::product_size<D - 1, First, Rest, T, FirstMap, RestMap>;
    std::array<T, std::size_t{Rest} * width> slabs;
    repeat<Rest, slab_size <= 6>([&](int k) RANKINE_INLINED {
      tensor_visit<D - 1, First, Rest>(data + k * slab_size, first, rest,
                                       [&](int j, const T& value)
                                           RANKINE_INLINED { slabs[k * width + j] = value; });
    });
    unrolled<width>([&](auto j) RANKINE_INLINED {
      detail::map_line<Rest, j, width>(slabs.data(), rest, take);
    });
  }
}

/// The same, as an array.
template <int D, int First, int Rest, class T, class FirstMap, class RestMap>
RANKINE_INLINE auto tensor_apply(const T* data, const FirstMap& first, const RestMap& rest) {
  std::array<T, detail::product_size<D, First, Rest, T, FirstMap, RestMap>> result;
  tensor_visit<D, First, Rest>(data, first, rest,
                               [&](int j, const T& value) RANKINE_INLINED { result[j] = value; });
  return result;
}

/// The same map along every axis.
template <int D, int N, class T, class Map>
RANKINE_INLINE auto tensor_apply(const T* data, const Map& map) {
  return tensor_apply<D, N, N>(data, map, map);
}

}  // namespace rankine
