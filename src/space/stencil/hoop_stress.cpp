#include "space/stencil/hoop_stress.hpp"
#include "math/transpose.hpp"

namespace rankine {

std::vector<Point> HoopStress::add(const MeshCell& cell, std::span<const FacePoint> on_faces) {
  const int lane = cells_++ % lanes;
  if (lane == 0) packs_.emplace_back();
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

Pack HoopStress::rate(std::size_t pack, const StencilTable& table, const StencilKernel& kernel,
                      const Problem& problem, const SchemeSettings& settings) const {
  Pack sum(0.0);
  for (const auto& [point, entry] : packs_[pack]) {
    const RingPoint ring{.state = by_component(&kernel.face_states[point], table.point_count),
                         .inverse_radius = entry.inverse_radius};
    Pack stress(0.0);
    for (const auto& term : problem.flux_terms) stress += term->hoop_stress(settings, ring);
    sum += select(entry.weight != 0.0, entry.weight * stress, Pack(0.0));
  }
  return sum;
}

}  // namespace rankine
