#pragma once

#include "mesh/plex/neighbourhood.hpp"

namespace rankine {

/// Coordinates about a thin cell in which the layers of cells are flat.
///
/// Along a curved wall the layers bend by many times their thickness within one stencil, and no
/// polynomial in x, y and z follows a boundary layer there. So the height over the cell's plane is
/// replaced by the distance from a sheet of faces: the wall, if that is near, and else the middle
/// of the cell's own layer. That needs no cell beyond the stencil, and follows wakes too.
class Layers {
 public:
  /// Nothing if the cell is not thin, or if its layers are flat or not parallel. `near` must be
  /// centred on it.
  static std::optional<Layers> about(int cell, std::span<const MeshCell> cells,
                                     Neighbourhood& near);

  Point normal;  ///< of the cell's layer

  /// The corners of a member, and the `points` of its quadrature(count), in those coordinates.
  std::vector<Point> corners(const Member& member) const;
  std::vector<VolumePoint> quadrature(const Member& member, std::span<const VolumePoint> points,
                                      int count) const;

  struct Place {
    Point position;
    Point tilt;  ///< the gradient of the distance, less `normal`
  };
  /// Of a point in or on the cell itself.
  Place operator()(const Point& x) const;

 private:
  /// A face of a member. Its normal times `sign` points the way that the distance grows.
  struct Facet {
    Member member;
    int face, sign;
  };
  struct Node {
    Point position, normal;
  };
  using Sheet = std::vector<Node>;

  Layers(int cell, std::span<const MeshCell> cells, Neighbourhood& near)
      : cell_(cell), cells_(cells), near_(&near) {}
  Point normal_of(const Member& member, int face) const;
  std::optional<Facet> wall_behind(int face, int sign) const;
  Sheet sheet_from(const Facet& start, const Members& pool) const;
  double level(const Point& vertex) const;
  std::vector<double> levels(const Member& member) const;
  Point moved(const Point& x, double level) const;
  bool flattens(double thickness) const;

  int cell_;
  std::span<const MeshCell> cells_;
  Neighbourhood* near_;
  std::vector<Sheet> sheets_;
  std::vector<double> own_levels_;
};

/// How far a wall leaves the plane of one of its faces within the next cells, in thicknesses of the
/// cell on that face.
double wall_bend(int cell, int face, std::span<const MeshCell> cells, Neighbourhood& near);

/// By what factor cells grow as one enters this one by a face and goes on. It is the lesser of two
/// steps, since one jump in size does no harm, and 0 if there is no such row of cells.
double steady_growth(int cell, int face, std::span<const MeshCell> cells);

}  // namespace rankine
