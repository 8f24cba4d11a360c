#pragma once

#include <cstdint>
#include <string>
#include <vector>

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
std::vector<std::vector<int>> face_corners(CellType type, int corner_count);

struct VolumePoint {
  Point position;
  double weight;  ///< the weights sum to the signed volume
};

struct FacePoint {
  Point position;
  Point area;  ///< normal times weight; these sum to the face's area vector
};

/// A straight-sided cell.
struct Shape {
  CellType type;
  std::vector<Point> corners;

  /// `count` Gauss points along each axis of the (collapsed) cube that maps onto the cell.
  std::vector<VolumePoint> quadrature(int count) const;
  /// The same on face number `face` of face_corners(), with outward normals.
  std::vector<FacePoint> face_quadrature(int face, int count) const;
  /// Negative for a cell that is inside out.
  double volume() const;
  Point centroid() const;
  double diameter() const;
};

/// "(0.5, 1)", for messages.
std::string to_text(const Point& point, int dimension);

}  // namespace rankine
