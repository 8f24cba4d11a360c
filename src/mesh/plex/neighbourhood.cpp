#include "mesh/plex/neighbourhood.hpp"

#include <algorithm>

namespace rankine {
namespace {

/// Two isometries that differ by less are one, seen through the leeway of the planes. Those of the
/// thinnest wedge differ by 1.
constexpr double same_isometry = 0.1;
/// Cells come in spatial order, so it is enough to remember so many.
constexpr std::size_t most_remembered = 2000;

}  // namespace

Neighbourhood::Neighbourhood(std::span<const MeshCell> cells, const Rotation& rotation,
                             MirrorOf mirror_of)
    : cells_(cells),
      rotation_(rotation),
      least_turn_(rotation.angle == 0 ? same_isometry
                                      : std::min(same_isometry, std::abs(rotation.angle) / 2)),
      mirrors_(cells, users_, rotation_, std::move(mirror_of)),
      in_star_(cells.size()),
      in_ring_(cells.size()),
      in_grown_(cells.size()) {
  for (int cell = 0; cell < std::ssize(cells); ++cell)
    for (int corner = 0; corner < std::ssize(cells[cell].vertices); ++corner)
      users_[cells[cell].joined_vertices()[corner]].push_back({cell, corner});
  for (auto& [vertex, users] : users_)
    std::ranges::sort(users, {},
                      [&](const auto& user) { return std::pair(cells_[user[0]].key, user[1]); });
}

void Neighbourhood::centre_on(int cell) {
  if (unsound_.size() > most_remembered) unsound_.clear();
  std::vector<Point> normals;
  for (const std::int64_t vertex : cells_[cell].joined_vertices())
    for (const auto& [other, unused] : users_.at(vertex)) {
      if (!mirrors_.may_meet_one(other)) continue;
      const auto [entry, is_new] = unsound_.try_emplace(other);
      for (int corner = 0; is_new && corner < std::ssize(cells_[other].vertices); ++corner)
        std::ranges::copy(mirrors_.at_corner(other, corner).unsound,
                          std::back_inserter(entry->second));
      for (const Point& normal : entry->second)
        if (std::ranges::count(normals, normal) == 0) normals.push_back(normal);
    }
  if (normals != set_aside_ || rings_.size() > most_remembered) rings_.clear();
  set_aside_ = std::move(normals);
}

bool Neighbourhood::is_set_aside(const Point& normal) const {
  return std::ranges::any_of(
      set_aside_, [&](const Point& other) { return Mirrors::are_parallel(normal, other); });
}

int Neighbourhood::turn_of(const Isometry& isometry) {
  if (isometry.distance_to({}) < least_turn_) return 0;
  const auto [entry, is_new] = turns_.try_emplace(isometry.columns, std::ssize(isometries_));
  if (is_new) isometries_.push_back(isometry);
  return entry->second;
}

Point Neighbourhood::position(const Member& member, const Point& x) const {
  if (member.turn == 0) return x + member.shift;
  const Point& centroid = cells_[member.cell].centroid;
  return centroid + isometry(member)(x - centroid) + member.shift;
}

Member Neighbourhood::about(const Member& member, const Member& centre) {
  if (centre.turn == 0) return {member.cell, centre.shift + member.shift, member.turn};
  const Point& centroid = cells_[member.cell].centroid;
  return {member.cell, position(centre, centroid + member.shift) - centroid,
          member.turn == 0 ? centre.turn : turn_of(isometry(centre).after(isometry(member)))};
}

Member Neighbourhood::mirror_image(int cell, const Point& normal, const Point& on_plane) {
  return {cell, 2 * dot(on_plane - cells_[cell].centroid, normal) * normal,
          turn_of(Isometry::mirrored(normal))};
}

/// Two images of a cell that are turned alike lie a period, or two thicknesses, apart.
std::size_t Neighbourhood::find(std::span<const Member> set, const Member& member) const {
  const auto same = [&](const Member& other) {
    if (other.cell != member.cell ||
        (other.turn != member.turn && isometry(other).distance_to(isometry(member)) >= least_turn_))
      return false;
    return other.shift == member.shift ||
           !cells_[member.cell].shape.corners_meet(4 * norm(other.shift - member.shift));
  };
  return std::ranges::find_if(set, same) - set.begin();
}

Members Neighbourhood::start_growing(const Members& set) {
  Members grown;
  grown.reserve(4 * set.size());
  for (const Member& member : set) add(grown, in_grown_, member);
  return grown;
}

Members Neighbourhood::star(int cell, int corner) {
  const MeshCell& own = cells_[cell];
  const Point& vertex = own.shape.corners[corner];
  const auto& users = users_.at(own.joined_vertices()[corner]);
  Members set;
  set.reserve(users.size());
  add(set, in_star_, {cell});
  for (const auto& [other, its_corner] : users) {
    Member member{other};
    if (!own.corner_turns.empty())
      member.turn = turn_of(Isometry::turned(
          rotation_, own.corner_turns[corner] - cells_[other].corner_turns[its_corner]));
    member.shift = vertex - position(member, cells_[other].shape.corners[its_corner]);
    add(set, in_star_, member);
  }
  std::vector<Point> normals = mirrors_.at_corner(cell, corner).sound;
  std::erase_if(normals, [&](const Point& normal) { return is_set_aside(normal); });
  // Sound mirrors make a finite group, so the images of images come to an end.
  for (std::size_t i = 0; i < set.size(); ++i)
    for (const Point& normal : normals)
      add(set, in_star_, about(set[i], mirror_image(cell, normal, vertex)));
  return set;
}

const Members& Neighbourhood::ring(int cell) {
  Members& set = rings_[cell];
  if (set.empty())
    for (int corner = 0; corner < std::ssize(cells_[cell].vertices); ++corner)
      for (const Member& member : star(cell, corner)) add(set, in_ring_, member);
  return set;
}

Members Neighbourhood::with_rings(const Members& set) {
  Members grown = start_growing(set);
  for (const Member& centre : set)
    for (const Member& member : ring(centre.cell)) add(grown, in_grown_, about(member, centre));
  return grown;
}

std::optional<Member> Neighbourhood::across(int cell, int face) {
  const MeshCell& own = cells_[cell];
  if (const auto [other, its_face, side, turns] = own.across[face]; other >= 0) {
    if (turns == 0) return Member{other, own.shift(face)};
    const Point& centroid = cells_[other].centroid;
    return Member{other, rotation_.position(centroid, turns) + own.shift(face) - centroid,
                  turn_of(Isometry::turned(rotation_, turns))};
  }
  const std::optional<Point> normal = mirrors_.normal(cell, face);
  if (!normal || is_set_aside(*normal)) return std::nullopt;
  return mirror_image(cell, *normal, own.shape.corners[own.shape.corners_of(face)[0]]);
}

std::vector<int> Neighbourhood::layer_signs(const Members& set, int face) {
  const auto normal_of = [&](const Member& member, int number) {
    const Point area = cells_[member.cell].shape.face_quadrature(number, 1)[0].area;
    return isometry(member)(area) / norm(area);
  };
  std::vector<int> signs(set.size());
  signs[0] = 1;
  // The layers' normal is carried along, since they may bend.
  std::vector<std::pair<std::size_t, Point>> queue{{0, normal_of(set[0], face)}};
  for (std::size_t i = 0; i < queue.size(); ++i) {
    const auto [place, carried] = queue[i];
    const Member& member = set[place];
    const Shape& shape = cells_[member.cell].shape;
    int top = 0;
    for (int other = 1; other < shape.face_count(); ++other)
      if (dot(normal_of(member, other) - normal_of(member, top), carried) > 0) top = other;
    for (int side = 0; side < shape.face_count(); ++side) {
      const auto beside = across(member.cell, side);
      const std::size_t next = beside ? find(set, about(*beside, member)) : set.size();
      if (next == set.size() || signs[next] != 0) continue;
      signs[next] = side == top || side == shape.opposite(top) ? -signs[place] : signs[place];
      queue.emplace_back(next, normal_of(member, top));
    }
  }
  return signs;
}

Members Neighbourhood::with_face_neighbours(const Members& set) {
  Members grown = start_growing(set);
  for (const Member& member : set)
    for (int face = 0; face < std::ssize(cells_[member.cell].across); ++face)
      if (const auto other = across(member.cell, face))
        add(grown, in_grown_, about(*other, member));
  return grown;
}

}  // namespace rankine
