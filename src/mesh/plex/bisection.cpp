#include "mesh/plex/bisection.hpp"

#include <algorithm>
#include <cmath>

#include "parallel/collective.hpp"

namespace rankine {
namespace {

/// A group of points is bound for a range of parts, and goes by the first of them.
struct Groups {
  std::vector<int> of_point;
  std::vector<int> parts;  ///< how many each is bound for; 0 if there is no such group
};

/// Each point's place along the longest side of its group's bounding box, from 0 to 1. The other
/// axes count a little, or all points of a mesh line would have one place.
std::vector<double> places_of(std::span<const Point> points, const Groups& groups) {
  std::vector<double> least(6 * groups.parts.size(), HUGE_VAL);  // of x, and then of -x
  for (std::size_t i = 0; i < points.size(); ++i)
    for (std::size_t k = 0, first = std::size_t{6} * groups.of_point[i]; k < 6; ++k)
      least[first + k] = std::min(least[first + k], k < 3 ? points[i][k] : -points[i][k - 3]);
  reduce(least, MPI_MIN);
  std::vector<double> places;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double* box = &least[std::size_t{6} * groups.of_point[i]];
    const Point lower{box[0], box[1], box[2]}, size = Point{-box[3], -box[4], -box[5]} - lower;
    const std::size_t axis = std::ranges::max_element(size) - size.begin();
    const Point x = points[i] - lower;
    const double place = x[axis] + 1e-6 * x[(axis + 1) % 3] + 1e-12 * x[(axis + 2) % 3];
    places.push_back(size[axis] > 0 ? place / (2 * size[axis]) : 0);
  }
  return places;
}

/// Halves all groups at once, each at its weighted median.
void halve(std::span<const Point> points, std::span<const double> work, Groups& groups) {
  const std::vector<double> places = places_of(points, groups);
  const std::size_t count = groups.parts.size();
  const auto work_below = [&](const std::vector<double>& cuts) {
    std::vector<double> sums(count);
    for (std::size_t i = 0; i < points.size(); ++i)
      if (places[i] < cuts[groups.of_point[i]])
        sums[groups.of_point[i]] += work.empty() ? 1 : work[i];
    reduce(sums, MPI_SUM);
    return sums;
  };
  const std::vector<double> totals = work_below(std::vector(count, 1.0));
  const std::vector<int> parts = groups.parts;
  std::vector cuts(count, 0.5);
  for (int bit = 2; bit <= std::numeric_limits<double>::digits; ++bit) {
    const std::vector<double> below = work_below(cuts);
    for (std::size_t g = 0; g < count; ++g) {
      const int lower_parts = parts[g] / 2;
      cuts[g] += std::ldexp(below[g] * parts[g] < totals[g] * lower_parts ? 1 : -1, -bit);
    }
  }
  for (std::size_t i = 0; i < points.size(); ++i)
    if (int& group = groups.of_point[i]; places[i] >= cuts[group]) group += parts[group] / 2;
  for (std::size_t g = 0; g < count; ++g) {
    if (parts[g] < 2) continue;
    groups.parts[g] = parts[g] / 2;
    groups.parts[g + parts[g] / 2] = parts[g] - parts[g] / 2;
  }
}

}  // namespace

std::vector<int> bisect_coordinates(std::span<const Point> points, std::span<const double> work,
                                    int parts) {
  Groups groups{std::vector<int>(points.size()), std::vector<int>(parts)};
  groups.parts[0] = parts;
  while (std::ranges::max(groups.parts) > 1) halve(points, work, groups);
  return groups.of_point;
}

}  // namespace rankine
