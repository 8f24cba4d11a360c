#include "mesh/plex/mirrors.hpp"

#include <algorithm>
#include <numbers>

namespace rankine {
namespace {

/// By this angle a plane's faces may differ. A wall with more is curved, and the pressure then has
/// a normal gradient. A declared plane may come from a file with few digits.
constexpr double wall_leeway = 1e-6, declared_leeway = 3e-3;
/// Faces that meet at a lesser angle are facets of a curve, and at a greater one two walls. It lies
/// between the 45 degrees of an octagon and the 60 of a hexagon.
constexpr double edge_angle = 0.9;
/// A thinner wedge has too many images about its edge.
constexpr double most_wedges = 12;

double angle_between(const Point& a, const Point& b) {
  return std::atan2(norm(cross(a, b)), dot(a, b));
}

/// Two mirrors fill the space about their edge if a whole number of wedges makes half a circle.
bool tile(const Point& a, const Point& b, double tolerance) {
  const double wedge = std::numbers::pi - angle_between(a, b),
               count = std::round(std::numbers::pi / wedge);
  return count <= most_wedges && std::abs(wedge - std::numbers::pi / count) <= tolerance;
}

}  // namespace

double Mirrors::leeway(Mirror mirror) {
  return mirror == Mirror::declared ? declared_leeway : wall_leeway;
}

bool Mirrors::are_parallel(const Point& a, const Point& b) {
  return angle_between(a, b) <= declared_leeway;
}

const Mirrors::Wall& Mirrors::wall(int cell, int face) {
  if (const auto known = walls_.find({cell, face}); known != walls_.end()) return known->second;
  const Shape& shape = cells_[cell].shape;
  const FacePoint middle = shape.face_quadrature(face, 1)[0];
  Wall own{cell, face, Mirror::none, middle.area / norm(middle.area), true};
  own.mirror = mirror_of_(cells_[cell].across[face].side, {middle.position, own.normal});
  for (const FacePoint& point : shape.face_quadrature(face, 3))
    own.is_planar = own.is_planar && angle_between(point.area, own.normal) <= leeway(own.mirror);
  return walls_[{cell, face}] = own;
}

/// Those that bring another cell at a corner to this one.
int Mirrors::turns_to(int cell, int corner, const std::array<int, 2>& user) const {
  const std::vector<int>& own = cells_[cell].corner_turns;
  return own.empty() ? 0 : own[corner] - cells_[user[0]].corner_turns[user[1]];
}

void Mirrors::find_cells_at_sides() {
  touches_side_.resize(cells_.size());
  for (const MeshCell& cell : cells_)
    if (mirror_of_ &&
        std::ranges::any_of(cell.across, [](const Across& across) { return across.side >= 0; }))
      for (const std::int64_t vertex : cell.joined_vertices())
        for (const auto& user : users_.at(vertex)) touches_side_[user[0]] = true;
}

/// The faces at a corner that the case would have as mirrors, with normals as that cell sees them.
std::vector<Mirrors::Wall> Mirrors::walls_at(int cell, int corner) {
  std::vector<Wall> found;
  for (const auto& user : users_.at(cells_[cell].joined_vertices()[corner])) {
    const MeshCell& other = cells_[user[0]];
    for (int face = 0; face < std::ssize(other.across); ++face) {
      if (other.across[face].side < 0 ||
          std::ranges::count(other.shape.corners_of(face), user[1]) == 0)
        continue;
      Wall seen = wall(user[0], face);
      seen.normal = rotation_.vector(seen.normal, turns_to(cell, corner, user));
      if (seen.mirror != Mirror::none) found.push_back(seen);
    }
  }
  return found;
}

/// Whether one of the others meets it at a slight angle. A declared plane heeds only its own kind.
bool Mirrors::is_facet(const Wall& own, std::span<const Wall> others) {
  return std::ranges::any_of(others, [&](const Wall& other) {
    const double angle = angle_between(own.normal, other.normal);
    return other.mirror >= own.mirror && angle > leeway(own.mirror) && angle < edge_angle;
  });
}

bool Mirrors::is_flat(const Wall& own) {
  const auto [entry, is_new] = flat_.try_emplace({own.cell, own.face});
  if (!is_new) return entry->second;
  return entry->second = own.mirror != Mirror::none && own.is_planar &&
                         std::ranges::none_of(
                             cells_[own.cell].shape.corners_of(own.face),
                             [&](int corner) { return is_facet(own, walls_at(own.cell, corner)); });
}

std::optional<Point> Mirrors::normal(int cell, int face) {
  if (!mirror_of_ || cells_[cell].across[face].side < 0) return std::nullopt;
  const Wall& own = wall(cell, face);
  return is_flat(own) ? std::optional(own.normal) : std::nullopt;
}

bool Mirrors::has_cell_beyond(int cell, int corner, const Wall& plane) const {
  for (const auto& user : users_.at(cells_[cell].joined_vertices()[corner])) {
    const std::vector<Point>& corners = cells_[user[0]].shape.corners;
    for (const Point& x : corners) {
      const Point edge = rotation_.vector(x - corners[user[1]], turns_to(cell, corner, user));
      if (dot(edge, plane.normal) > 2 * leeway(plane.mirror) * norm(edge)) return true;
    }
  }
  return false;
}

Mirrors::Planes Mirrors::at_corner(int cell, int corner) {
  if (!may_meet_one(cell)) return {};
  Planes result;
  std::vector<Wall> planes;
  const std::vector<Wall> walls = walls_at(cell, corner);
  for (const Wall& seen : walls) {
    if (!is_flat(wall(seen.cell, seen.face))) {
      if (seen.is_planar && is_facet(seen, walls)) result.unsound.push_back(seen.normal);
      continue;
    }
    const auto same = std::ranges::find_if(
        planes, [&](const Wall& plane) { return are_parallel(plane.normal, seen.normal); });
    if (same == planes.end())
      planes.push_back(seen);
    else
      same->mirror = std::max(same->mirror, seen.mirror);
  }
  for (const Wall& plane : planes) {
    const auto clashes = [&](const Wall& other) {
      return &other != &plane && other.mirror >= plane.mirror &&
             !tile(plane.normal, other.normal, leeway(other.mirror));
    };
    const bool is_sound =
        std::ranges::none_of(planes, clashes) && !has_cell_beyond(cell, corner, plane);
    (is_sound ? result.sound : result.unsound).push_back(plane.normal);
  }
  return result;
}

}  // namespace rankine
