#include "space/scales.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

#include "parallel/collective.hpp"

namespace rankine {
namespace {

/// The boundaries' data are sampled at so many times.
constexpr int sampled_times = 16;
constexpr double golden_share = 0.6180339887;
/// Data whose range is a smaller share of their size than this are uniform.
constexpr double rounding_noise = 1e-12;
/// The search for the share of the energy that a state can lose goes down by this factor, about
/// 1 / sqrt(2), and ends at the rounding error.
constexpr double contrast_step = 0.7, least_contrast = 1e-16;
/// With no shock to sharpen them, a scalar's fronts spread until ML-WENO takes them for smooth, and
/// overshoot by 3.5%. This share of the usual scale halves that.
constexpr double spreading_front_share = 0.4;
/// However coarse the mesh, no greater share of U counts as constant.
constexpr double coarsest_resolution = 1e-4;

struct Range {
  Components least, greatest;
};

/// Calls visit(state) for the initial states, and all that the boundaries bring in or turn back.
template <class Visit>
void for_each_datum(Discretization& space, const double* initial, std::span<const double> times,
                    const Visit& visit) {
  const StateLayout& layout = space.physics.layout;
  const auto state = [&](int cell) { return cell_state(initial, layout.size, cell); };
  for (int cell = 0; cell < space.mesh.owned; ++cell) visit(state(cell));
  StateAverager average(space.physics, space.mesh.dimension);
  space.mesh.for_each_boundary_face([&](int cell, const MeshFace& face) {
    const BoundaryCondition& condition = *space.boundaries.find(face.side, face.centre)->condition;
    if (condition.mirrors) visit(layout.reflected(state(cell), face.area / norm(face.area)));
    if (condition.state)
      for (const double t : condition.state.uses_time ? times : times.first(1))
        visit(average(condition.state, std::array{VolumePoint{face.centre, 1}}, t));
  });
}

Range data_range(Discretization& space, const double* initial, std::span<const double> times,
                 double end_time) {
  const StateLayout& layout = space.physics.layout;
  Range range{};
  range.least.fill(std::numeric_limits<double>::infinity());
  range.greatest.fill(-range.least[0]);
  const auto include = [&](const Components& u) {
    for (int v = 0; v < layout.size; ++v) {
      range.least[v] = min(u[v], range.least[v]);
      range.greatest[v] = max(u[v], range.greatest[v]);
    }
  };
  for_each_datum(space, initial, times, include);
  reduce(range.least, MPI_MIN);
  reduce(range.greatest, MPI_MAX);

  // A scalar that starts from nothing gets its size from the source.
  if (layout.is_scalar() && range.least[0] == 0 && range.greatest[0] == 0 &&
      !space.cell_terms.empty()) {
    for (int cell = 0; cell < space.mesh.owned; ++cell)
      for (const double t : times)
        include({end_time *
                 abs(space.cell_terms.at(space.mesh.quadrature(cell, 1)[0].position, t, {})[0])});
    reduce(range.greatest, MPI_MAX);
  }
  return range;
}

}  // namespace

Scales find_scales(Discretization& space, const double* initial, double end_time) {
  const StateLayout& layout = space.physics.layout;
  const SchemeOptions& scheme = space.problem.scheme;
  // Times at irrational shares, so that no periodic signal hides between them.
  std::vector<double> times{0};
  for (int i = 1; i < sampled_times; ++i)
    times.push_back(std::fmod(i * golden_share, 1.0) * end_time);
  const Range range = data_range(space, initial, times, end_time);
  const double speed = space.survey(0, initial).fastest;

  Scales scales{};
  double jump = 0, contrast = 1;  // as shares of the sizes
  for (int v = 0; v < layout.size; ++v) {
    const bool in_vector = layout.in_vector(v);
    scales.size[v] = in_vector ? scales.size[0] * speed : max(-range.least[v], range.greatest[v]);
    if (!(scales.size[v] > 0)) scales.size[v] = 1;
    jump = max(jump, (range.greatest[v] - range.least[v]) / scales.size[v]);
    if (!in_vector && !layout.is_scalar() && range.least[v] > 0)
      contrast = min(contrast, range.least[v] / scales.size[v]);
  }
  if (jump < rounding_noise || (!layout.is_scalar() && jump > 1)) jump = 1;

  // In a cold, fast gas a small share of the energy is all of the pressure.
  if (layout.energy) {
    const int energy = *layout.energy;
    for_each_datum(space, initial, times, [&](const Components& state) {
      const auto is_lost = [&] {
        Components less = state;
        less[energy] -= contrast / 2 * scales.size[energy];
        return !space.physics.admissible(less);
      };
      while (contrast > least_contrast && is_lost()) contrast *= contrast_step;
    });
    contrast = reduce(contrast, MPI_MIN);
  }

  if (scheme.reconstruction == Reconstruction::ml_weno && layout.is_scalar() &&
      space.mesh.dimension < 3)
    jump *= spreading_front_share;

  // Teng, Yuan and Tang (2011), (4.2), without units. By default the cell's width is measured in
  // radians of the longest wave that fits the domain.
  const double width = space.measures.smallest_width / space.length_scale;
  const double resolution =
      scheme.length_scale
          ? std::pow(width, scheme.order)
          : min(std::pow(2 * std::numbers::pi * width, scheme.order), coarsest_resolution);
  for (int v = 0; v < layout.size; ++v) {
    scales.jump[v] = scheme.value_scale.value_or(jump * scales.size[v]);
    scales.constant[v] = resolution * contrast * scales.jump[v];
  }
  return scales;
}

}  // namespace rankine
