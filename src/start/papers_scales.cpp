#include "start/papers_scales.hpp"

#include <limits>
#include <numbers>

#include "parallel/collective.hpp"

namespace rankine {
namespace {

/// The search for the share of the energy that a state can lose goes down by this factor, about
/// 1 / sqrt(2), and ends at the rounding error.
constexpr double contrast_step = 0.7, least_contrast = 1e-16;
/// However coarse the mesh, no greater share of U counts as constant.
constexpr double coarsest_resolution = 1e-4;

/// Calls visit(state) for the initial states, and all that the boundaries bring in or turn back.
template <class Visit>
void for_each_datum(Discretization& space, const double* initial, const Visit& visit) {
  const StateLayout& layout = space.physics.layout;
  const auto state = [&](int cell) { return cell_state(initial, layout.size, cell); };
  for (int cell = 0; cell < space.mesh.owned; ++cell) visit(state(cell));
  StateAverager average(space.physics, space.mesh.dimension);
  space.mesh.for_each_boundary_face([&](int cell, const MeshFace& face) {
    const BoundaryCondition& condition = *space.boundaries.find(face.side, face.centre)->condition;
    if (condition.beyond >= Beyond::reflected)
      visit(layout.reflected(state(cell), face.area / norm(face.area)));
    if (condition.state)
      visit(average(condition.state, std::array{VolumePoint{face.centre, 1}}, 0));
  });
}

}  // namespace

Scales find_scales(Discretization& space, const double* initial) {
  const StateLayout& layout = space.physics.layout;
  const SchemeOptions& scheme = space.problem.scheme;
  Scales scales{};
  if (!scheme.value_scale) return scales;
  Components least, greatest;
  least.fill(std::numeric_limits<double>::infinity());
  greatest.fill(-least[0]);
  for_each_datum(space, initial, [&](const Components& u) {
    for (int v = 0; v < layout.size; ++v) {
      least[v] = min(u[v], least[v]);
      greatest[v] = max(u[v], greatest[v]);
    }
  });
  reduce(least, MPI_MIN);
  reduce(greatest, MPI_MAX);
  const double speed = space.survey(0, initial).fastest;

  double contrast = 1;  // the least share of its size that a positive component has
  for (int v = 0; v < layout.size; ++v) {
    const bool in_vector = layout.in_vector(v);
    scales.size[v] = in_vector ? scales.size[0] * speed : max(-least[v], greatest[v]);
    if (!(scales.size[v] > 0)) scales.size[v] = 1;
    if (layout.positive[v]) contrast = min(contrast, least[v] / scales.size[v]);
  }

  // In a cold, fast gas a small share of the energy is all of the pressure.
  if (layout.energy) {
    const int energy = *layout.energy;
    for_each_datum(space, initial, [&](const Components& state) {
      const auto is_lost = [&] {
        Components less = state;
        less[energy] -= contrast / 2 * scales.size[energy];
        return !space.physics.admissible(less);
      };
      while (contrast > least_contrast && is_lost()) contrast *= contrast_step;
    });
    contrast = reduce(contrast, MPI_MIN);
  }

  // Teng, Yuan and Tang (2011), (4.2), without units. By default the cell's width is measured in
  // radians of the longest wave that fits the domain.
  const double width = space.measures.smallest_width / space.length_scale;
  const double resolution =
      scheme.length_scale
          ? std::pow(width, scheme.order)
          : min(std::pow(2 * std::numbers::pi * width, scheme.order), coarsest_resolution);
  for (int v = 0; v < layout.size; ++v) {
    scales.jump[v] = *scheme.value_scale;
    scales.constant[v] = resolution * contrast * scales.jump[v];
  }
  return scales;
}

}  // namespace rankine
