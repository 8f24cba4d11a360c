#include "measure/wall_units.hpp"

#include "parallel/collective.hpp"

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
  if (boundary.type != "no-slip") return std::nullopt;
  FlatWall wall{boundary.condition.get(), 0.5 * (space.measures.lower + space.measures.upper), {}};
  wall.middle[axis] = extremes[0];
  wall.outward[axis] = side % 2 == 0 ? -1 : 1;
  return wall;
}

/// The primitive fields that a wall holds beside others, and its viscosity there.
std::pair<Components, double> state_at(const Discretization& space, const FlatWall& wall,
                                       const Components& beside, double t) {
  Components given{};
  wall.condition->values.evaluate(wall.middle, t, nullptr, given.data());
  const Components inner = space.physics.conserved(beside);
  const Components held =
      wall.condition->held(space.physics, {inner, inner, given, wall.outward, HUGE_VAL});
  const PackComponents state = broadcast_state(held, space.components);
  PackComponents values;
  space.problem.diffusion->variables(by_component(state.data(), 1), 1,
                                     by_component(values.data(), 1));
  return {space.physics.primitive(held), values[0].get(0)};
}

}  // namespace

void add_wall_units(const Discretization& space, int axis, double t, NamedColumns& columns) {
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
    const auto [held, viscosity] = state_at(space, wall, first, t);
    const auto slip = [&, own = held](std::ptrdiff_t j) {
      Point velocity{};
      for (int k = 0; k < space.mesh.dimension; ++k)
        if (k != axis) velocity[k] = mean(j, 1 + k) - own[1 + k];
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
