#include "mesh/distance.hpp"

#include <algorithm>

#include "mesh/geometry/bounds.hpp"
#include "parallel/mail.hpp"

namespace rankine {
namespace {

/// In 1D and 2D it is a point or a segment.
using Triangle = std::array<Point, 3>;

double distance_to_segment(const Point& x, const Point& from, const Point& to) {
  const Point along = to - from;
  const double share = from == to ? 0 : dot(x - from, along) / dot(along, along);
  return norm(x - from - std::clamp(share, 0.0, 1.0) * along);
}

double distance_to_triangle(const Point& x, const Triangle& corners) {
  const Point normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
  bool is_above = true;
  double to_edge = HUGE_VAL;
  for (int i = 0; i < 3; ++i) {
    const Point &from = corners[i], &to = corners[(i + 1) % 3];
    is_above = is_above && dot(cross(to - from, x - from), normal) > 0;
    to_edge = std::min(to_edge, distance_to_segment(x, from, to));
  }
  return is_above ? std::abs(dot(x - corners[0], normal)) / norm(normal) : to_edge;
}

Bounds bounds_of(std::span<const Point> points) {
  Bounds box;
  for (const Point& x : points) box.add(Bounds::of(x));
  return box;
}

}  // namespace

std::vector<double> distances_to(const Mesh& mesh,
                                 const std::function<bool(const MeshFace&)>& wanted,
                                 std::span<const Point> points, double reach) {
  const BoundsTree ranks(gather_on_all(std::vector{bounds_of(points)}));
  Parcels<Triangle> parcels(rank_count());
  mesh.for_each_boundary_face([&](int cell, const MeshFace& face) {
    if (!wanted(face)) return;
    const Shape shape = mesh.shape(cell);
    const std::vector<int>& corners = shape.corners_of(shape.face_near(face.centre));
    for (std::size_t i = 0; i < (mesh.dimension == 3 ? corners.size() : 1); ++i) {
      const Point &from = shape.corners[corners[i]],
                  &to = shape.corners[corners[(i + 1) % corners.size()]];
      const Triangle piece{from, to, mesh.dimension == 3 ? face.centre : to};
      for (const int rank : ranks.meeting(bounds_of(piece).grown(reach)))
        parcels[rank].push_back(piece);
    }
  });
  const std::vector<Triangle> pieces = deliver(std::move(parcels));
  std::vector<Bounds> boxes(pieces.size());
  std::ranges::transform(pieces, boxes.begin(), bounds_of);
  const BoundsTree tree(boxes);
  std::vector<double> distances(points.size());
  std::ranges::transform(points, distances.begin(), [&](const Point& x) {
    return tree.least(x, reach, [&](int piece) { return distance_to_triangle(x, pieces[piece]); });
  });
  return distances;
}

}  // namespace rankine
