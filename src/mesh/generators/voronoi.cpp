#include "mesh/generators/voronoi.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "mesh/random.hpp"
#include "mesh/topology/disjoint_sets.hpp"

namespace rankine {
namespace {

constexpr int lloyd_iterations = 6;
/// The longest step, in distances to the centroid, that cannot leave a convex cell.
constexpr double over_relaxation = 1.5;
constexpr double shortest_edge = 0.12;

/// The rows of bricks within which a site's cell finds all that cuts it. Sites stay within two rows
/// of their brick, and cells within two of their site.
constexpr int reach_in_rows = 8;

using Polygon = std::vector<Point>;

Point wrapped(Point point, const Rectangle& rectangle) {
  for (int axis = 0; axis < 2; ++axis)
    if (rectangle.periodic[axis])
      point[axis] -= rectangle.size[axis] * std::floor(point[axis] / rectangle.size[axis]);
  return point;
}

/// Points of the rectangle, sorted into a grid that repeats in the periodic directions.
class Bins {
 public:
  using Index = std::array<int, 2>;

  Bins(const Rectangle& rectangle, const std::vector<Point>& points, double narrowest)
      : rectangle_(rectangle), points_(points), members_(points.size()) {
    for (int axis = 0; axis < 2; ++axis) {
      counts_[axis] = std::max(1, static_cast<int>(rectangle.size[axis] / narrowest));
      widths_[axis] = rectangle.size[axis] / counts_[axis];
    }
    // Only the rows with points have bins. The others share one empty row.
    places_.resize(counts_[1]);
    int rows = 1;
    for (const Point& point : points)
      if (int& place = places_[home_of(point)[1]]; place == 0) place = rows++;
    starts_.resize(counts_[0] * rows + 1);
    for (const Point& point : points) ++starts_[number_of(home_of(point))];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (int i = static_cast<int>(points.size()) - 1; i >= 0; --i)
      members_[--starts_[number_of(home_of(points[i]))]] = i;
  }

  /// Calls visit(point number, offset from `centre`) for all points and periodic images in reach.
  template <class Visit>
  void for_each_near(const Point& centre, double reach, Visit visit) const {
    Index first = index_of(centre - Point{reach, reach, 0});
    Index last = index_of(centre + Point{reach, reach, 0});
    for (int axis = 0; axis < 2; ++axis) {
      if (rectangle_.periodic[axis]) continue;
      first[axis] = std::max(first[axis], 0);
      last[axis] = std::min(last[axis], counts_[axis] - 1);
    }
    for (int j = first[1]; j <= last[1]; ++j) {
      for (int i = first[0]; i <= last[0]; ++i) {
        Index bin{i, j};
        Point origin = centre;
        for (int axis = 0; axis < 2; ++axis) {
          for (; bin[axis] < 0; bin[axis] += counts_[axis]) origin[axis] += rectangle_.size[axis];
          for (; bin[axis] >= counts_[axis]; bin[axis] -= counts_[axis])
            origin[axis] -= rectangle_.size[axis];
        }
        for (int k = starts_[number_of(bin)]; k < starts_[number_of(bin) + 1]; ++k) {
          const Point offset = points_[members_[k]] - origin;
          if (dot(offset, offset) <= reach * reach) visit(members_[k], offset);
        }
      }
    }
  }

 private:
  Index index_of(const Point& point) const {
    return {static_cast<int>(std::floor(point[0] / widths_[0])),
            static_cast<int>(std::floor(point[1] / widths_[1]))};
  }
  Index home_of(const Point& point) const {
    const Index index = index_of(point);
    return {std::clamp(index[0], 0, counts_[0] - 1), std::clamp(index[1], 0, counts_[1] - 1)};
  }
  int number_of(const Index& index) const { return places_[index[1]] * counts_[0] + index[0]; }

  const Rectangle& rectangle_;
  const std::vector<Point>& points_;
  Index counts_;
  std::array<double, 2> widths_;
  std::vector<int> places_;  ///< of each row of bins
  std::vector<int> starts_;
  std::vector<int> members_;
};

/// Cuts Voronoi cells out of the rectangle, one at a time.
class CellCutter {
 public:
  CellCutter(const Rectangle& rectangle, const std::vector<Point>& sites)
      : rectangle_(rectangle), sites_(sites), bins_(rectangle, sites, 1) {}

