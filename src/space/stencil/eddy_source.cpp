#include "space/stencil/eddy_source.hpp"

#include "math/transpose.hpp"
#include "space/turbulence/eddy_viscosity.hpp"
#include "space/turbulence/wall_distance.hpp"

namespace rankine {

std::vector<Point> EddySource::add(const Shape& shape, std::size_t earlier) {
  const int cell = cells_++, lane = cell % lanes;
  if (lane == 0) packs_.emplace_back();
  const std::vector<VolumePoint> inside = shape.plain_quadrature(2);
  const auto weight_of = [&](const VolumePoint& point) {
    return shape.revolved ? point.weight * point.position[1] : point.weight;
  };
  double total = 0;
  for (const VolumePoint& point : inside) total += weight_of(point);
  // A wall's faces count with straight edges, and so must the thin cells on them.
  const std::vector<VolumePoint> straight = Shape{shape.type, shape.corners}.plain_quadrature(2);
  std::vector<Point> positions;
  for (const VolumePoint& point : inside) {
    const auto number = static_cast<int>(earlier + positions.size());
    packs_.back().first = std::min(packs_.back().first, number);
    places_.push_back({cell, number, weight_of(point) / total});
    positions_.push_back(straight[positions.size()].position);
    positions.push_back(point.position);
  }
  return positions;
}

void EddySource::find_distances(const Boundaries& boundaries) {
  const std::vector<double> distances = wall_distances(mesh_, boundaries, positions_);
  for (std::size_t i = 0; i < places_.size(); ++i) {
    const int lane = places_[i].cell % lanes;
    Cells& cells = packs_[places_[i].cell / lanes];
    const std::size_t point = places_[i].point - cells.first;
    cells.points.resize(std::max(cells.points.size(), point + 1));
    values_.resize(std::max(values_.size(), cells.points.size() * problem_.diffusion->size));
    Weighted& entry = cells.points[point];
    lane_of(entry.weight, lane) = places_[i].weight;
    lane_of(entry.distance, lane) = distances[i];
    lane_of(cells.distance, lane) += lane_of(entry.weight, lane) * distances[i];
  }
  places_ = decltype(places_)();
  positions_ = decltype(positions_)();
}

void EddySource::measure(std::size_t pack, const StencilTable& table, const StencilKernel& kernel) {
  const int size = problem_.diffusion->size, own = size - 1, count = table.point_count;
  const int dimension = mesh_.dimension;
  Cells& cells = packs_[pack];
  cells.source = cells.vorticity = Pack(0.0);
  const int points = static_cast<int>(cells.points.size());
  problem_.diffusion->variables(by_component(&kernel.linear_states[cells.first], count), points,
                                by_component(values_.data(), points));
  for (int q = 0; q < points; ++q) {
    const Weighted& entry = cells.points[q];
    const int number = cells.first + q;
    const Pack* state = &kernel.linear_states[number];
    const Pack volume = 1.0 / state[0];
    const auto slope = [&, first = &kernel.face_slopes[number]](int v, int k) {
      return k < dimension ? first[(std::ptrdiff_t{k} * size + v) * count] : Pack(0.0);
    };
    const auto per_mass = [&](int v, int k) {
      return nmadd(state[std::ptrdiff_t{v} * count] * volume, slope(0, k), slope(v, k)) * volume;
    };
    Pack spin(0.0);
    for (int j = 1; j < dimension; ++j)
      for (int k = 0; k < j; ++k) spin += square(per_mass(1 + j, k) - per_mass(1 + k, j));
    const EddyPoint point{.density = state[0],
                          .viscosity = values_[q],
                          .variable = values_[own * points + q] * volume,
                          .slope = {per_mass(own, 0), per_mass(own, 1), per_mass(own, 2)},
                          .density_slope = {slope(0, 0), slope(0, 1), slope(0, 2)},
                          .vorticity = sqrt(spin),
                          .distance = entry.distance};
    const Mask counts = entry.weight != 0.0;
    cells.source += select(counts, entry.weight * problem_.turbulence->source(point), Pack(0.0));
    cells.vorticity += select(counts, entry.weight * point.vorticity, Pack(0.0));
  }
}

void EddySource::add_to(double* rate, int components) const {
  for (int cell = 0; cell < mesh_.owned; ++cell)
    rate[std::ptrdiff_t{cell + 1} * components - 1] +=
        lane_of(packs_[cell / lanes].source, cell % lanes);
}

double EddySource::estimate(int cell, const Components& state) const {
  const Cells& cells = packs_[cell / lanes];
  const std::array none{Pack(0.0), Pack(0.0), Pack(0.0)};
  return lane_of(
      problem_.turbulence->source({.density = Pack(state[0]),
                                   .viscosity = Pack(laminar_viscosity(problem_, state)),
                                   .variable = Pack(state[problem_.diffusion->size - 1] / state[0]),
                                   .slope = none,
                                   .density_slope = none,
                                   .vorticity = cells.vorticity,
                                   .distance = cells.distance}),
      cell % lanes);
}

}  // namespace rankine
