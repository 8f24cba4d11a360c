#include "measure/walls.hpp"

#include <fmt/format.h>

#include "parallel/collective.hpp"
#include "parallel/mail.hpp"
#include "space/turbulence/eddy_viscosity.hpp"
#include "space/turbulence/wall_distance.hpp"

namespace rankine {
namespace {

/// The end of the viscous sublayer, in which the first cell's centre must lie.
constexpr double most_y_plus = 5;

/// From u y / nu, by Spalding's (1961) law of the wall. It does not need the friction, which a cell
/// that is too thick has wrong.
double y_plus_of(double reynolds) {
  const auto y_plus = [](double u_plus) {
    const double k = 0.41 * u_plus;
    return u_plus + std::exp(-0.41 * 5) * (std::expm1(k) - k - k * k / 2 - k * k * k / 6);
  };
  double low = 0, high = 100;
  for (int i = 0; i < 50; ++i) {
    const double middle = (low + high) / 2;
    (middle * y_plus(middle) < reynolds ? low : high) = middle;
  }
  return y_plus(low);
}

}  // namespace

std::vector<std::string> wall_field_names(const Problem& problem) {
  std::vector<std::string> names;
  if (problem.turbulence) names.emplace_back("eddy_viscosity");
  if (std::ranges::any_of(problem.boundaries, [](const Boundary& own) { return is_no_slip(&own); }))
    names.emplace_back("wall_distance");
  return names;
}

CellField wall_field(const Discretization& space, const std::string& name, const double* state) {
  const Mesh& mesh = space.mesh;
  if (name == "wall_distance") {
    std::vector<Point> centres(mesh.owned);
    for (int cell = 0; cell < mesh.owned; ++cell) {
      const Shape shape = mesh.shape(cell);
      centres[cell] = Shape{shape.type, shape.corners}.centroid();  // straight, as the walls count
    }
    return {name, 1, wall_distances(mesh, space.boundaries, centres)};
  }
  CellField field{name, 1, std::vector<double>(mesh.owned)};
  for (int cell = 0; cell < mesh.owned; ++cell) {
    const Components u = cell_state(state, space.components, cell);
    const Pack viscosity(laminar_viscosity(space.problem, u)), amount(u[space.components - 1]);
    field.values[cell] = space.problem.turbulence->eddy_viscosity(viscosity, amount).get(0);
  }
  return field;
}

std::string y_plus_warning(const Discretization& space, const double* state, double t) {
  if (!space.problem.turbulence) return "";
  double greatest = 0;
  Point place{};
  space.mesh.for_each_boundary_face([&](int cell, const MeshFace& face) {
    const Boundary* boundary = space.boundaries.find(face.side, face.centre);
    if (!is_no_slip(boundary)) return;
    const Point normal = face.area / norm(face.area);
    const Components u = cell_state(state, space.components, cell),
                     held = held_state(space, *boundary->condition, {face.centre, normal}, u, t);
    Point slip{};
    for (int k = 0; k < space.mesh.dimension; ++k)
      slip[k] = u[1 + k] / u[0] - held[1 + k] / held[0];
    const Shape shape = space.mesh.shape(cell);
    const double reynolds = u[0] * norm(cross(slip, normal)) *
                            shape.depth(shape.face_near(face.centre)) /
                            laminar_viscosity(space.problem, u);
    if (std::pair(reynolds, face.centre) > std::pair(greatest, place))
      std::tie(greatest, place) = std::pair(reynolds, face.centre);
  });
  const double of_all = reduce(greatest, MPI_MAX), y_plus = y_plus_of(of_all);
  if (y_plus <= most_y_plus) return "";
  return earliest(0,
                  greatest < of_all
                      ? ""
                      : fmt::format("the first cell's centre lies at y+ = {:.3g} from the wall at "
                                    "{}. The turbulence model has no wall function, so friction "
                                    "is wrong there. Make the cells so thin that y+ is about 1",
                                    y_plus, to_text(place, space.mesh.dimension)));
}

Components held_state(const Discretization& space, const BoundaryCondition& wall,
                      const FacePoint& foot, const Components& inner, double t) {
  Components given{};
  if (wall.values) wall.values.evaluate(foot.position, t, nullptr, given.data());
  return wall.held(space.physics, {inner, inner, given, foot.area, HUGE_VAL});
}

}  // namespace rankine
