#include "space/box/linear.hpp"
#include "math/transpose.hpp"
#include "rankine/weno/tensor.hpp"

namespace rankine {

namespace {

template <int D>
[[gnu::flatten]] void quartic_values(const double* centre, std::span<const std::ptrdiff_t> stencil,
                                     Pack* values) {
  using namespace detail;
  constexpr int lines = integer_power(5, D - 1), points = integer_power(3, D - 1);
  const std::ptrdiff_t step = stencil[1] - stencil[0];
  Pack mean = load(centre);
  std::array<std::array<Pack, lines>, 2> on_faces;  // the means over each line's two faces
  repeat<lines, (D < 3)>([&](int line) RANKINE_INLINED {
    const double* first = centre + stencil[std::size_t{5} * line];
    auto d = differences<Pack>({load(first), load(first + step), load(first + 2 * step),
                                load(first + 3 * step), load(first + 4 * step)});
    Pack odd = madd(Pack(quartic_share(3, 0.5) / 4), d[3], 0.25 * d[1]);
    Pack even = madd(Pack(quartic_share(4, 0.5) * bump(0.5)), d[4],
                     madd(Pack(bump(0.5)), d[2], d[0] - mean));
    on_faces[0][line] = even - odd;
    on_faces[1][line] = even + odd;
  });
  for (int side = 0; side < 2; ++side)
    if constexpr (D == 1) {
      values[side] = on_faces[side][0];
    } else {
      auto at_points = interior_values<D - 1>(on_faces[side].data());
      RANKINE_UNROLL
      for (int q = 0; q < points; ++q) values[2 * q + side] = at_points[q];
    }
}

}  // namespace

void linear_face_values(int dimension, int components, const PackSource& means,
                        std::span<const std::ptrdiff_t> stencil, Pack* values) {
  with_size<3>(dimension, [&](auto d) {
    for (int v = 0; v < components; ++v)
      quartic_values<d>(means.at(v), stencil, values + v * 2 * integer_power(3, d - 1));
  });
}

}  // namespace rankine
