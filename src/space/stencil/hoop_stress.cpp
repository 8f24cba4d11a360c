#include "space/stencil/hoop_stress.hpp"
#include "math/transpose.hpp"

namespace rankine {

Pack hoop_stress(const Problem& problem, const SchemeSettings& settings, RingPoint& point) {
  Pack stress(0.0);
  for (const auto& term : problem.flux_terms) stress += term->hoop_stress(settings, point);
  if (!problem.diffusion) return stress;
  PackComponents values;
  const PackTarget slopes{doubles(point.slopes[0].data()), lanes,
                          std::ptrdiff_t{max_components} * lanes};
  problem.diffusion->variables(point.state, 1, by_component(values.data(), 1));
  problem.diffusion->chain_rule(point.state, 1, slopes);
  return stress +
         problem.diffusion->hoop_stress({.values = by_component(values.data(), 1),
                                         .slopes = slopes,
                                         .inverse_radius = doubles(&point.inverse_radius)});
}

std::vector<Point> HoopStress::add(const MeshCell& cell, std::span<const FacePoint> on_faces) {
  const int lane = cells_++ % lanes;
  if (lane == 0) packs_.emplace_back();
  forces_.resize(packs_.size());
  const std::vector<VolumePoint> inside = cell.shape.plain_quadrature(2);
  // The weights add up to the faces' radial area, so that a gas at rest stays at rest.
  double radial_area = 0, total = 0;
  for (const FacePoint& point : on_faces) radial_area += point.area[1];
  for (const VolumePoint& point : inside) total += point.weight;
  std::vector<Point> positions;
  for (const VolumePoint& point : inside) {
    Weighted& entry = packs_.back()[static_cast<int>(on_faces.size() + positions.size())];
    lane_of(entry.weight, lane) = point.weight / total * radial_area / cell.volume;
    lane_of(entry.inverse_radius, lane) = 1 / point.position[1];
    positions.push_back(point.position);
  }
  return positions;
}

void HoopStress::measure(std::size_t pack, const StencilTable& table, const StencilKernel& kernel,
                         const Problem& problem, const SchemeSettings& settings) {
  Pack sum(0.0);
  for (const auto& [point, entry] : packs_[pack]) {
    RingPoint ring{.state = by_component(&kernel.face_states[point], table.point_count),
                   .inverse_radius = entry.inverse_radius};
    const int size = problem.diffusion ? problem.diffusion->size : 0;
    for (int k = 0; k < 2; ++k)
      for (int v = 0; v < size; ++v)
        ring.slopes[k][v] = kernel.face_slopes[(k * size + v) * table.point_count + point];
    const Pack stress = hoop_stress(problem, settings, ring);
    sum += select(entry.weight != 0.0, entry.weight * stress, Pack(0.0));
  }
  forces_[pack] = sum;
}

}  // namespace rankine
