#include "space/boundaries/boundaries.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "text/spelling.hpp"

namespace rankine {

Boundaries::Boundaries(const Problem& problem, const Mesh& mesh, double smallest_width)
    : problem_(problem),
      physics_(problem.physics()),
      candidates_(mesh.sides.size()),
      average_(physics_, mesh.dimension),
      normal_velocity_(problem.velocity),
      smallest_width_(smallest_width) {
  for (std::size_t side = 0; side < mesh.sides.size(); ++side)
    for (const bool partial : {true, false})
      for (const std::string& name : {mesh.sides[side], std::string("*")})
        for (const Boundary& boundary : problem.boundaries)
          if (static_cast<bool>(boundary.where) == partial &&
              std::ranges::count(boundary.sides, name) > 0)
            candidates_[side].push_back(&boundary);
  check_names(mesh);
  check_faces(mesh);
}

const Boundary* Boundaries::find(int side, const Point& point) const {
  for (const Boundary* boundary : candidates_[side])
    if (!boundary->where || boundary->where.scalar(point) != 0) return boundary;
  return nullptr;
}

void Boundaries::check_names(const Mesh& mesh) {
  std::vector<double> has_faces(mesh.sides.size());
  mesh.for_each_boundary_face(
      [&](int /*cell*/, const MeshFace& face) { has_faces[face.side] = 1; });
  reduce(has_faces, MPI_MAX);
  for (std::size_t side = 0; side < mesh.sides.size(); ++side) {
    if (has_faces[side] == 0 || mesh.sides[side].empty()) continue;
    sides.push_back(mesh.sides[side]);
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
        throw InputError(fmt::format(
            "{}: the mesh has no side \"{}\", or that side is periodic. {}", boundary.origin, name,
            sides.empty() ? "It has no named sides; on = \"*\" takes all boundary faces"
                          : suggestion(name, sides)));
}

void Boundaries::check_data(const Boundary& boundary, const FacePoint& foot, int dimension) {
  const BoundaryCondition& condition = *boundary.condition;
  const Components given =
      condition.state || condition.values ? given_at(condition, foot, {}, 0) : Components{};
  if (condition.state && !physics_.admissible(given))
    average_.checked(condition.state, std::array{VolumePoint{foot.position, 1}}, 0);
  std::string fault = condition.fault(given, foot);
  if (condition.sticks && condition.values.uses_time && fault.empty())  // It may start from rest.
    fault = condition.fault(given_at(condition, foot, {}, 1e-6), foot);
  if (!fault.empty())
    throw InputError(fmt::format("{}: {}, and at {} that fails", boundary.origin, fault,
                                 to_text(foot.position, dimension)));
}

void Boundaries::check_faces(const Mesh& mesh) {
  const std::size_t conditions = problem_.boundaries.size();
  std::vector<double> counts(conditions + mesh.sides.size() + 1);
  std::vector<std::optional<Point>> example(mesh.sides.size());
  collectively([&] {
    mesh.for_each_boundary_face([&](int /*cell*/, const MeshFace& face) {
      const Boundary* boundary = find(face.side, face.centre);
      ++counts[boundary != nullptr ? boundary - problem_.boundaries.data()
                                   : conditions + face.side];
      if (boundary == nullptr && !example[face.side]) example[face.side] = face.centre;
      if (boundary == nullptr) return;
      if (mesh.sides[face.side].empty()) ++counts.back();
      check_data(*boundary, {face.centre, face.area / norm(face.area)}, mesh.dimension);
    });
  });
  reduce(counts, MPI_SUM);
  unnamed_faces = static_cast<std::int64_t>(counts.back());
  for (std::size_t i = 0; i < conditions; ++i)
    face_counts.push_back(static_cast<std::int64_t>(counts[i]));
  collectively([&] {
    for (std::size_t side = 0; side < mesh.sides.size(); ++side) {
      const std::optional<Point>& where = example[side];
      if (!where) continue;
      const std::string& name = mesh.sides[side];
      throw InputError(fmt::format(
          "{}: {} faces {} have no boundary condition, one of them at {}. Add {} with a `type`",
          problem_.origin, counts[conditions + side],
          name.empty() ? "that are in no physical group" : "of side \"" + name + '"',
          to_text(*where, mesh.dimension),
          name.empty() ? "a [boundary.NAME] table with on = \"*\" and"
                       : "[boundary." + name + "]"));
    }
  });
}

/// A formula such as y^(1/7) may have no value outside the mesh, where a ghost lies, and where
/// rounding or a curved face may put even the foot. It is then taken at the foot, or just inside.
Components Boundaries::given_at(const BoundaryCondition& condition, const FacePoint& foot,
                                std::span<const VolumePoint> points, double t) {
  Components given{};
  const auto has_value = [&](std::span<const VolumePoint> where) {
    given = condition.state ? average_(condition.state, where, t)
                            : average_.values(condition.values, where, t);
    if (condition.state && !physics_.bounded()) return physics_.admissible(given);
    return std::ranges::all_of(given, [](double value) { return std::isfinite(value); });
  };
  if (points.empty() || !has_value(points))
    for (const double depth : {0.0, 1e-10, 1e-6, 1e-3})
      if (has_value(
              std::array{VolumePoint{foot.position - depth * smallest_width_ * foot.area, 1}}))
        break;
  if (condition.state) {
    least_given = min(given[0], least_given);
    greatest_given = max(given[0], greatest_given);
  }
  return given;
}

int Boundaries::add_site(const BoundaryCondition& condition, const FacePoint& foot,
                         std::vector<VolumePoint> points) {
  Site& site = sites_.emplace_back(Site{.condition = &condition, .given = 0, .foot = foot});
  if (condition.state || condition.values) {
    site.given = static_cast<int>(given_.size());
    given_.push_back(given_at(condition, foot, points, 0));
    earlier_.push_back(given_.back());
    if (condition.state.uses_time || condition.values.uses_time)
      moving_.push_back({site, std::move(points)});
    time_ = earlier_time_ = NAN;
  }
  if (normal_velocity_ && is_open(condition)) {
    normal_velocity_.resize(sites_.size());
    normal_velocity_.set(sites_.size() - 1, foot.position, foot.area);
    // A flow along a wall misses a face's direction by a little.
    if (condition.closed) site.grazing = 0.05 * norm(problem_.velocity.vector(foot.position));
  }
  return site_count() - 1;
}

bool Boundaries::has_incoming_wave(int site, const Components& state) const {
  const Site& at = sites_[site];
  return physics_.has_incoming_wave(state, at.foot.area,
                                    normal_velocity_ ? *normal_velocity_.at(site) + at.grazing : 0);
}

void Boundaries::update(double t) {
  normal_velocity_.update(t);
  if (t == time_) return;
  std::swap(given_, earlier_);
  std::swap(time_, earlier_time_);
  if (t == std::exchange(time_, t)) return;
  for (const auto& [site, points] : moving_)
    given_[site.given] = given_at(*site.condition, site.foot, points, t);
}

void Boundaries::apply(const FaceBatch& faces) const {
  const int size = physics_.layout.size;
  for (const BoundaryFace& face : faces.boundary) {
    const Components mean = faces.inner_mean(face);
    const PackTarget inside = faces.inner_states(face), outside = faces.outer_states(face);
    for (int q = 0; q < faces.points; ++q) {
      Components u{};
      for (int v = 0; v < size; ++v) u[v] = *inside.at(v, q);
      u = outer(face.first_site + q, u, mean);
      for (int v = 0; v < size; ++v) *outside.at(v, q) = u[v];
    }
  }
}

}  // namespace rankine