  /// The corners relative to the site; valid until the next call.
  const Polygon& cell(int site) {
    Point low{}, high{};
    for (int axis = 0; axis < 2; ++axis) {
      const double size = rectangle_.size[axis];
      low[axis] = rectangle_.periodic[axis] ? -size / 2 : -sites_[site][axis];
      high[axis] = low[axis] + size;
    }
    cell_ = {low, {high[0], low[1], 0}, high, {low[0], high[1], 0}};
    // Only a site within twice the distance of the farthest corner can cut the cell.
    for (double reach = 1.55;; reach *= 1.4) {
      bins_.for_each_near(sites_[site], reach, [&](int other, const Point& offset) {
        if (other != site) cut_at_bisector(offset);
      });
      const auto in_reach = [&](const Point& c) { return 4 * dot(c, c) <= reach * reach; };
      if (std::ranges::all_of(cell_, in_reach)) return cell_;
    }
  }

 private:
  void cut_at_bisector(const Point& neighbour) {
    const double limit = dot(neighbour, neighbour) / 2;
    const auto excess = [&](const Point& p) {
      return p[0] * neighbour[0] + p[1] * neighbour[1] - limit;
    };
    if (std::ranges::none_of(cell_, [&](const Point& p) { return excess(p) > 1e-12; })) return;
    kept_.clear();
    const Point* from = &cell_.back();
    for (const Point& to : cell_) {
      const double a = excess(*from), b = excess(to);
      if ((a > 0) != (b > 0)) kept_.push_back(*from + a / (a - b) * (to - *from));
      if (b <= 0) kept_.push_back(to);
      from = &to;
    }
    cell_.swap(kept_);
  }

  const Rectangle& rectangle_;
  const std::vector<Point>& sites_;
  Bins bins_;
  Polygon cell_, kept_;
};

Point centroid_of(const Polygon& polygon) {
  Point moment{}, from = polygon.back();
  double area = 0;
  for (const Point& to : polygon) {
    const double part = cross(from, to)[2];
    moment += part * (from + to);
    area += part;
    from = to;
  }
  return moment / (3 * area);
}

/// The sites in the rows of bricks near a slice's own, in their order. Each step of the work spoils
/// those within reach of the missing ones, and drops them.
struct Sites {
  std::vector<Point> positions;
  std::vector<std::int64_t> numbers;
  std::vector<int> distances;  ///< in rows from the slice

