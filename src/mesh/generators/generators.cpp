#include "mesh/generators/generators.hpp"

#include <algorithm>

#include "mesh/box/box_geometry.hpp"
#include "mesh/generators/voronoi.hpp"
#include "mesh/random.hpp"
#include "mesh/topology/curving.hpp"
#include "parallel/directory.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

MeshData empty_mesh(const BoxFill& box, const std::string& origin) {
  for (int axis = 0; axis < 2; ++axis) {
    const double length = box.upper[axis] - box.lower[axis];
    if (!(length > 0 && std::isfinite(length)))
      throw InputError(origin + ": mesh.upper must be above mesh.lower in each direction.");
    if (box.cells[axis] < 1)
      throw InputError(origin + ": mesh.cells must be at least 1 in each direction.");
  }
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

Point grid_vertex(const BoxFill& box, std::array<int, 2> index) {
  const auto wrapped = [&](int axis) -> std::uint64_t {
    return box.periodic[axis] ? index[axis] % box.cells[axis] : index[axis];
  };
  const std::uint64_t key = wrapped(1) * (box.cells[0] + 1ULL) + wrapped(0);
  const auto share = [&](int axis) {
    const bool inside = index[axis] % box.cells[axis] != 0;
    const double move = inside ? box.perturb * hashed_uniform(box.seed, 2 * key + axis) : 0;
    return (index[axis] + move) / box.cells[axis];
  };
  return point_in(box, share(0), share(1));
}

/// Cuts along the diagonal from corner 0, unless that leaves a much thinner triangle than the
/// other.
std::array<std::array<int, 3>, 2> split_quadrilateral(const std::array<Point, 4>& corners) {
  const auto area_at = [&](int i) {
    const auto corner = [&](int step) { return corners[(i + step) % 4]; };
    return cross(corner(1) - corner(0), corner(3) - corner(0))[2];
  };
  if (2 * std::min(area_at(1), area_at(3)) < std::min(area_at(0), area_at(2)))
    return {{{1, 2, 3}, {1, 3, 0}}};
  return {{{0, 1, 2}, {0, 2, 3}}};
}

/// A rectangle with room for `count` cells of unit area, of the box's shape unless that is thinner
/// than one cell.
Rectangle unit_cell_rectangle(const BoxFill& box, std::int64_t count) {
  const Point size = box.upper - box.lower;
  const double width = std::clamp(std::sqrt(count * (size[0] / size[1])), 1.0, 1.0 * count);
  const double rounded = static_cast<float>(width);  // the same bits in any units
  return {{rounded, count / rounded}, box.periodic};
}

}  // namespace

MeshData make_triangles(const BoxFill& box, const Slice& slice) {
  MeshData mesh = empty_mesh(box, "the triangle mesh");
  if (!(box.perturb >= 0 && box.perturb < 0.5))
    throw InputError(mesh.origin + ": mesh.perturb must be at least 0 and below 0.5.");
  const std::int64_t nx = box.cells[0], ny = box.cells[1], row = nx + 1;
  const auto position = [&](std::int64_t key) {
    return grid_vertex(box, {static_cast<int>(key % row), static_cast<int>(key / row)});
  };
  std::vector<std::int64_t> keys;
  for (std::int64_t cell = slice.first(nx * ny); cell < slice.end(nx * ny); ++cell) {
    const std::array index{cell % nx, cell / nx}, step{std::int64_t{1}, row};
    const std::int64_t lowest = index[0] + index[1] * row;
    const std::array corners{lowest, lowest + 1, lowest + row + 1, lowest + row};
    std::array<Point, 4> points;
    std::ranges::transform(corners, points.begin(), position);
    for (const auto& [a, b, c] : split_quadrilateral(points))
      mesh.add_cell(CellType::triangle, std::array{corners[a], corners[b], corners[c]}, keys);
    for (int side = 0; side < 4; ++side) {
      const int axis = side / 2, end = side % 2;
      if (index[axis] != end * (box.cells[axis] - 1)) continue;
      const std::int64_t first = lowest + end * step[axis];
      mesh.side_faces.push_back({{first, first + step[1 - axis]}, side});
      if (box.periodic[axis] && end == 0)
        for (const std::int64_t vertex : mesh.side_faces.back().vertices)
          mesh.periodic_vertices.push_back({vertex + box.cells[axis] * step[axis], vertex});
    }
  }
  mesh.take_vertices(keys, position);
  return mesh;
}

MeshData make_polygons(const BoxFill& box, const Slice& slice) {
  MeshData mesh = empty_mesh(box, "the polygon mesh");
  const std::int64_t count = std::int64_t{box.cells[0]} * box.cells[1];
  const Rectangle rectangle = unit_cell_rectangle(box, count);
  const Tessellation tessellation = relaxed_voronoi(rectangle, count, box.seed, slice);
  const std::vector<std::int64_t> key_of =
      directory_of(tessellation.labels).places(tessellation.labels);
  for (const auto& [image, vertex] : tessellation.periodic_vertices)
    mesh.periodic_vertices.push_back({key_of[image], key_of[vertex]});

  std::vector<std::int64_t> keys, polygon;
  for (const std::vector<int>& corners : tessellation.cells) {
    polygon.clear();
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const int a = corners[i], b = corners[(i + 1) % corners.size()];
      polygon.push_back(key_of[a]);
      for (int side = 0; side < 4; ++side) {
        const int axis = side / 2;
        const double wall = side % 2 * rectangle.size[axis];
        if (!box.periodic[axis] && tessellation.vertices[a][axis] == wall &&
            tessellation.vertices[b][axis] == wall)
          mesh.side_faces.push_back({{key_of[a], key_of[b]}, side});
      }
    }
    mesh.add_cell(CellType::polygon, polygon, keys);
  }
  mesh.take_vertices(keys, [&](std::int64_t key) {
    const Point& x = tessellation.vertices[std::ranges::lower_bound(key_of, key) - key_of.begin()];
    return point_in(box, x[0] / rectangle.size[0], x[1] / rectangle.size[1]);
  });
  return mesh;
}

MeshData generate(const MeshOptions& options) {
  MeshData data;
  if (options.type == MeshType::box) {
    collectively([&] { data = BoxGeometry(options).unstructured(this_slice()); });
    data.rotation = options.rotation;
    return data;
  }
  const BoxFill box{options.lower,
                    options.upper,
                    {options.cells[0], options.cells[1]},
                    {options.periodic[0], options.periodic[1]},
                    options.perturb,
                    options.seed};
  data = (options.type == MeshType::triangles ? make_triangles : make_polygons)(box, this_slice());
  data.origin = options.origin;
  data.rotation = options.rotation;
  if (options.map) apply_map(data, options.map);
  return data;
}

}  // namespace rankine
