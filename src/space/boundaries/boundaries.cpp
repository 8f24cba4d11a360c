#include "space/boundaries/boundaries.hpp"

#include <algorithm>

#include "space/terms/cell_term.hpp"

namespace rankine {

Boundaries::Boundaries(const Problem& problem, const Mesh& mesh, double smallest_width)
    : problem_(problem),
      physics_(problem.physics()),
      mesh_(mesh),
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
  check_names();
  check_faces();
}

const Boundary* Boundaries::find(int side, const Point& point) const {
  for (const Boundary* boundary : candidates_[side])
    if (!boundary->where || boundary->where.scalar(point) != 0) return boundary;
  return nullptr;
}

/// Whether a cell term may push along the normal, tried on the initial state at times of all sizes.
/// A mirror gives the pressure no normal gradient, so cannot bear a weight.
bool Boundaries::is_pressed(const FacePoint& foot) const {
  if (problem_.cell_terms.empty()) return false;
  Components primitive{};
  problem_.initial.evaluate(foot.position, 0, nullptr, primitive.data());
  for (const auto& term : problem_.cell_terms)
    for (const double t : {0.0, 0.618e-6, 0.618e-3, 0.618, 618.034}) {
      const Components rate = term->at(foot.position, t, physics_.conserved(primitive));
      Point force{};
      std::copy_n(&rate[1], physics_.layout.vector_size, force.begin());
      if (abs(dot(force, foot.area)) > Mirrors::leeway(Mirror::if_flat) * norm(force)) return true;
    }
  return false;
}

bool Boundaries::ghosts_serve(const BoundaryCondition& condition, const FacePoint& foot) const {
  const SchemeOptions& scheme = problem_.scheme;
  if (scheme.reconstruction->family == Family::constant) return true;
  if (condition.beyond == Beyond::mirrored) return !condition.holds.closed() || !is_pressed(foot);
  if (condition.beyond != Beyond::given) return condition.beyond == Beyond::symmetric;
  // A formula in the normal coordinate is taken to continue the flow. Finite differences have no
  // other way to take in a given state.
  const auto axis =
      std::ranges::max_element(foot.area, {}, [](double x) { return abs(x); }) - foot.area.begin();
  return condition.state.uses_axis[axis] || scheme.method == Method::finite_difference;
}

Mirror Boundaries::mirror(int side, const FacePoint& foot) const {
  const Boundary* boundary = find(side, foot.position);
  if (boundary == nullptr || !boundary->condition->holds.slips()) return Mirror::none;
  // About an axis, any other straight wall is a cone or a cylinder.
  if (mesh_.revolved && foot.position[1] == 0) return Mirror::declared;
  if (mesh_.revolved && abs(foot.area[1]) > Mirrors::leeway(Mirror::if_flat)) return Mirror::none;
  if (boundary->condition->beyond == Beyond::symmetric) return Mirror::declared;
  return is_pressed(foot) ? Mirror::none : Mirror::if_flat;
}

MirrorOf Boundaries::mirrors() const {
  const auto slips = [](const Boundary& boundary) { return boundary.condition->holds.slips(); };
  if (std::ranges::none_of(problem_.boundaries, slips)) return nullptr;
  return [this](int side, const FacePoint& foot) { return mirror(side, foot); };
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
    return std::ranges::all_of(given.first(given.reached()),
                               [](double value) { return std::isfinite(value); });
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
  Site& site =
      sites_.emplace_back(Site{.condition = &condition, .foot = foot, .area = areas_[&condition]});
  if (condition.state || condition.values) {
    site.given = static_cast<int>(given_.size());
    site.given_size =
        condition.state ? physics_.layout.size : static_cast<int>(condition.values.origins.size());
    const Components first = given_at(condition, foot, points, 0);
    for (std::vector<double>* all : {&given_, &earlier_})
      std::ranges::copy(first.first(site.given_size), std::back_inserter(*all));
    if (condition.uses_time()) moving_.push_back({site, std::move(points)});
    time_ = earlier_time_ = NAN;
  }
  if (normal_velocity_ && is_open(condition)) {
    normal_velocity_.resize(sites_.size());
    normal_velocity_.set(sites_.size() - 1, foot.position, foot.area);
    // A flow along a wall misses a face's direction by a little.
    if (condition.holds.closed())
      site.grazing = 0.05 * norm(problem_.velocity.vector(foot.position));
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
  for (const auto& [site, points] : moving_) {
    const Components now = given_at(*site.condition, site.foot, points, t);
    for (int v = site.given; const double value : now.first(site.given_size)) given_[v++] = value;
  }
}

void Boundaries::apply(const FaceBatch& faces) const {
  const int size = physics_.layout.size;
  for (const BoundaryFace& face : faces.boundary) {
    const PackTarget inside = faces.inner_states(face), outside = faces.outer_states(face);
    const bool fixes = fixes_flux(face.first_site);
    const auto set = [&](int v, int q, double value) {
      *outside.at(v, q) = value;
      if (fixes) *inside.at(v, q) = value;
    };
    if (faces.copies_means && condition(face.first_site).beyond == Beyond::unchanged) {
      for (int v = 0; v < size; ++v)
        for (int q = 0; q < faces.points; ++q) set(v, q, face.mean[v * faces.mean_stride]);
      continue;
    }
    const Components mean = faces.inner_mean(face);
    for (int q = 0; q < faces.points; ++q) {
      Components inner;
      for (int v = 0; double& value : inner.first(size)) value = *inside.at(v++, q);
      const Components beyond = outer(face.first_site + q, inner, mean);
      for (int v = 0; const double value : beyond.first(size)) set(v++, q, value);
    }
  }
}

}  // namespace rankine
