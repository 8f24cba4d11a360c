#include "mesh/generators.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "mesh/random.hpp"
#include "mesh/voronoi.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

MeshData empty_mesh(const BoxFill& box, const std::string& origin) {
  constexpr int most_cells = std::numeric_limits<int>::max() / 8;  // corners are counted in an int
  for (int axis = 0; axis < 2; ++axis) {
    const double length = box.upper[axis] - box.lower[axis];
    if (!(length > 0 && std::isfinite(length)))
      throw InputError(origin + ": mesh.upper must be above mesh.lower in each direction.");
    if (box.cells[axis] < 1)
      throw InputError(origin + ": mesh.cells must be at least 1 in each direction.");
  }
  if (box.cells[0] > most_cells / box.cells[1])
    throw InputError(fmt::format("{}: lower mesh.cells to {} in all.", origin, most_cells));
  MeshData mesh;
  mesh.origin = origin;
  mesh.dimension = 2;
  mesh.sides = {"left", "right", "bottom", "top"};
  return mesh;
}

/// The point at these shares of the box's width and height; exact on its sides.
Point point_in(const BoxFill& box, double x, double y) {
  return {std::lerp(box.lower[0], box.upper[0], x), std::lerp(box.lower[1], box.upper[1], y), 0};
}

void add_cell(MeshData& mesh, CellType type, const std::vector<int>& corners) {
  mesh.types.push_back(type);
  mesh.corners.insert(mesh.corners.end(), corners.begin(), corners.end());
  mesh.offsets.push_back(std::ssize(mesh.corners));
}

Point grid_vertex(const BoxFill& box, std::array<int, 2> index) {
  const auto wrapped = [&](int axis) -> std::uint64_t {
    return box.periodic[axis] ? index[axis] % box.cells[axis] : index[axis];
  };
  const std::uint64_t key = wrapped(1) * (box.cells[0] + 1) + wrapped(0);
  const auto share = [&](int axis) {
    const bool inside = index[axis] % box.cells[axis] != 0;
    const double move = inside ? box.perturb * hashed_uniform(box.seed, 2 * key + axis) : 0;
    return (index[axis] + move) / box.cells[axis];
  };
  return point_in(box, share(0), share(1));
}

/// Cuts along the diagonal from corner 0, unless that leaves a much thinner triangle than the
/// other.
void split_quadrilateral(MeshData& mesh, std::array<int, 4> corners) {
  const auto area_at = [&](int i) {
    const auto corner = [&](int step) { return mesh.vertices[corners[(i + step) % 4]]; };
    return cross(corner(1) - corner(0), corner(3) - corner(0))[2];
  };
  if (2 * std::min(area_at(1), area_at(3)) < std::min(area_at(0), area_at(2)))
    corners = {corners[1], corners[2], corners[3], corners[0]};
  add_cell(mesh, CellType::triangle, {corners[0], corners[1], corners[2]});
  add_cell(mesh, CellType::triangle, {corners[0], corners[2], corners[3]});
}

/// A rectangle with room for `count` cells of unit area, of the box's shape unless that is thinner
/// than one cell.
Rectangle unit_cell_rectangle(const BoxFill& box, int count) {
  const Point size = box.upper - box.lower;
  const double width = std::clamp(std::sqrt(count * (size[0] / size[1])), 1.0, 1.0 * count);
  const double rounded = static_cast<float>(width);  // the same bits in any units
  return {{rounded, count / rounded}, box.periodic};
}

}  // namespace

MeshData make_triangles(const BoxFill& box) {
  MeshData mesh = empty_mesh(box, "the triangle mesh");
  if (!(box.perturb >= 0 && box.perturb < 0.5))
    throw InputError(mesh.origin + ": mesh.perturb must be at least 0 and below 0.5.");
  const int nx = box.cells[0], ny = box.cells[1];
  const auto at = [&](int i, int j) { return j * (nx + 1) + i; };
  for (int j = 0; j <= ny; ++j)
    for (int i = 0; i <= nx; ++i) mesh.vertices.push_back(grid_vertex(box, {i, j}));
  for (int j = 0; j < ny; ++j)
    for (int i = 0; i < nx; ++i)
      split_quadrilateral(mesh, {at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});

  for (int axis = 0; axis < 2; ++axis) {
    const auto on_side = [&](int end, int k) {
      return axis == 0 ? at(end * nx, k) : at(k, end * ny);
    };
    const int length = box.cells[1 - axis];
    for (int end = 0; end < 2; ++end)
      for (int k = 0; k < length; ++k)
        mesh.side_faces.push_back({{on_side(end, k), on_side(end, k + 1)}, 2 * axis + end});
    if (box.periodic[axis])
      for (int k = 0; k <= length; ++k)
        mesh.periodic_vertices.push_back({on_side(1, k), on_side(0, k)});
  }
  return mesh;
}

MeshData make_polygons(const BoxFill& box) {
  MeshData mesh = empty_mesh(box, "the polygon mesh");
  const int count = box.cells[0] * box.cells[1];
  const Rectangle rectangle = unit_cell_rectangle(box, count);
  Tessellation tessellation = relaxed_voronoi(rectangle, count, box.seed);
  for (const Point& vertex : tessellation.vertices)
    mesh.vertices.push_back(
        point_in(box, vertex[0] / rectangle.size[0], vertex[1] / rectangle.size[1]));
  mesh.periodic_vertices = std::move(tessellation.periodic_vertices);

  for (const std::vector<int>& corners : tessellation.cells) {
    add_cell(mesh, CellType::polygon, corners);
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const int a = corners[i], b = corners[(i + 1) % corners.size()];
      for (int side = 0; side < 4; ++side) {
        const int axis = side / 2;
        const double wall = side % 2 * rectangle.size[axis];
        if (!box.periodic[axis] && tessellation.vertices[a][axis] == wall &&
            tessellation.vertices[b][axis] == wall)
          mesh.side_faces.push_back({{a, b}, side});
      }
    }
  }
  return mesh;
}

}  // namespace rankine
