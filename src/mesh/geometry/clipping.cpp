#include "mesh/geometry/clipping.hpp"

#include <algorithm>

namespace rankine {
namespace {

using Simplex = std::array<Point, 4>;

/// Calls take() for simplices that tile the part behind the planes. Splitting an edge where it
/// crosses a plane gives two simplices, each with one crossing edge fewer.
template <class Take>
void clip_simplex(const Simplex& simplex, int corners, std::span<const FacePoint> planes,
                  double tolerance, const Take& take) {
  if (planes.empty()) return take(simplex);
  std::array<double, 4> heights{};
  for (int i = 0; i < corners; ++i)
    heights[i] = dot(simplex[i] - planes[0].position, planes[0].area);
  const auto [low, high] = std::ranges::minmax_element(heights);
  if (*high <= tolerance) return clip_simplex(simplex, corners, planes.subspan(1), tolerance, take);
  if (*low >= -tolerance) return;
  const std::array ends{low - heights.begin(), high - heights.begin()};
  const Point crossing =
      simplex[ends[0]] + *low / (*low - *high) * (simplex[ends[1]] - simplex[ends[0]]);
  for (const auto end : ends) {
    Simplex half = simplex;
    half[end] = crossing;
    clip_simplex(half, corners, planes, tolerance, take);
  }
}

}  // namespace

std::vector<VolumePoint> clipped_quadrature(const Shape& shape, std::span<const FacePoint> planes,
                                            int count) {
  const bool flat = dimension_of(shape.type) == 2;
  const int corners = flat ? 3 : 4;
  const std::vector<Point>& c = shape.corners;
  // It must exceed the rounding of a crossing, or the splitting would not end.
  const double tolerance = 1e-14 * (norm(c[0]) + norm(planes[0].position) + shape.diameter());
  std::vector<VolumePoint> points;
  const auto take = [&](const Simplex& simplex) {
    const Shape part{flat ? CellType::triangle : CellType::tetrahedron,
                     {simplex.begin(), simplex.begin() + corners},
                     {},
                     shape.revolved};
    std::ranges::copy(part.quadrature(count), std::back_inserter(points));
  };
  // The cones from the first corner to the other faces.
  for (const std::vector<int>& f : face_corners(shape.type, static_cast<int>(c.size()))) {
    if (std::ranges::count(f, 0) > 0) continue;
    if (flat) clip_simplex({c[0], c[f[0]], c[f[1]]}, corners, planes, tolerance, take);
    for (std::size_t i = 2; i < f.size(); ++i)
      clip_simplex({c[0], c[f[0]], c[f[i - 1]], c[f[i]]}, corners, planes, tolerance, take);
  }
  return points;
}

}  // namespace rankine
