#include "space/box/linear.hpp"
#include "math/transpose.hpp"
#include "rankine/weno/tensor.hpp"

namespace rankine {
namespace {

/// Star::values() with the large stencil alone, straight from the means. It can afford yz too.
template <int D>
[[gnu::flatten]] void quartic_values(const double* centre,
                                     const std::array<std::ptrdiff_t, 3>& steps, Pack* values) {
  constexpr double node = detail::pair_node, far = -detail::quartic_share(3, node) * node / 4,
                   near = node / 2 - 2 * far, bend = node / 2 * bump(0.5);
  const auto slope = [](const double* at, std::ptrdiff_t step) {
    return load(at + step) - load(at - step);
  };
  const auto curvature = [own = load(centre), centre](std::ptrdiff_t step) {
    return (load(centre - step) - own) + (load(centre + step) - own);
  };
  const auto on_faces = [](const Pack& even, const Pack& odd) {
    return std::array<Pack, 2>{even - odd, even + odd};
  };
  const std::ptrdiff_t across = steps[0];
  auto mean =
      on_faces(madd(Pack(7.0 / 60), curvature(across), (-1.0 / 120) * curvature(2 * across)),
               madd(Pack(1.0 / 3), slope(centre, across), (-1.0 / 24) * slope(centre, 2 * across)));
  // Along a face, each value is the mean plus or minus this.
  const auto odd_part = [&](std::ptrdiff_t step) {
    Pack below = slope(centre - across, step), above = slope(centre + across, step);
    return on_faces(
        madd(Pack(bend), below + above,
             madd(Pack(near - 2 * bend), slope(centre, step), far * slope(centre, 2 * step))),
        node / 8 * (above - below));
  };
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
