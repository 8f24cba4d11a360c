// Finite differences on a box: the tracers' fluxes.
//
// The mass flux times the upwind amount Y makes no new extremum, but it is of second order, since
// the numerical flux of a product is not the product of those of its factors. On smooth data the
// central scheme C gives what is missing, as C[m Y] - C[m] C[Y] for the momentum m.

#include "math/transpose.hpp"
#include "space/box/finite_difference.hpp"
#include "space/treatment/bounds.hpp"
#include "space/treatment/roughness.hpp"

namespace rankine {

namespace {

/// The weights of C from the face outward, for each radius of the upwind stencil (Shu 1998).
constexpr std::array<std::array<double, 5>, 5> central_weights{
    {{0.5},
     {7.0 / 12, -1.0 / 12},
     {37.0 / 60, -8.0 / 60, 1.0 / 60},
     {533.0 / 840, -139.0 / 840, 29.0 / 840, -3.0 / 840},
     {1627.0 / 2520, -473.0 / 2520, 127.0 / 2520, -23.0 / 2520, 2.0 / 2520}}};

/// For the faces below the points at `momentum` and `amounts`.
RANKINE_INLINE Pack missing_flux(int radius, const double* momentum, const double* amounts,
                                 std::ptrdiff_t step) {
  Pack middle = 0.5 * (load(amounts - step) + load(amounts));
  Pack product(0.0), mass(0.0), change(0.0);
  for (int j = 0; j <= radius; ++j) {
    const std::ptrdiff_t below = -(j + 1) * step, above = j * step;
    Pack weight(central_weights[radius][j]);
    Pack lower = load(amounts + below) - middle, upper = load(amounts + above) - middle;
    product =
        madd(weight, load(momentum + below) * lower + load(momentum + above) * upper, product);
    mass = madd(weight, load(momentum + below) + load(momentum + above), mass);
    change = madd(weight, lower + upper, change);
  }
  return nmadd(mass, change, product);
}

}  // namespace

/// It comes after the flow's fluxes.
[[gnu::flatten]] void BoxFiniteDifference::carry_tracers(FaceBatch& faces) const {
  const std::ptrdiff_t start = layout_.slot(first_), step = layout_.stride[row_.axis];
  const bool is_limited = problem.scheme.tuning.bounded;
  with_usual<2>(tracer_line_->radius, [&](auto radius) {
    for (int v = flow_components; v < components; ++v) {
      const double unit = 2 * settings().reconstruction.value_scale[v];
      for (int i = 0; i < faces.count; i += lanes) {
        const std::ptrdiff_t slot = start + i;
        const double* amounts = tracers_->amounts(v, slot);
        const Pack mass = load(faces.fluxes.data + i);
        const Mask upward = mass > 0.0;
        const auto from_upwind = [&](int j) RANKINE_INLINED {  // 0 is just before the face
          return select(upward, load(amounts + (j - 1) * step), load(amounts - j * step));
        };
        Pack rough = max(tracers_->roughness(v, slot - step), tracers_->roughness(v, slot));
        const Mask level = rough < 0.0;
        Pack flux = mass * from_upwind(0);
        if (!all(level)) {
          rough = max(rough, Pack(0.0));
          // The scheme takes lines in pairs.
          std::array<Pack, std::size_t{2} * (SplitRow::most_points - 2)> steps;
          for (int j = 0; j < 2 * radius; ++j)
            steps[j] = from_upwind(j + 1 - radius) - from_upwind(j - radius);
          const Mask linear = planner_({.roughness = rough}).is(Treatment::linear);
          Pack change = radius == 2 ? (1.0 / 60) * (madd(Pack(11.0), steps[1], 24.0 * steps[2]) -
                                                    madd(Pack(2.0), steps[0], 3.0 * steps[3]))
                                    : Pack(0.0);
          if (!all(linear | level)) {
            Wave bounds = Wave::level();
            bounds.add_pair(-steps[radius - 1], steps[radius]);
            for (int j = 0; j < 2 * radius; ++j) steps[2 * radius + j] = steps[j] *= 1 / unit;
            std::array<Pack, 2> found;
            tracer_line_->upper_values(steps.data(), &rough, 2, found.data());
            found[0] *= unit;
            if (is_limited) limit_tracer(bounds, rough, found.data(), 1);
            change = select(linear, change, found[0]);
          }
          const Pack missing =
              select(linear, Pack(1.0), smoothness(rough)) *
              missing_flux(radius, field_.at(slot).at(1 + row_.axis), amounts, step);
          flux = select(level, flux, flux + madd(mass, change, missing));
        }
        store(faces.fluxes.at(v) + i, flux);
      }
    }
  });
}

}  // namespace rankine
