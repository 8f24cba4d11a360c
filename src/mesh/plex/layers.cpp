#include "mesh/plex/layers.hpp"

#include <algorithm>

namespace rankine {
namespace {

/// A cell is thin if it is so many times as long.
constexpr double thin_aspect = 4;
/// Layers are flattened if that makes the cells about one thinner by this share. What is left to
/// straight coordinates then moves a wall's shear by less than 1%.
constexpr double least_gain = 0.1;
/// Parallel layers gain two thirds of their bend, and those of a random mesh nothing.
constexpr double parallel_gain = 0.3;
/// A sheet ends at a kink with a lesser cosine, such as the edge of a body.
constexpr double sheet_cosine = 0.7;
/// The layers between a cell and a wall that its stencil reaches.
constexpr int layers_to_wall = 2;

Point plane_area(const Shape& shape, int face) {
  const std::vector<int>& c = shape.corners_of(face);
  const std::vector<Point>& x = shape.corners;
  if (c.size() == 2) return cross(x[c[1]] - x[c[0]], {0, 0, 1});
  return 0.5 * cross(x[c[2]] - x[c[0]], x[c.back()] - x[c[1]]);
}

double thickness_over(const Shape& shape, int face) {
  const Point area = plane_area(shape, face);
  return Shape{shape.type, shape.corners}.volume() / norm(area) *
         (shape.opposite(face) ? 1 : dimension_of(shape.type));
}

template <class Values>
double range_of(const Values& values) {
  const auto [least, greatest] = std::ranges::minmax(values);
  return greatest - least;
}

}  // namespace

Point Layers::normal_of(const Member& member, int face) const {
  const Point area = near_->isometry(member)(plane_area(cells_[member.cell].shape, face));
  return area / norm(area);
}

std::optional<Layers> Layers::about(int cell, std::span<const MeshCell> cells,
                                    Neighbourhood& near) {
  const Shape& shape = cells[cell].shape;
  if (shape.type == CellType::segment || !shape.opposite(0)) return std::nullopt;
  int top = 0;
  for (int face = 1; face < shape.face_count(); ++face)
    if (norm(plane_area(shape, face)) > norm(plane_area(shape, top))) top = face;
  const std::optional<int> bottom = shape.opposite(top);
  const double thickness = thickness_over(shape, top);
  if (!bottom || shape.diameter() < thin_aspect * thickness) return std::nullopt;

  Layers layers(cell, cells, near);
  std::vector<Facet> starts;
  for (const auto& wall : {layers.wall_behind(top, 1), layers.wall_behind(*bottom, -1)})
    if (wall) starts.push_back(*wall);
  if (starts.empty()) starts = {{{cell}, top, 1}, {{cell}, *bottom, -1}};
  const Members pool = near.with_rings(near.ring(cell));
  Point sum{};
  for (const Facet& start : starts) {
    sum += start.sign * layers.normal_of(start.member, start.face);
    layers.sheets_.push_back(layers.sheet_from(start, pool));
  }
  layers.normal = sum / norm(sum);
  layers.own_levels_ = layers.levels({cell});
  return layers.flattens(thickness) ? std::optional(std::move(layers)) : std::nullopt;
}

std::optional<Layers::Facet> Layers::wall_behind(int face, int sign) const {
  Member member{cell_};
  for (int layer = 0; !near_->ends_at(member.cell, face); ++layer) {
    const std::optional<Member> next = near_->across(member.cell, face);
    if (!next || layer == layers_to_wall) return std::nullopt;
    const auto beyond = cells_[next->cell].shape.opposite(near_->face_across(member.cell, face));
    if (!beyond) return std::nullopt;
    member = near_->about(*next, member);
    face = *beyond;
  }
  return Facet{member, face, sign};
}

/// It spreads from the cells of the `pool` across their sides.
Layers::Sheet Layers::sheet_from(const Facet& start, const Members& pool) const {
  std::vector<Facet> facets{start};
  Members reached{start.member};
  Sheet nodes;
  for (std::size_t i = 0; i < facets.size(); ++i) {
    const auto [member, face, sign] = facets[i];
    const Shape& shape = cells_[member.cell].shape;
    const Point outward = normal_of(member, face);
    for (const int corner : shape.corners_of(face)) {
      const Point x = near_->position(member, shape.corners[corner]);
      const auto is_here = [&](const Node& node) {
        return !shape.corners_meet(2 * norm(node.position - x));
      };
      const auto node = std::ranges::find_if(nodes, is_here);
      (node == nodes.end() ? nodes.emplace_back(Node{x, {}}) : *node).normal += sign * outward;
    }
    if (near_->find(pool, member) == pool.size()) continue;
    for (int side = 0; side < shape.face_count(); ++side) {
      const auto beside = near_->across(member.cell, side);
      if (side == face || !shape.faces_touch(side, face) || !beside) continue;
      const Member next = near_->about(*beside, member);
      if (near_->find(reached, next) < reached.size()) continue;
      const Shape& its = cells_[next.cell].shape;
      for (int other = 0; other < its.face_count(); ++other)
        if (its.opposite(other) && its.faces_touch(other, near_->face_across(member.cell, side)) &&
            dot(normal_of(next, other), outward) > sheet_cosine) {
          facets.push_back({next, other, sign});
          reached.push_back(next);
          break;
        }
    }
  }
  for (Node& node : nodes) node.normal = node.normal / norm(node.normal);
  return nodes;
}

/// A vertex of the layers lies all but straight above one of a sheet.
double Layers::level(const Point& vertex) const {
  double sum = 0;
  for (const Sheet& sheet : sheets_) {
    const Node& below = *std::ranges::min_element(sheet, {}, [&](const Node& node) {
      return dot(vertex - node.position, vertex - node.position);
    });
    sum += dot(vertex - below.position, below.normal);
  }
  return sum / static_cast<double>(sheets_.size());
}

std::vector<double> Layers::levels(const Member& member) const {
  std::vector<double> result;
  for (const Point& corner : cells_[member.cell].shape.corners)
    result.push_back(level(near_->position(member, corner)));
  return result;
}

Point Layers::moved(const Point& x, double level) const {
  return x + (level - dot(x - cells_[cell_].centroid, normal)) * normal;
}

bool Layers::flattens(double thickness) const {
  // A sheet that closes about an axis is no layer, and would squash the cell itself.
  if (!(range_of(own_levels_) > thickness / 2)) return false;
  const Members& ring = near_->ring(cell_);
  std::vector<double> shifts;
  double gain = 0;
  for (const Member& member : ring) {
    const std::vector<double> bent = levels(member);
    std::vector<double> straight;
    for (const Point& corner : cells_[member.cell].shape.corners) {
      straight.push_back(dot(near_->position(member, corner) - cells_[cell_].centroid, normal));
      shifts.push_back(bent[straight.size() - 1] - straight.back());
    }
    gain += (range_of(straight) - range_of(bent)) / static_cast<double>(ring.size());
  }
  return gain > least_gain * thickness && gain > parallel_gain * range_of(shifts);
}

std::vector<Point> Layers::corners(const Member& member) const {
  std::vector<Point> result;
  for (const Point& corner : cells_[member.cell].shape.corners) {
    const Point x = near_->position(member, corner);
    result.push_back(moved(x, level(x)));
  }
  return result;
}

std::vector<VolumePoint> Layers::quadrature(const Member& member,
                                            std::span<const VolumePoint> points, int count) const {
  const Shape& shape = cells_[member.cell].shape;
  std::vector<VolumePoint> result(points.begin(), points.end());
  const std::vector<double> inside = shape.interpolated(levels(member), count);
  for (std::size_t q = 0; q < result.size(); ++q)
    result[q].position = moved(near_->position(member, result[q].position), inside[q]);
  return result;
}

Layers::Place Layers::operator()(const Point& x) const {
  const auto [distance, gradient] = cells_[cell_].shape.interpolated(own_levels_, x);
  return {moved(x, distance), gradient - normal};
}

double wall_bend(int cell, int face, std::span<const MeshCell> cells, Neighbourhood& near) {
  const Shape& shape = cells[cell].shape;
  if (shape.type == CellType::segment || shape.type == CellType::polygon) return 0;
  const Point normal = plane_area(shape, face) / norm(plane_area(shape, face));
  double height = 0;
  for (const Member& member : near.ring(cell)) {
    const Shape& its = cells[member.cell].shape;
    for (int other = 0; other < its.face_count(); ++other) {
      const Point area = near.isometry(member)(plane_area(its, other));
      if (!near.ends_at(member.cell, other) || dot(area, normal) < sheet_cosine * norm(area))
        continue;
      for (const int corner : its.corners_of(other)) {
        const Point offset =
            near.position(member, its.corners[corner]) - shape.corners[shape.corners_of(face)[0]];
        height = std::max(height, std::abs(dot(offset, normal)));
      }
    }
  }
  return height / thickness_over(shape, face);
}

double steady_growth(int cell, int face, std::span<const MeshCell> cells) {
  const auto length = [&](int of, int from) {
    const std::optional<int> to = cells[of].shape.opposite(from);
    return to ? cells[of].shape.depth(from) + cells[of].shape.depth(*to) : NAN;
  };
  const auto step_into = [&](int into, std::optional<int> by) {
    if (!by || cells[into].across[*by].cell < 0) return 0.0;
    const Across& from = cells[into].across[*by];
    return std::fmax(0.0, length(into, *by) / length(from.cell, from.face));
  };
  const std::optional<int> exit = cells[cell].shape.opposite(face);
  const Across& before = cells[cell].across[face];
  if (!exit || before.cell < 0) return 0;
  const Across& after = cells[cell].across[*exit];
  return std::min(step_into(cell, face),
                  after.cell >= 0
                      ? step_into(after.cell, after.face)
                      : step_into(before.cell, cells[before.cell].shape.opposite(before.face)));
}

}  // namespace rankine
