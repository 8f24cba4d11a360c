#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "mesh/geometry/bend.hpp"
#include "rankine/math/point.hpp"

namespace rankine {

/// Numbered as in VTK, whose corner order they follow too.
enum class CellType : std::uint8_t {
  segment = 3,
  triangle = 5,
  polygon = 7,
  quadrilateral = 9,
  tetrahedron = 10,
  hexahedron = 12,
  prism = 13,
  pyramid = 14
};

int dimension_of(CellType type);

/// The corners of each face of a cell, ordered so that the normal points outward.
using FaceCorners = std::vector<std::vector<int>>;
const FaceCorners& face_corners(CellType type, int corner_count);

struct VolumePoint {
  Point position;
  double weight;  ///< the weights sum to the signed volume
};

struct FacePoint {
  Point position;
  Point area;  ///< normal times weight; these sum to the face's area vector
};

/// The pairs of corners that an edge joins.
std::vector<std::array<int, 2>> edge_corners(CellType type, int corner_count);

/// A curved edge of a cell, between two of its corners.
struct Curve {
  int from, to;
  Bend bend;
};

/// A cell. A face with curved edges is the surface that blends them (Gordon and Hall 1973).
struct Shape {
  CellType type;
  std::vector<Point> corners;
  std::vector<Curve> curves{};
  /// A 2D cell that stands for the ring it sweeps about the x axis. Weights and areas are the
  /// ring's.
  bool revolved = false;

  /// `count` Gauss points along each axis of the cube that maps onto the cell, as cube_rule() has
  /// them. A curved cell takes more, unless `count` is 1.
  std::vector<VolumePoint> quadrature(int count) const;
  /// Just so many, curved or not, and with the weights of the plane cell.
  std::vector<VolumePoint> plain_quadrature(int count) const;
  int face_count() const {
    return static_cast<int>(face_corners(type, static_cast<int>(corners.size())).size());
  }
  bool faces_touch(int one, int other) const;
  /// The face that does not touch this one, if there is just one.
  std::optional<int> opposite(int face) const;
  const std::vector<int>& corners_of(int face) const {
    return face_corners(type, static_cast<int>(corners.size()))[face];
  }
  /// The face whose middle is nearest to a point. A box numbers its faces otherwise.
  int face_near(const Point& point) const;
  /// quadrature() on face number `face` of face_corners(), with outward normals. At any count they
  /// sum to the exact area vector, so that a uniform flow stays uniform.
  std::vector<FacePoint> face_quadrature(int face, int count) const;
  /// The same on a triangular face, of degree 4. A count of 3 takes nine points, as on any face.
  std::vector<FacePoint> triangle_quadrature(int face) const;
  static constexpr int triangle_points = 6;
  /// The middle and the outward unit normal of each face, with straight edges. The cell may be
  /// inside out.
  std::vector<FacePoint> face_planes() const;
  /// The t at which from + t along passes through a face, some of them repeatedly. In 2D and 3D.
  std::vector<double> face_hits(const Point& from, const Point& along) const;
  /// A function with these values at the corners, which is linear along each axis of the cube: at
  /// the points of quadrature(), and with its gradient at any point. Not for a polygon.
  std::vector<double> interpolated(std::span<const double> values, int count) const;
  std::pair<double, Point> interpolated(std::span<const double> values, const Point& x) const;
  /// Negative for a cell that is inside out.
  double volume() const;
  Point centroid() const;
  /// How far the centroid lies behind a face, with straight edges. For a twisted cell, an estimate.
  double depth(int face) const;
  double diameter() const;
  /// Whether any two corners are no further apart than that.
  bool corners_meet(double distance) const;
  bool contains(const Point& point) const;
  Shape straightened() const { return {type, corners, {}, revolved}; }
};

/// "(0.5, 1)", for messages.
std::string to_text(const Point& point, int dimension);

}  // namespace rankine
