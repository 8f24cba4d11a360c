#include "time/formula_faults.hpp"

#include <fmt/format.h>

#include "parallel/mail.hpp"
#include "space/terms/formula_source.hpp"

namespace rankine {
namespace {

/// Where a scheme may evaluate a formula: inside the cell, or for a velocity on its faces.
std::vector<Point> places_in(const Discretization& space, int cell, bool on_faces) {
  const Mesh& mesh = space.mesh;
  std::vector<Point> places;
  const Shape shape = mesh.shape(cell);
  for (int face = 0; on_faces && face < std::ssize(mesh.faces(cell)); ++face)
    for (const FacePoint& point : shape.face_quadrature(face, 3)) places.push_back(point.position);
  const int count = space.problem.scheme.method == Method::finite_difference ? 1 : 3;
  if (!on_faces)
    for (const VolumePoint& point : mesh.quadrature(cell, count)) places.push_back(point.position);
  return places;
}

}  // namespace

std::string formula_fault(const Discretization& space, double t, const double* state) {
  const Problem& problem = space.problem;
  const Mesh& mesh = space.mesh;
  std::string message;
  std::int64_t first = 0;
  const auto check_in = [&](int cell, const Formula& formula, bool on_faces) {
    const Components u = cell_state(state, space.components, cell);
    if (!formula || !space.physics.admissible(u) || (!message.empty() && mesh.key(cell) >= first))
      return;
    for (const Point& x : places_in(space, cell, on_faces)) {
      Components values{};
      formula.evaluate(x, t, source_fields(space.physics, problem.gas.get(), u).data(),
                       values.data());
      for (std::size_t v = 0; v < formula.origins.size(); ++v) {
        if (std::isfinite(values[v])) continue;
        first = mesh.key(cell);
        message = fmt::format("{} is {} at {} when t = {:.9g}", formula.origins[v],
                              std::isnan(values[v]) ? "not a number (NaN)" : "infinite",
                              to_text(x, mesh.dimension), t) +
                  formula.lack_at(x, t);
        return;
      }
    }
  };
  for (int cell = 0; cell < mesh.owned; ++cell) {
    check_in(cell, problem.velocity, true);
    for (const auto& term : problem.cell_terms) check_in(cell, term->formula, false);
  }
  return earliest(first, message);
}

}  // namespace rankine