  void add(const Point& position, std::int64_t number, int distance) {
    positions.push_back(position);
    numbers.push_back(number);
    distances.push_back(distance);
  }
};

/// One site at random in each brick of a wall. Lloyd's iteration would take very long to even out
/// the clumps of wholly independent sites.
Sites random_sites(const Rectangle& rectangle, std::int64_t count, std::uint64_t seed,
                   const Slice& slice, int margin) {
  const int rows =
      static_cast<int>(std::clamp<std::int64_t>(std::lround(rectangle.size[1]), 1, count));
  int lowest = 0, highest = rows - 1;
  while (Slice{lowest, rows}.end(count) <= slice.first(count)) ++lowest;
  while (highest > lowest && Slice{highest, rows}.first(count) >= slice.end(count)) --highest;
  Sites sites;
  for (int row = 0; row < rows; ++row) {
    int distance = std::max({0, lowest - row, row - highest});
    if (rectangle.periodic[1])
      distance = std::min({distance, row + rows - highest, lowest + rows - row});
    if (distance > margin) continue;
    const std::int64_t first = Slice{row, rows}.first(count),
                       bricks = Slice{row, rows}.end(count) - first;
    for (std::int64_t i = 0; i < bricks; ++i) {
      const auto random = [&](int axis) {
        return hashed_uniform(seed, 2 * (first + i) + axis) / 2;
      };
      const double x = (i + (row % 2 == 0 ? 0.25 : 0.75) + random(0)) / bricks;
      const double y = (first + bricks * (0.5 + random(1))) / count;
      const double reflected = x < 0 ? -x : x > 1 ? 2 - x : x;
      sites.add({reflected * rectangle.size[0], y * rectangle.size[1], 0}, first + i, distance);
    }
  }
  return sites;
}

Sites lloyd_step(const Rectangle& rectangle, const Sites& sites, int margin) {
  CellCutter cutter(rectangle, sites.positions);
  Sites moved;
  for (int i = 0; i < std::ssize(sites.positions); ++i)
    if (sites.distances[i] <= margin)
      moved.add(
          wrapped(sites.positions[i] + over_relaxation * centroid_of(cutter.cell(i)), rectangle),
          sites.numbers[i], sites.distances[i]);
  return moved;
}

/// The whole periods that bring `point` closest to `target`.
Point periods_between(const Point& point, const Point& target, const Rectangle& rectangle) {
  Point periods{};
  for (int axis = 0; axis < 2; ++axis)
    if (const double size = rectangle.size[axis]; rectangle.periodic[axis])
      periods[axis] = size * std::round((target[axis] - point[axis]) / size);
  return periods;
}

/// Groups close corners. This both finds the corners that cells share and collapses short edges.
DisjointSets cluster(const Rectangle& rectangle, std::vector<Point> corners) {
  for (Point& corner : corners) corner = wrapped(corner, rectangle);
  const Bins bins(rectangle, corners, 0.7);
  DisjointSets clusters(corners.size());
  for (int i = 0; i < std::ssize(corners); ++i)
    bins.for_each_near(corners[i], shortest_edge, [&](int other, const Point&) {
      if (other < i) clusters.unite(i, other);
    });
  return clusters;
}

/// The mean of each cluster, at the index of its first corner. Clusters that touch a wall stay on
/// it.
std::vector<Point> cluster_centres(const Rectangle& rectangle, const std::vector<Point>& corners,
                                   DisjointSets& clusters) {
  std::vector<Point> centres(corners.size());
  std::vector<int> sizes(corners.size());
  for (int i = 0; i < std::ssize(corners); ++i) {
    const int first = clusters.smallest(i);
    const Point corner = corners[i] + periods_between(corners[i], corners[first], rectangle);
    centres[first] += (corner - centres[first]) / ++sizes[first];
  }
  for (int axis = 0; axis < 2; ++axis) {
    if (rectangle.periodic[axis]) continue;
    for (int i = 0; i < std::ssize(corners); ++i)
      for (const double wall : {0.0, rectangle.size[axis]})
        if (std::abs(corners[i][axis] - wall) < 1e-6) centres[clusters.smallest(i)][axis] = wall;
  }
  return centres;
}

/// Of the sites from `first_site` up to `end_site`.
Tessellation tessellate(const Rectangle& rectangle, const Sites& sites, std::int64_t first_site,
                        std::int64_t end_site) {
  constexpr int most_corners = 64;
  CellCutter cutter(rectangle, sites.positions);
  std::vector<Point> corners;
  std::vector<std::int64_t> labels;
  std::vector<std::array<int, 2>> spans;  // of the slice's cells, in `corners`
  for (int i = 0; i < std::ssize(sites.positions); ++i) {
    if (sites.distances[i] > reach_in_rows) continue;
    const int start = static_cast<int>(corners.size());
    for (const Point& corner : cutter.cell(i)) {
      labels.push_back(most_corners * sites.numbers[i] + std::ssize(corners) - start);
      corners.push_back(sites.positions[i] + corner);
    }
    if (sites.numbers[i] >= first_site && sites.numbers[i] < end_site)
      spans.push_back({start, static_cast<int>(corners.size())});
  }
  DisjointSets clusters = cluster(rectangle, corners);
  const std::vector<Point> centres = cluster_centres(rectangle, corners, clusters);
  std::vector<bool> is_used(corners.size());
  for (const auto& [start, end] : spans)
    for (int i = start; i < end; ++i) is_used[clusters.smallest(i)] = true;

  Tessellation result;
  std::vector<int> vertex_of(corners.size());
  std::map<std::pair<int, std::array<double, 3>>, int> images;
  for (int i = 0; i < std::ssize(corners); ++i) {
    const auto add_vertex = [&](const Point& position) {
      result.labels.push_back(labels[i]);
      result.vertices.push_back(position);
      return static_cast<int>(result.vertices.size()) - 1;
    };
    const int first = clusters.smallest(i);
    if (!is_used[first]) continue;
    vertex_of[i] = i == first ? add_vertex(centres[i]) : vertex_of[first];
    const Point periods = periods_between(corners[first], corners[i], rectangle);
    if (periods == Point{}) continue;
    const auto [image, is_new] = images.try_emplace({first, periods});
    if (is_new) {
      image->second = add_vertex(centres[first] + periods);
      result.periodic_vertices.push_back({image->second, vertex_of[first]});
    }
    vertex_of[i] = image->second;
  }

  for (const auto& [start, end] : spans) {
    std::vector<int>& cell = result.cells.emplace_back();
    cell.reserve(end - start);
    for (int i = start, previous = end - 1; i < end; previous = i++)
      if (vertex_of[i] != vertex_of[previous]) cell.push_back(vertex_of[i]);
  }
  return result;
}

}  // namespace

Tessellation relaxed_voronoi(const Rectangle& rectangle, std::int64_t count, std::uint64_t seed,
                             const Slice& slice) {
  int margin = (lloyd_iterations + 2) * reach_in_rows;
  Sites sites = random_sites(rectangle, count, seed, slice, margin);
  for (int i = 0; i < lloyd_iterations; ++i)
    sites = lloyd_step(rectangle, sites, margin -= reach_in_rows);
  return tessellate(rectangle, sites, slice.first(count), slice.end(count));
}

}  // namespace rankine
