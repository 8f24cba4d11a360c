#include "space/units.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

#include "parallel/collective.hpp"

namespace rankine {
namespace {

struct Range {
  Components least, greatest;
};

/// Calls visit(state) for the initial states, and all that the boundaries bring in or turn back.
template <class Visit>
void for_each_datum(Discretization& space, const double* initial, std::span<const double> times,
                    const Visit& visit) {
  const Law& law = space.law;
  const auto state = [&](int cell) { return cell_state(initial, law.size, cell); };
  for (int cell = 0; cell < space.mesh.owned; ++cell) visit(state(cell));
  StateAverager average(law, space.mesh.dimension);
  space.mesh.for_each_boundary_face([&](int cell, const MeshFace& face) {
    const Boundary& boundary = *space.boundaries.find(face.side, face.centre);
    if (boundary.type == BoundaryType::wall)
      visit(law.reflected(state(cell), face.area / norm(face.area)));
    for (std::size_t i = 0; boundary.given && i < (boundary.given.uses_time ? times.size() : 1);
         ++i)
      visit(average(boundary.given, std::array{VolumePoint{face.centre, 1}}, times[i]));
  });
}

Range data_range(Discretization& space, const double* initial, std::span<const double> times,
                 double end_time) {
  const Law& law = space.law;
  const Problem& problem = space.problem;
  Range range{};
  range.least.fill(std::numeric_limits<double>::infinity());
  range.greatest.fill(-range.least[0]);
  const auto include = [&](const Components& u) {
    for (int v = 0; v < law.size; ++v) {
      range.least[v] = min(u[v], range.least[v]);
      range.greatest[v] = max(u[v], range.greatest[v]);
    }
  };
  for_each_datum(space, initial, times, include);
  reduce(range.least, MPI_MIN);
  reduce(range.greatest, MPI_MAX);

  // A scalar that starts from nothing gets its size from the source.
  if (law.size == 1 && range.least[0] == 0 && range.greatest[0] == 0 && problem.source) {
    const Source source(problem, space.mesh, 1);
    for (int cell = 0; cell < space.mesh.owned; ++cell)
      for (const double t : times)
        include({end_time * abs(source.at(source.points(cell)[0].position, t, {})[0])});
    reduce(range.greatest, MPI_MAX);
  }
  return range;
}

}  // namespace

Units find_units(Discretization& space, const double* initial, double end_time) {
  const Law& law = space.law;
  const SchemeOptions& scheme = space.problem.scheme;
  // Times at irrational shares, so that no periodic signal hides between them.
  std::vector<double> times{0};
  for (int i = 1; i < 16; ++i) times.push_back(std::fmod(i * 0.6180339887, 1.0) * end_time);
  const Range range = data_range(space, initial, times, end_time);
  const double speed = space.survey(0, initial).fastest;

  Units units{};
  double jump = 0, contrast = 1;  // as shares of the sizes
  for (int v = 0; v < law.size; ++v) {
    const bool in_vector = v >= 1 && v <= law.vector_size;
    units.size[v] = in_vector ? units.size[0] * speed : max(-range.least[v], range.greatest[v]);
    if (!(units.size[v] > 0)) units.size[v] = 1;
    jump = max(jump, (range.greatest[v] - range.least[v]) / units.size[v]);
    if (!in_vector && law.size > 1 && range.least[v] > 0)
      contrast = min(contrast, range.least[v] / units.size[v]);
  }
  if (jump < 1e-12 || (law.size > 1 && jump > 1)) jump = 1;

  // In a cold, fast gas a small share of the energy is all of the pressure.
  if (law.size > 1) {
    for_each_datum(space, initial, times, [&](const Components& state) {
      const auto is_lost = [&] {
        Components less = state;
        less[law.size - 1] -= contrast / 2 * units.size[law.size - 1];
        return !law.admissible(less);
      };
      while (contrast > 1e-16 && is_lost()) contrast *= 0.7;
    });
    contrast = reduce(contrast, MPI_MIN);
  }

  // With no shock to sharpen them, a scalar's fronts spread until ML-WENO takes them for smooth,
  // and overshoot by 3.5%. A smaller scale halves that.
  if (scheme.reconstruction == Reconstruction::ml_weno && law.size == 1 && space.mesh.dimension < 3)
    jump *= 0.4;

  // Teng, Yuan and Tang (2011), (4.2), without units. By default the cell's width is measured in
  // radians of the longest wave that fits the domain.
  const double width = space.measures.smallest_width / space.length_scale;
  const double resolution = scheme.length_scale
                                ? std::pow(width, scheme.order)
                                : min(std::pow(2 * std::numbers::pi * width, scheme.order), 1e-4);
  for (int v = 0; v < law.size; ++v) {
    units.jump[v] = scheme.value_scale.value_or(jump * units.size[v]);
    units.constant[v] = resolution * contrast * units.jump[v];
  }
  return units;
}

}  // namespace rankine
