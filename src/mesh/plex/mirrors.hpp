#pragma once

#include <functional>
#include <map>
#include <unordered_map>

#include "mesh/geometry/isometry.hpp"
#include "mesh/plex/mesh_cell.hpp"

namespace rankine {

/// What the case says of a boundary face.
enum class Mirror { none, if_flat, declared };
/// From the side, and the middle of the face with its outward unit normal.
using MirrorOf = std::function<Mirror(int side, const FacePoint& middle)>;

/// The cells at each vertex, as cell and corner, in the order of their keys.
using VertexUsers = std::unordered_map<std::int64_t, std::vector<std::array<int, 2>>>;

/// Finds the planes in which a mesh continues as its own mirror image. It reads one layer of cells
/// beyond those that it is asked about.
class Mirrors {
 public:
  Mirrors(std::span<const MeshCell> cells, const VertexUsers& users, const Rotation& rotation,
          MirrorOf mirror_of)
      : cells_(cells), users_(users), rotation_(rotation), mirror_of_(std::move(mirror_of)) {}

  /// The outward normal of a face that is part of a flat mirror.
  std::optional<Point> normal(int cell, int face);

  /// The normals of the flat mirrors through a corner of a cell.
  struct Planes {
    std::vector<Point> sound;
    /// Their images would overlap the mesh or each other, as at a step or a ramp.
    std::vector<Point> unsound;
  };
  Planes at_corner(int cell, int corner);
  /// False for most of the cells that have no such corner.
  bool may_meet_one(int cell) {
    if (touches_side_.empty()) find_cells_at_sides();
    return touches_side_[cell];
  }

  /// The angle by which the faces of one plane may differ.
  static double leeway(Mirror mirror);
  static bool are_parallel(const Point& a, const Point& b);

 private:
  struct Wall {
    int cell, face;
    Mirror mirror;
    Point normal;
    bool is_planar;
  };
  void find_cells_at_sides();
  const Wall& wall(int cell, int face);
  std::vector<Wall> walls_at(int cell, int corner);
  static bool is_facet(const Wall& own, std::span<const Wall> others);
  bool is_flat(const Wall& own);
  bool has_cell_beyond(int cell, int corner, const Wall& plane) const;
  int turns_to(int cell, int corner, const std::array<int, 2>& user) const;

  std::span<const MeshCell> cells_;
  const VertexUsers& users_;
  const Rotation& rotation_;
  MirrorOf mirror_of_;
  std::vector<bool> touches_side_;
  std::map<std::array<int, 2>, Wall> walls_;
  std::map<std::array<int, 2>, bool> flat_;
};

}  // namespace rankine
