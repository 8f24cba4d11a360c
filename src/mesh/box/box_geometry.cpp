#include "mesh/box/box_geometry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include <fmt/ranges.h>
#include "mesh/geometry/isometry.hpp"
#include "mesh/random.hpp"
#include "rankine/error.hpp"
#include "rankine/math/number.hpp"
#include "rankine/math/quadrature.hpp"

namespace rankine {
namespace {

/// Marti et al. (2024), section 5.2.1.
std::vector<double> wichmann_hill(int count) {
  std::vector<double> values(count + 1);
  for (int j = 1, a = 874, b = 1421, c = 957; j < count; ++j) {
    a = 171 * a % 30269;
    b = 172 * b % 30307;
    c = 170 * c % 30323;
    values[j] = 2 * std::fmod(a / 30269.0 + b / 30307.0 + c / 30323.0, 1.0) - 1;
  }
  return values;
}

std::string index_text(const Index3& index, int dimension) {
  return fmt::format("[{}]", fmt::join(std::span(index.data(), dimension), ", "));
}

}  // namespace

BoxGeometry::BoxGeometry(MeshOptions mesh)
    : options(std::move(mesh)), dimension(options.dimension), whole{{}, options.cells} {
  for (int k = 0; k < dimension; ++k) {
    const int n = options.cells[k];
    spacing[k] = (options.upper[k] - options.lower[k]) / n;
    if (options.perturbation == Perturbation::wichmann_hill) axis_offsets_[k] = wichmann_hill(n);
    if (options.perturbation == Perturbation::axes)
      for (std::uint64_t i = 0; i <= static_cast<std::uint64_t>(n); ++i)
        axis_offsets_[k].push_back(hashed_uniform(options.seed, 3 * i + k));
  }
  find_periods();
  double volume = 0;  // A map may turn every cell over; a sample of the cells decides.
  IndexBox{{}, {5, 5, 5}}.for_each([&](Index3 sample) {
    for (int k = 0; k < 3; ++k) sample[k] = static_cast<int>((sample[k] + 0.5) / 5 * whole.size(k));
    volume += std::copysign(1.0, shape(sample).volume());
  });
  left_handed_ = volume < 0;
  curved_ = options.map && dimension > 1 && !options.pointwise && bends_a_boundary();
}

/// A solid's faces may lie in any plane of the grid, so with one, some inner planes are tried too.
bool BoxGeometry::bends_a_boundary() const {
  bool found = false;
  for (int axis = 0; axis < dimension; ++axis) {
    const int count = whole.size(axis);
    std::vector<int> levels;
    if (!options.periodic[axis] || options.rotation) levels = {0, count};
    if (options.solid)
      levels.insert(levels.end(), {count / 7, count / 3, count / 2, 4 * count / 5});
    for (const int level : levels)
      whole.flattened(axis).for_each([&](const Index3& first) {
        if (found) return;
        const Index3 corner = shifted(first, axis, level);
        const Point area = face_quadrature(corner, axis, 1)[0].area;
        const auto leaves_plane = [&](const Point& c) {
          return std::abs(dot(c, area)) > 1e-6 * norm(c) * norm(area);
        };
        for (int along = 0; along < dimension; ++along)
          if (const auto edge = along == axis ? std::nullopt : bend(corner, along))
            found = found || leaves_plane(edge->coefficients[0] + 0.5 * edge->coefficients[1]);
      });
  }
  return found;
}

/// Of the edge from a vertex to the next along an axis.
std::optional<Bend> BoxGeometry::bend(const Index3& from, int axis) const {
  if (!bends_.empty() && kept_vertices_.contains(from))
    return bends_[kept_vertices_.position(from)][axis];
  const Index3 start = options.rotation ? from : wrapped(from), end = shifted(start, axis, 1);
  for (int k = 0; k < dimension; ++k) {
    if (start[k] >= 0 && end[k] <= whole.size(k)) continue;
    const int side = start[k] < 0 ? 0 : whole.size(k);
    std::optional<Bend> inner = bend(shifted(start, k, 2 * side - start[k] - end[k]), axis);
    if (!inner) return std::nullopt;
    const Isometry mirror = Isometry::mirrored(normal_at(shifted(start, k, side - start[k]), k));
    for (Point& coefficient : inner->coefficients) coefficient = mirror(coefficient);
    return k == axis ? inner->reversed() : inner;
  }
  return bend_of_image(options.map, unmapped(moved(start)), unmapped(moved(end)));
}

void BoxGeometry::find_periods() {
  const Index3 middle_index{whole.size(0) / 2, whole.size(1) / 2, whole.size(2) / 2};
  const double size = norm(inner_vertex(middle_index) - inner_vertex({})) +
                      norm(inner_vertex({whole.size(0), 0, 0}) - inner_vertex({}));
  for (int axis = 0; axis < dimension; ++axis) {
    if (!options.periodic[axis] || options.rotation) continue;
    const auto gap = [&](const Index3& index) {
      return inner_vertex(shifted(index, axis, whole.size(axis))) - inner_vertex(index);
    };
    periods_[axis] = gap({});
    if (norm(periods_[axis]) < 1e-12 * size) periods_[axis] = {};
    if (!options.map) continue;
    whole.grown(dimension, 0, 1).flattened(axis).for_each([&](const Index3& index) {
      if (!(norm(gap(index) - periods_[axis]) <= 1e-9 * size))
        throw InputError(fmt::format(
            "{} does not close along the periodic axis {}: at cell {}, position {}, the far side "
            "is not a translate of the near one, nor turned from it. Mend the map, or set "
            "mesh.periodic to false there",
            options.map.origins[0], "xyz"[axis], index_text(index, dimension),
            to_text(inner_vertex(index), dimension)));
    });
  }
}

void BoxGeometry::remember(const IndexBox& cells) {
  if (options.solid) {
    cells.for_each([&](const Index3& cell) { solid_.push_back(solid(cell)); });
    kept_cells_ = cells;
  }
  if (options.evenly_spaced()) return;
  const IndexBox box = cells.grown(dimension, 0, 1);
  vertices_.reserve(box.count());
  box.for_each([&](const Index3& index) { vertices_.push_back(vertex(index)); });
  if (curved_ && dimension == 2)
    box.for_each([&](const Index3& index) { bends_.push_back({bend(index, 0), bend(index, 1)}); });
  kept_vertices_ = box;
}

Index3 BoxGeometry::wrapped(Index3 index) const {
  for (int k = 0; k < dimension; ++k)
    if (const int n = whole.size(k); options.periodic[k] && (index[k] < 0 || index[k] >= n))
      index[k] = (index[k] % n + n) % n;
  return index;
}

/// Measured from the middle, so that mirrored points are mirrored to the bit. The ends are exact: a
/// formula may have no value a rounding error beyond them.
Point BoxGeometry::unmapped(const Point& index) const {
  Point x{};
  for (int k = 0; k < dimension; ++k) {
    x[k] =
        (options.lower[k] + options.upper[k]) / 2 + (index[k] - whole.size(k) / 2.0) * spacing[k];
    if (index[k] == 0) x[k] = options.lower[k];
    if (index[k] == whole.size(k)) x[k] = options.upper[k];
  }
  return x;
}

Point BoxGeometry::position(const Point& index) const {
  return options.map ? options.map.vector(unmapped(index)) : unmapped(index);
}

Point BoxGeometry::middle(const Index3& cell) const {
  return position({cell[0] + 0.5, cell[1] + 0.5, cell[2] + 0.5});
}

/// A vertex's random move on the mesh of that many cells, in spacings (Huang et al., section 7).
Point BoxGeometry::offset(const Index3& index, const Index3& cells) const {
  Point move{};
  double share = options.perturb;
  if (options.perturbation == Perturbation::nested && cells[0] > options.nested_from &&
      std::all_of(cells.begin(), cells.begin() + dimension, [](int n) { return n % 2 == 0; })) {
    IndexBox parents = IndexBox::of({});
    Index3 coarse = cells;
    for (int k = 0; k < dimension; ++k) {
      parents.lower[k] = index[k] / 2;
      parents.upper[k] = (index[k] + 1) / 2 + 1;
      coarse[k] /= 2;
    }
    const auto count = static_cast<double>(parents.count());
    parents.for_each([&](const Index3& parent) { move += 2 / count * offset(parent, coarse); });
    share = count == 1 ? 0 : share / 2;
  }
  Index3 image = index;
  for (int k = 0; k < dimension; ++k)
    if (options.periodic[k]) image[k] %= cells[k];
  const std::uint64_t key = IndexBox{{}, cells}.grown(3, 0, 1).position(image);
  for (int k = 0; k < dimension; ++k)
    if (index[k] % cells[k] != 0)
      move[k] +=
          share * (axis_offsets_[k].empty() ? hashed_uniform(options.seed + cells[0], 3 * key + k)
                                            : axis_offsets_[k][index[k]]);
  return move;
}

Point BoxGeometry::inner_vertex(const Index3& index) const { return position(moved(index)); }

/// A vertex's index plus its random move.
Point BoxGeometry::moved(const Index3& index) const {
  Point logical{};
  for (int k = 0; k < dimension; ++k) logical[k] = index[k];
  bool moves = options.perturb != 0;
  // Near a solid block the cells stay regular, so that the block's cells mirror the fluid's.
  if (moves && options.solid && axis_offsets_[0].empty())
    IndexBox::of(index).grown(dimension, 3, 2).for_each([&](const Index3& cell) {
      moves = moves && !solid(cell);
    });
  return moves ? logical + offset(index, options.cells) : logical;
}

/// The unit normal of a side across `axis`, at one of its vertices.
Point BoxGeometry::normal_at(const Index3& foot, int axis) const {
  std::array<Point, 3> tangents{Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}};
  for (int other = 0; other < dimension; ++other) {
    if (other == axis) continue;
    const bool open = !options.periodic[other];
    tangents[other] =
        vertex(shifted(foot, other, open && foot[other] == whole.size(other) ? 0 : 1)) -
        vertex(shifted(foot, other, open && foot[other] == 0 ? 0 : -1));
  }
  const Point normal = cross(tangents[(axis + 1) % 3], tangents[(axis + 2) % 3]);
  return normal / norm(normal);
}

