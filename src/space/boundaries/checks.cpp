// That sides and conditions match, and that the data on them are sound.

#include <fmt/format.h>

#include <algorithm>

#include "parallel/exact_sum.hpp"
#include "parallel/mail.hpp"
#include "rankine/error.hpp"
#include "space/boundaries/boundaries.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

/// The face's middle, and those of its Gauss points that some data do not reach.
std::vector<Point> places_to_check(const Mesh& mesh, int cell, const MeshFace& face,
                                   const BoundaryCondition& condition) {
  std::vector<Point> places{face.centre};
  const Formula& formula = condition.state ? condition.state : condition.values;
  if (formula.data.empty()) return places;
  const Shape shape = mesh.shape(cell);
  for (const FacePoint& point : shape.face_quadrature(shape.face_near(face.centre), 3))
    if (!formula.lack_at(point.position, 0).empty()) places.push_back(point.position);
  return places;
}

}  // namespace

void Boundaries::check_names() {
  std::vector<double> has_faces(mesh_.sides.size());
  mesh_.for_each_boundary_face(
      [&](int /*cell*/, const MeshFace& face) { has_faces[face.side] = 1; });
  reduce(has_faces, MPI_MAX);
  for (std::size_t side = 0; side < mesh_.sides.size(); ++side) {
    if (has_faces[side] == 0 || mesh_.sides[side].empty()) continue;
    sides.push_back(mesh_.sides[side]);
    const Boundary* whole = nullptr;
    for (const Boundary* boundary : candidates_[side]) {
      if (boundary->where || std::ranges::count(boundary->sides, sides.back()) == 0) continue;
      if (whole != nullptr)
        throw InputError(fmt::format(
            "{}: side \"{}\" already has a condition, at {}. Remove one, or limit it with `where`",
            boundary->origin, sides.back(), whole->origin));
      whole = boundary;
    }
  }
  for (const Boundary& boundary : problem_.boundaries)
    for (const std::string& name : boundary.sides)
      if (name != "*" && std::ranges::count(sides, name) == 0)
        throw InputError(
            fmt::format("{}: the mesh has no side \"{}\", or that side is periodic. {}",
                        boundary.origin, name, mesh_.lack_of_side(name, sides)));
}

/// The key, what it lacks, and the place. Empty for sound data.
std::string Boundaries::fault(const Boundary& boundary, const FacePoint& foot, double t) {
  const BoundaryCondition& condition = *boundary.condition;
  const Components given =
      condition.state || condition.values ? given_at(condition, foot, {}, t) : Components{};
  if (condition.state && !physics_.admissible(given))
    return average_.fault(condition.state, foot.position, t);
  const auto fails = [&](const std::string& origin, const std::string& demand) {
    return fmt::format("{} {}, and at {} that fails", origin, demand,
                       to_text(foot.position, mesh_.dimension));
  };
  const std::vector<std::string>& origins = condition.values.origins;
  for (std::size_t v = 0; v < origins.size(); ++v)
    if (!std::isfinite(given[v]))
      return fails(origins[v], "must be finite") + condition.values.lack_at(foot.position, t);
  if (const auto own = condition.fault(given, foot))
    return fails(own->value < 0 ? boundary.origin + ':' : origins[own->value], own->demand);
  if (!problem_.diffusion || !condition.holds.scalars) return "";

  Components inner{};
  problem_.initial.evaluate(foot.position - 1e-3 * smallest_width_ * foot.area, 0, nullptr,
                            inner.data());
  inner = physics_.conserved(inner);
  // The area has no say in whether there is a value, and is not yet known at the start.
  const Components held = condition.held(physics_, {inner, inner, given, foot.area, HUGE_VAL});
  const PackComponents state = broadcast_state(held, physics_.layout.size);
  if (!physics_.admissible(held) || all(problem_.diffusion->diffusivity(state) >= 0.0)) return "";
  return fails(problem_.diffusion->origin,
               "must have a value, and no negative one, in the state that the boundary holds");
}

void Boundaries::check_data(double t) {
  const auto moves = [](const Boundary& boundary) { return boundary.condition->uses_time(); };
  if (std::ranges::none_of(problem_.boundaries, moves)) return;
  std::string message;
  std::int64_t first = 0;
  for (const auto& [key, boundary, foot] : watched_) {
    if (!message.empty() && key >= first) continue;
    if (const std::string found = fault(*boundary, foot, t); !found.empty()) {
      message = fmt::format("{} when t = {:.9g}", found, t);
      first = key;
    }
  }
  if (message = earliest(first, message); !message.empty()) throw RunError(message);
}

void Boundaries::check_faces() {
  const std::size_t conditions = problem_.boundaries.size();
  std::vector<double> counts(conditions + mesh_.sides.size() + 1);
  std::vector<std::optional<Point>> example(mesh_.sides.size());
  AlignedVector<ExactSum> areas(conditions);
  collectively([&] {
    mesh_.for_each_boundary_face([&](int cell, const MeshFace& face) {
      const Boundary* boundary = find(face.side, face.centre);
      ++counts[boundary != nullptr ? boundary - problem_.boundaries.data()
                                   : conditions + face.side];
      if (boundary == nullptr && !example[face.side]) example[face.side] = face.centre;
      if (boundary == nullptr) return;
      if (const Formula& where = boundary->where;
          !where.lack_at(face.centre, 0).empty() && std::isnan(where.scalar(face.centre)))
        throw InputError(where.origins[0] + " has no value" + where.lack_at(face.centre, 0));
      if (mesh_.sides[face.side].empty()) ++counts.back();
      areas[boundary - problem_.boundaries.data()].add(norm(face.area));
      const FacePoint foot{face.centre, face.area / norm(face.area)};
      if (boundary->condition->uses_time()) watched_.push_back({mesh_.key(cell), boundary, foot});
      for (const Point& x : places_to_check(mesh_, cell, face, *boundary->condition))
        if (const std::string found = fault(*boundary, {x, foot.area}, 0); !found.empty())
          throw InputError(found);
    });
  });
  reduce(counts, MPI_SUM);
  unnamed_faces = static_cast<std::int64_t>(counts.back());
  const std::vector<double> totals = ExactSum::totals(areas);
  for (std::size_t i = 0; i < conditions; ++i) {
    face_counts.push_back(static_cast<std::int64_t>(counts[i]));
    areas_[problem_.boundaries[i].condition.get()] = totals[i];
  }
  collectively([&] {
    for (std::size_t side = 0; side < mesh_.sides.size(); ++side) {
      const std::optional<Point>& where = example[side];
      if (!where) continue;
      const std::string& name = mesh_.sides[side];
      throw InputError(fmt::format(
          "{}: {} faces {} have no boundary condition, one of them at {}. Add {} with a `type`{}",
          problem_.origin, counts[conditions + side],
          name.empty() ? "that are in no physical group" : "of side \"" + name + '"',
          to_text(*where, mesh_.dimension),
          name.empty() ? "a [boundary.NAME] table with on = \"*\" and" : "[boundary." + name + "]",
          sides.size() > 1 ? ". The mesh has the sides " + joined(sides) : ""));
    }
  });
}

}  // namespace rankine
