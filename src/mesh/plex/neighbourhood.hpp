#pragma once

#include "mesh/plex/mirrors.hpp"

namespace rankine {

/// A cell, or one of its periodic or mirror images. It is turned about its centroid, then shifted.
struct Member {
  int cell;
  Point shift{};
  int turn = 0;  ///< for Neighbourhood::isometry; 0 for none
};
using Members = std::vector<Member>;

/// The cells about a cell, as the mesh would have them if it went on through its periodic sides and
/// its mirrors. Every list is ordered by the cells' keys, so it is the same on any rank.
class Neighbourhood {
 public:
  Neighbourhood(std::span<const MeshCell> cells, const Rotation& rotation, MirrorOf mirror_of);
  Neighbourhood(const Neighbourhood&) = delete;
  Neighbourhood& operator=(const Neighbourhood&) = delete;

  /// Call before asking about a cell. It sets aside the mirrors that are unsound near there.
  void centre_on(int cell);

  /// The cell, then the others at one of its corners.
  Members star(int cell, int corner);
  /// The cell, then the others that share a vertex with it.
  const Members& ring(int cell);
  Members with_rings(const Members& set);
  Members with_face_neighbours(const Members& set);
  /// Nothing at a boundary that is no mirror.
  std::optional<Member> across(int cell, int face);
  /// That face's number in the cell across it.
  int face_across(int cell, int face) const {
    const Across& across = cells_[cell].across[face];
    return across.cell < 0 ? face : across.face;
  }
  /// Whether there is nothing, and the face is on a side of the mesh.
  bool ends_at(int cell, int face) {
    return cells_[cell].across[face].side >= 0 && !across(cell, face);
  }

  /// Of each member of a set that starts with a cell: -1 in the odd layers parallel to a face of
  /// that cell, and 1 in the even ones.
  std::vector<int> layer_signs(const Members& set, int face);

  /// From the neighbourhood of `centre` to that in which `centre` is a member.
  Member about(const Member& member, const Member& centre);
  const Isometry& isometry(const Member& member) const { return isometries_[member.turn]; }
  /// Of a point of the member's cell.
  Point position(const Member& member, const Point& x) const;
  /// The place of a member in a set, or the set's size.
  std::size_t find(std::span<const Member> set, const Member& member) const;
  /// For each cell of the mesh, where a set holds its first image. It needs no clearing, since the
  /// set itself shows which entries are stale.
  using Places = std::vector<unsigned>;
  /// Returns a member's place in a set, and adds it if it is new. All of the set came in that way.
  std::size_t add(Members& set, Places& places, const Member& member) const {
    unsigned& first = places[member.cell];
    if (first >= set.size() || set[first].cell != member.cell)
      first = static_cast<unsigned>(set.size());
    const std::size_t place =
        first + (first == set.size() ? 0 : find(std::span(set).subspan(first), member));
    if (place == set.size()) set.push_back(member);
    return place;
  }

 private:
  Members start_growing(const Members& set);
  int turn_of(const Isometry& isometry);
  Member mirror_image(int cell, const Point& normal, const Point& on_plane);
  bool is_set_aside(const Point& normal) const;

  std::span<const MeshCell> cells_;
  Rotation rotation_;
  double least_turn_;  ///< between two isometries that differ
  VertexUsers users_;
  Mirrors mirrors_;
  std::vector<Isometry> isometries_{Isometry{}};
  std::map<std::array<Point, 3>, int> turns_;
  std::vector<Point> set_aside_;  ///< the normals of mirrors
  Places in_star_, in_ring_, in_grown_;
  // What was found of nearby cells.
  std::unordered_map<int, Members> rings_;
  std::unordered_map<int, std::vector<Point>> unsound_;
};

}  // namespace rankine
