#include "mesh/geometry/bend.hpp"
#include <algorithm>
#include "rankine/weno/line_basis.hpp"

namespace rankine {

std::optional<Bend> bend_through(const Point& from, const Point& to,
                                 std::span<const Point> between) {
  const Point chord = to - from;
  const double length = norm(chord);
  std::array<double, 4> nodes{};
  std::array<Point, 4> values{};
  double last = 0, furthest = 0;
  for (std::size_t i = 0; i < between.size(); ++i) {
    const double s = dot(between[i] - from, chord) / dot(chord, chord);
    if (!(s > last && s < 1)) return std::nullopt;
    const Point offset = between[i] - from - s * chord;
    furthest = std::max(furthest, norm(offset));
    nodes[i] = 2 * s - 1;
    values[i] = offset / (s * (1 - s));
    last = s;
  }
  const double rounding = 1e-10 * length + 1e-14 * norm(from);
  if (furthest <= rounding || furthest > 0.4 * length) return std::nullopt;
  Bend bend;
  const auto basis = point_value_basis<double>(std::span(nodes).first(between.size()));
  for (std::size_t i = 0; i < basis.size(); ++i)
    for (std::size_t k = 0; k < basis.size(); ++k) bend.coefficients[k] += basis[i][k] * values[i];
  return bend;
}

std::optional<Bend> bend_of_image(const Formula& map, const Point& from, const Point& to) {
  constexpr double lobatto_node = 0.32732683535398857;  // of five on [-1/2, 1/2]: sqrt(3 / 28)
  const auto image = [&](double s) { return map.vector(0.5 * (from + to) + s * (to - from)); };
  return bend_through(map.vector(from), map.vector(to),
                      std::array{image(-lobatto_node), image(0), image(lobatto_node)});
}

}  // namespace rankine