Point BoxGeometry::vertex(const Index3& index) const {
  if (options.rotation) return inner_vertex(index);
  if (options.evenly_spaced()) return position({1.0 * index[0], 1.0 * index[1], 1.0 * index[2]});
  if (kept_vertices_.contains(index)) return vertices_[kept_vertices_.position(index)];
  const Index3 image = wrapped(index);
  for (int k = 0; k < dimension; ++k) {
    const int n = whole.size(k), end = std::clamp(index[k], 0, n);
    if (image[k] != index[k])
      return vertex(shifted(index, k, image[k] - index[k])) +
             static_cast<double>(index[k] - image[k]) / n * periods_[k];
    if (end == index[k]) continue;
    const Index3 foot = shifted(index, k, end - index[k]);
    const Point normal = normal_at(foot, k), inner = vertex(shifted(foot, k, end - index[k]));
    return inner - 2 * dot(inner - vertex(foot), normal) * normal;
  }
  return inner_vertex(index);
}

std::vector<Index3> BoxGeometry::corners(const Index3& cell) const {
  std::vector<Index3> result(std::size_t{1} << dimension);
  for (int c = 0; c < 1 << dimension; ++c) {
    const int j = (c >> 1) & 1, i = (c & 1) ^ j ^ static_cast<int>(left_handed_);
    result[c] = {cell[0] + i, cell[1] + j, cell[2] + (c >> 2)};
  }
  return result;
}

