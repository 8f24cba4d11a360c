#include "mesh/topology/orientation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "parallel/collective.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

using Order = std::vector<int>;

/// Lengths below this share of a cell's diameter count as zero.
constexpr double negligible = 1e-10;

Order reordered(std::span<const int> items, const Order& order) {
  Order result(order.size());
  std::ranges::transform(order, result.begin(), [&](int i) { return items[i]; });
  return result;
}

/// The ways to list the corners of one kind of cell.
struct Symmetry {
  Order mirror;
  std::vector<Order> rotations;
};

/// A mirror, and rotations from which all others follow.
Symmetry basic_symmetry(CellType type, int corner_count) {
  switch (type) {
    case CellType::segment:
      return {{1, 0}, {{0, 1}}};
    case CellType::tetrahedron:
      return {{0, 2, 1, 3}, {{1, 2, 0, 3}, {1, 0, 3, 2}}};
    case CellType::hexahedron:
      return {{0, 3, 2, 1, 4, 7, 6, 5}, {{1, 2, 3, 0, 5, 6, 7, 4}, {3, 2, 6, 7, 0, 1, 5, 4}}};
    case CellType::prism:
      return {{0, 2, 1, 3, 5, 4}, {{1, 2, 0, 4, 5, 3}, {3, 5, 4, 0, 2, 1}}};
    case CellType::pyramid:
      return {{0, 3, 2, 1, 4}, {{1, 2, 3, 0, 4}}};
    default:
      break;
  }
  Order mirror, turn;
  for (int i = 0; i < corner_count; ++i) {
    mirror.push_back(corner_count - 1 - i);
    turn.push_back((i + 1) % corner_count);
  }
  return {mirror, {turn}};
}

Symmetry symmetry_of(CellType type, int corner_count) {
  const Symmetry basic = basic_symmetry(type, corner_count);
  Symmetry all = basic;
  for (std::size_t i = 0; i < all.rotations.size(); ++i) {
    for (const Order& turn : basic.rotations) {
      const Order next = reordered(all.rotations[i], turn);
      if (std::ranges::count(all.rotations, next) == 0) all.rotations.push_back(next);
    }
  }
  return all;
}

bool is_degenerate(const Shape& shape, double volume) {
  const std::vector<Point>& c = shape.corners;
  const double shortest = negligible * shape.diameter();
  if (shape.corners_meet(shortest)) return true;
  for (const Order& f : face_corners(shape.type, static_cast<int>(c.size()))) {
    const double area = f.size() == 1   ? 1
                        : f.size() == 2 ? norm(c[f[1]] - c[f[0]])
                                        : norm(cross(c[f[2]] - c[f[0]], c[f.back()] - c[f[1]])) / 2;
    if (!(area > 0 && std::abs(volume) > shortest * area)) return true;
  }
  return !std::isfinite(volume);
}

bool has_crossing_edges(const std::vector<Point>& corners) {
  const std::size_t count = corners.size();
  const auto separates = [&](std::size_t edge, std::size_t other) {
    const Point along = corners[(edge + 1) % count] - corners[edge];
    const auto height = [&](std::size_t i) {
      return cross(along, corners[i % count] - corners[edge])[2] / dot(along, along);
    };
    const double a = height(other), b = height(other + 1);
    return std::min(a, b) < -negligible && std::max(a, b) > negligible;
  };
  for (std::size_t i = 2; i < count; ++i)
    for (std::size_t j = 0; j + 1 < i; ++j)
      if (separates(i, j) && separates(j, i)) return true;
  return false;
}

bool is_folded(const Shape& shape, double volume) {
  if (dimension_of(shape.type) == 2) return has_crossing_edges(shape.corners);
  if (shape.type == CellType::tetrahedron) return false;
  return std::ranges::any_of(shape.quadrature(2),
                             [&](const VolumePoint& point) { return point.weight / volume <= 0; });
}

[[noreturn]] void refuse(const MeshData& mesh, int cell, std::int64_t first, std::int64_t total,
                         std::string_view fault) {
  std::string corners;
  for (const Point& corner : mesh.shape(cell).corners)
    corners += (corners.empty() ? "" : ", ") + to_text(corner, mesh.dimension);
  throw InputError(
      fmt::format("{}: cell {} of {} is {}. Its corners are {}. Mend or remake the mesh there.",
                  mesh.origin, first + cell + 1, total, fault, corners));
}

/// Returns how many cells it turned.
std::int64_t orient(MeshData& mesh, std::int64_t first, std::int64_t total) {
  std::map<std::pair<CellType, int>, Symmetry> symmetries;
  std::int64_t turned = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const Shape shape = mesh.shape(cell);
    const int count = static_cast<int>(shape.corners.size());
    Symmetry& symmetry = symmetries[{shape.type, count}];
    if (symmetry.mirror.empty()) symmetry = symmetry_of(shape.type, count);

    const double volume = shape.volume();
    if (is_degenerate(shape, volume))
      refuse(mesh, cell, first, total,
             "degenerate: it is flat or twisted, or two corners coincide");
    if (is_folded(shape, volume)) refuse(mesh, cell, first, total, "folded over itself");

    const std::span corners(&mesh.corners[mesh.offsets[cell]], count);
    if (volume < 0) {
      std::ranges::copy(reordered(corners, symmetry.mirror), corners.begin());
      ++turned;
    }
    const auto height = [&](int i) { return skew_coordinate(mesh.vertices[corners[i]]); };
    const auto lowest = std::ranges::min_element(symmetry.rotations, [&](auto& a, auto& b) {
      return std::ranges::lexicographical_compare(a, b, {}, height, height);
    });
    std::ranges::copy(reordered(corners, *lowest), corners.begin());
  }
  return turned;
}

}  // namespace

void orient_cells(MeshData& mesh, std::int64_t first, std::int64_t total) {
  std::int64_t turned = 0;
  collectively([&] { turned = orient(mesh, first, total); });
  turned = reduce(turned, MPI_SUM);
  if (turned > 0)
    mesh.notes.push_back(fmt::format("{} clockwise or inside-out cells were turned", turned));
}

}  // namespace rankine
