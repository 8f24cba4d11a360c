#include "space/terms/tracer_flux.hpp"

namespace rankine {

void carry_tracers(const StateLayout& layout, const FacePoints& points, const PackTarget& fluxes) {
  const int count = points.packs * lanes, first = layout.flow_size, end = layout.size;
  const PackSource left = points.left, right = points.right;
  const PackTarget out = fluxes;
  if (layout.is_mixture()) std::copy_n(out.at(first), count, out.at(end));  // that of volume
  for (int i = 0; i < count; i += lanes) {
    Pack mass = load(out.data + i);
    Mask from_left = mass > 0.0;
    const auto upwind = [&](int v) {
      return select(from_left, load(left.at(v) + i), load(right.at(v) + i));
    };
    Pack density = upwind(0);
    for (int v = first; v < end; ++v) store(out.at(v) + i, mass * (upwind(v) / density));
  }
}

void derivatives_with_tracers(const Law& law, const FluxSettings& settings, const FacePoints& point,
                              Pack* slopes) {
  const std::ptrdiff_t flow = law.physics->layout.flow_size, size = law.physics->layout.size;
  std::array<Pack, std::size_t{2 * max_flow_components + 1} * max_flow_components> of_flow;
  PackComponents flux;
  law.face_flux->derivatives(settings, point, of_flow.data());
  law.face_flux->flux(settings, point, by_component(flux.data(), 1));

  std::fill_n(slopes, (2 * size + 1) * size, Pack(0.0));
  for (std::ptrdiff_t input = 0; input <= 2 * flow; ++input)
    std::copy_n(&of_flow[input * flow], flow, slopes + (input / flow * size + input % flow) * size);
  const Mask from_left = flux[0] > 0.0;
  const auto upwind = [&](int v) {
    return select(from_left, load(point.left.at(v)), load(point.right.at(v)));
  };
  for (std::ptrdiff_t v = flow; v < size; ++v) {
    const Pack amount = upwind(static_cast<int>(v)) / upwind(0);
    for (std::ptrdiff_t input = 0; input <= 2 * size; ++input)
      slopes[input * size + v] = amount * slopes[input * size];
    for (const std::ptrdiff_t side : {0, 1}) {
      const Pack speed = select(side == 0 ? from_left : !from_left, flux[0] / upwind(0), Pack(0.0));
      slopes[(side * size + v) * size + v] += speed;
      slopes[side * size * size + v] -= speed * amount;
    }
  }
}

}  // namespace rankine