Shape BoxGeometry::shape(const Index3& cell) const {
  constexpr std::array types{CellType::segment, CellType::quadrilateral, CellType::hexahedron};
  Shape result{types[dimension - 1], {}};
  result.corners.reserve(std::size_t{1} << dimension);
  const std::vector<Index3> indices = corners(cell);
  for (const Index3& corner : indices) result.corners.push_back(vertex(corner));
  if (!curved_) return result;
  for (int from = 0; from < std::ssize(indices); ++from)
    for (int axis = 0; axis < dimension; ++axis) {
      const auto to = std::ranges::find(indices, shifted(indices[from], axis, 1));
      if (to == indices.end()) continue;
      if (const auto edge = bend(indices[from], axis))
        result.curves.push_back({from, static_cast<int>(to - indices.begin()), *edge});
    }
  return result;
}

std::vector<VolumePoint> BoxGeometry::quadrature(const Index3& cell, int count) const {
  if (has_stretched_points() && count == 1) return {stretched_point(cell, -1)};
  if (!options.evenly_spaced()) return shape(cell).quadrature(count);
  const GaussRule& rule = gauss_rule(count);
  const Point centre = middle(cell);
  std::vector<VolumePoint> points(integer_power(count, dimension), {centre, 1});
  for (int k = 0, repeat = 1; k < dimension; ++k, repeat *= count)
    for (auto point = points.begin(); point != points.end();)
      for (int node = 0; node < count; ++node)
        for (int i = 0; i < repeat; ++i, ++point) {
          point->position[k] += rule.nodes[node] * spacing[k];
          point->weight *= rule.weights[node] * spacing[k];
        }
  return points;
}

