#include "mesh/generators/sector.hpp"

#include <algorithm>

namespace rankine {
namespace {

/// Orthonormal axes from three points. In 2D the third lies above the first.
std::array<Point, 3> axes_through(const std::array<Point, 3>& x) {
  const Point along = x[1] - x[0], normal = cross(along, x[2] - x[0]);
  return {along / norm(along), normal / norm(normal),
          cross(along, normal) / norm(cross(along, normal))};
}

}  // namespace

std::optional<Rotation> sector_of(const MeshOptions& mesh) {
  if (!mesh.map || mesh.dimension < 2) return std::nullopt;
  // Shares of a side, with no symmetry, so that their images are not in line.
  constexpr std::array<std::array<double, 2>, 5> shares{
      {{0.11, 0.17}, {0.43, 0.23}, {0.29, 0.61}, {0.79, 0.89}, {0.97, 0.03}}};
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    if (!mesh.periodic[axis]) continue;
    const auto image = [&](const Point& corner, const std::array<double, 2>& share) {
      Point x = corner;
      for (int j = 1; j < mesh.dimension; ++j) {
        const int k = (axis + j) % mesh.dimension;
        x[k] = std::lerp(mesh.lower[k], mesh.upper[k], share[j - 1]);
      }
      return mesh.map.vector(x);
    };
    const auto axes_at = [&](const Point& corner) {
      const Point first = image(corner, shares[0]);
      return axes_through(
          {first, image(corner, shares[1]),
           mesh.dimension == 2 ? first + Point{0, 0, 1} : image(corner, shares[2])});
    };
    const std::array<Point, 3> from = axes_at(mesh.lower), to = axes_at(mesh.upper);
    if (norm(from[0] - to[0]) + norm(from[1] - to[1]) < 1e-6) continue;
    std::array<Point, 3> rows{};
    for (int i = 0; i < 3; ++i)
      for (int k = 0; k < 3; ++k) rows[i] += to[k][i] * from[k];
    const Point start = image(mesh.lower, shares[0]);
    const std::optional<Rotation> turn =
        Rotation::of_matrix(rows, start, image(mesh.upper, shares[0]));
    const auto fits = [&](const std::array<double, 2>& share) {
      return norm(turn->position(image(mesh.lower, share), 1) - image(mesh.upper, share)) <
             1e-6 * norm(image(mesh.lower, shares[1]) - start);
    };
    if (turn && std::ranges::all_of(shares, fits)) return turn;
  }
  return std::nullopt;
}

}  // namespace rankine
