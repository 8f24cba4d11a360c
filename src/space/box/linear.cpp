#include "space/box/linear.hpp"
#include "math/transpose.hpp"
#include "rankine/weno/tensor.hpp"

namespace rankine {
namespace {

/// The quartic's values on the lower and upper face, from five averages, less `origin`.
RANKINE_INLINE std::array<Pack, 2> on_faces(const std::array<Pack, 5>& v, const Pack& origin) {
  Pack odd = madd(Pack(1.0 / 3), v[3] - v[1], (1.0 / 24) * (v[0] - v[4]));
  Pack even = madd(Pack(7.0 / 60), (v[1] - v[2]) + (v[3] - v[2]),
                   nmadd(Pack(1.0 / 120), (v[0] - v[2]) + (v[4] - v[2]), v[2] - origin));
  return {even - odd, even + odd};
}

/// Along a face, each value is the mean plus or minus the quartic's odd part at the Gauss point.
template <int D>
[[gnu::flatten]] void quartic_values(const double* centre,
                                     const std::array<std::ptrdiff_t, 3>& steps, Pack* values) {
  constexpr double node = detail::pair_node, far = -detail::quartic_share(3, node) * node / 4,
                   near = node / 2 - 2 * far;
  const auto line = [&](const auto& term) {
    const std::ptrdiff_t step = steps[0];
    return std::array<Pack, 5>{term(centre - 2 * step), term(centre - step), term(centre),
                               term(centre + step), term(centre + 2 * step)};
  };
  const auto odd_part = [&](std::ptrdiff_t step) {
    return on_faces(line([&](const double* at) {
                      return madd(Pack(near), load(at + step) - load(at - step),
                                  far * (load(at + 2 * step) - load(at - 2 * step)));
                    }),
                    Pack(0.0));
  };
  auto mean = on_faces(line([](const double* at) { return load(at); }), load(centre));
  if constexpr (D == 1) {
    for (int side = 0; side < 2; ++side) values[side] = mean[side];
  } else if constexpr (D == 2) {
    auto odd = odd_part(steps[1]);
    for (int side = 0; side < 2; ++side) {
      values[side] = mean[side] - odd[side];
      values[2 + side] = mean[side] + odd[side];
    }
  } else {
    // The part that is odd along both axes enters the mean flux at h^4, so the nearest cells serve.
    const std::ptrdiff_t sum = steps[1] + steps[2], difference = steps[1] - steps[2];
    auto first = odd_part(steps[1]), second = odd_part(steps[2]);
    Pack both = node * node / 4 *
                ((load(centre + sum) + load(centre - sum)) -
                 (load(centre + difference) + load(centre - difference)));
    for (int side = 0; side < 2; ++side) {
      values[side] = (mean[side] + both) - (first[side] + second[side]);
      values[2 + side] = (mean[side] - both) + (first[side] - second[side]);
      values[4 + side] = (mean[side] - both) - (first[side] - second[side]);
      values[6 + side] = (mean[side] + both) + (first[side] + second[side]);
    }
  }
}

}  // namespace

void linear_face_values(int dimension, int components, const PackSource& means,
                        const std::array<std::ptrdiff_t, 3>& steps, Pack* values) {
  with_size<3>(dimension, [&](auto d) {
    for (int v = 0; v < components; ++v) quartic_values<d>(means.at(v), steps, values + (v << d));
  });
}

}  // namespace rankine