/// In 3D the face is taken as a parallelogram; other 3D boxes run as unstructured meshes.
std::vector<FacePoint> BoxGeometry::face_quadrature(const Index3& cell, int axis, int count) const {
  if (has_stretched_points() && count == 1) {
    const auto [position, size] = stretched_point(cell, axis);
    Point area{};
    area[axis] = size;
    return {{position, area}};
  }
  const Point corner = vertex(cell);
  if (const auto edge = curved_ && dimension == 2 ? bend(cell, 1 - axis) : std::nullopt) {
    // Its normal comes out on the right of its direction.
    const Shape curve{
        CellType::polygon, {corner, vertex(shifted(cell, 1 - axis, 1))}, {{0, 1, *edge}}};
    std::vector<FacePoint> points = curve.face_quadrature(0, count);
    if ((axis == 1) != left_handed_)
      for (FacePoint& point : points) point.area = -1 * point.area;
    return points;
  }
  std::array<Point, 3> edges{Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}};
  Point centre = corner;
  for (int k = 0; k < dimension; ++k) {
    if (k == axis) continue;
    const Point end = vertex(shifted(cell, k, 1));
    edges[k] = end - corner;
    centre = k == (axis == 0 ? 1 : 0) ? 0.5 * (corner + end) : centre + 0.5 * edges[k];
  }
  const Point area = (left_handed_ ? -1 : 1) * cross(edges[(axis + 1) % 3], edges[(axis + 2) % 3]);
  const GaussRule& rule = gauss_rule(count);
  std::vector<FacePoint> points;
  IndexBox::of({}).grown(dimension - 1, 0, count - 1).for_each([&](const Index3& node) {
    FacePoint point{centre, area};
    for (int k = 0; k < dimension - 1; ++k) {
      point.position += rule.nodes[node[k]] * edges[(axis + 1 + k) % dimension];
      point.area = rule.weights[node[k]] * point.area;
    }
    points.push_back(point);
  });
  return points;
}

bool BoxGeometry::solid(const Index3& cell) const {
  if (!options.solid) return false;
  if (kept_cells_.contains(cell)) return solid_[kept_cells_.position(cell)];
  const Index3 image = wrapped(cell);
  return whole.contains(image) && options.solid.scalar(middle(image)) != 0;
}

void BoxGeometry::check_cell(const Index3& cell) const {
  const Shape outline = shape(cell);
  const double volume = outline.volume();
  const auto points = outline.straightened().quadrature(4);
  const bool has_volume =
      volume > 1e-13 * std::pow(outline.diameter(), dimension) &&
      std::ranges::all_of(points, [](const VolumePoint& point) { return point.weight > 0; });
  if (has_volume && !outline.corners_meet(0)) return;
  throw InputError(fmt::format(
      "{}: cell {} at {} {}. {}", options.origin, index_text(cell, dimension),
      to_text(middle(cell), dimension),
      has_volume ? "is degenerate: two corners coincide" : "is folded or has no volume",
      options.map ? "mesh.map must be finite and one-to-one on the box" : "Lower mesh.perturb"));
}

}  // namespace rankine
