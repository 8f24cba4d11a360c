#include "measure/wall_units.hpp"

#include "measure/walls.hpp"
#include "mesh/box/box_geometry.hpp"
#include "parallel/collective.hpp"
#include "space/turbulence/eddy_viscosity.hpp"
#include "space/turbulence/wall_distance.hpp"

namespace rankine {
namespace {

struct FlatWall {
  const BoundaryCondition* condition;
  Point middle, outward;
};

/// Nothing unless one no-slip condition has all of that side, and the side is normal to its axis.
std::optional<FlatWall> flat_wall(const Discretization& space, int side) {
  const int axis = side / 2;
  const std::vector<Boundary>& boundaries = space.problem.boundaries;
  // Of the faces' coordinate, and of their condition's number: the greatest, and minus the least.
  std::array<double, 4> extremes{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  space.mesh.for_each_boundary_face([&](int /*cell*/, const MeshFace& face) {
    if (space.mesh.sides[face.side] != box_sides[side]) return;
    const auto number =
        static_cast<double>(space.boundaries.find(face.side, face.centre) - boundaries.data());
    std::ranges::transform(extremes,
                           std::array{face.centre[axis], -face.centre[axis], number, -number},
                           extremes.begin(), [](double a, double b) { return max(a, b); });
  });
  reduce(extremes, MPI_MAX);
  if (extremes[2] + extremes[3] != 0 ||
      extremes[0] + extremes[1] > 1e-3 * space.measures.smallest_width)
    return std::nullopt;
  const Boundary& boundary = boundaries[static_cast<std::size_t>(extremes[2])];
  if (!is_no_slip(&boundary)) return std::nullopt;
  FlatWall wall{boundary.condition.get(), 0.5 * (space.measures.lower + space.measures.upper), {}};
  wall.middle[axis] = extremes[0];
  wall.outward[axis] = side % 2 == 0 ? -1 : 1;
  return wall;
}

/// The mean of the primitive fields that a wall holds, which may oscillate or vary along it.
Components mean_on(const Discretization& space, const FlatWall& wall, int axis,
                   const std::array<double, 2>& times, const Components& inner) {
  constexpr int count = 64;  // along each of the wall's axes, and in time, where its data vary
  const Formula& data = wall.condition->values;
  const Point size = space.measures.upper - space.measures.lower;
  const auto varies = [&](int k) { return k == axis ? data.uses_time : data.uses_axis[k]; };
  IndexBox samples = IndexBox::of({});
  for (int k = 0; k < 3; ++k)
    if (varies(k)) samples.upper[k] = k == axis ? square(count) : count;
  Components mean{};
  samples.for_each([&](const Index3& index) {
    const auto share = [&](int k) { return (index[k] + 0.5) / samples.size(k); };
    Point x = wall.middle;
    for (int k = 0; k < 3; ++k) x[k] += k == axis ? 0 : (share(k) - 0.5) * size[k];
    const Components held =
        space.physics.primitive(held_state(space, *wall.condition, {x, wall.outward}, inner,
                                           std::lerp(times[0], times[1], share(axis))));
    for (int v = 0; v < space.components; ++v)
      mean[v] += held[v] / static_cast<double>(samples.count());
  });
  return mean;
}

}  // namespace

void add_wall_units(const Discretization& space, int axis, const std::array<double, 2>& times,
                    NamedColumns& columns) {
  const std::vector<double> places = columns[0].second;
  const std::ptrdiff_t count = std::ssize(places);
  if (!space.problem.viscous || space.physics.layout.is_mixture() || count < 4) return;
  const std::array walls{flat_wall(space, 2 * axis), flat_wall(space, 2 * axis + 1)};
  if (!walls[0] && !walls[1]) return;

  std::vector<double> y_plus(count), u_plus(count), van_driest(count), nearest(count, HUGE_VAL);
  for (int end = 0; end < 2; ++end) {
    if (!walls[end]) continue;
    const FlatWall& wall = *walls[end];
    const auto row = [&](std::ptrdiff_t j) { return end == 0 ? j : count - 1 - j; };
    const auto distance = [&](std::ptrdiff_t j) { return abs(places[row(j)] - wall.middle[axis]); };
    const auto mean = [&](std::ptrdiff_t j, int v) { return columns[1 + v].second[row(j)]; };
    Components first{};
    for (int v = 0; v < space.components; ++v) first[v] = mean(0, v);
    const Components held = mean_on(space, wall, axis, times, space.physics.conserved(first));
    const double viscosity = laminar_viscosity(space.problem, space.physics.conserved(held));
    const auto slip = [&](std::ptrdiff_t j) {
      Point velocity{};
      for (int k = 0; k < space.mesh.dimension; ++k)
        if (k != axis) velocity[k] = mean(j, 1 + k) - held[1 + k];
      return velocity;
    };

    // The slope at the wall of the parabola that has the values, or averages, of two rows.
    const double near = distance(0), far = distance(1);
    const double spread = space.problem.scheme.method == Method::finite_volume ? 1.0 / 3 : 0;
    const double near_square = square(near) + spread * square(near),
                 far_square = square(far) + spread * square(far - 2 * near);
    const Point shear =
        (far_square * slip(0) - near_square * slip(1)) / (near * far_square - far * near_square);
    const double friction_velocity = sqrt(viscosity * norm(shear) / held[0]);
    const Point unit = norm(shear) > 0 ? shear / (norm(shear) * friction_velocity) : Point{};

    // Van Driest (1951): the integral of sqrt(density / the wall's) over u+.
    double last = 0, last_root = 1, transformed = 0;
    for (std::ptrdiff_t j = 0; j < count && distance(j) < nearest[row(j)]; ++j) {
      const double velocity = dot(slip(j), unit), root = sqrt(mean(j, 0) / held[0]);
      transformed += 0.5 * (root + std::exchange(last_root, root)) *
                     (velocity - std::exchange(last, velocity));
      nearest[row(j)] = distance(j);
      y_plus[row(j)] = distance(j) * friction_velocity * held[0] / viscosity;
      u_plus[row(j)] = velocity;
      van_driest[row(j)] = transformed;
    }
  }
  columns.insert(columns.end(),
                 {{"y_plus", y_plus}, {"u_plus", u_plus}, {"u_van_driest", van_driest}});
}

}  // namespace rankine
