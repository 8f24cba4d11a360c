#pragma once

#include <optional>
#include <span>
#include "math/formula.hpp"

namespace rankine {

/// How far a curved edge lies off its chord: d(s) = s (1 - s) sum of c_k (2 s - 1)^k, for s from 0
/// to 1. It is normal to the chord, so the uneven spacing of a map or of nodes does not enter.
struct Bend {
  std::array<Point, 4> coefficients{};

  /// The same edge from its other end.
  Bend reversed() const {
    return {{coefficients[0], -1 * coefficients[1], coefficients[2], -1 * coefficients[3]}};
  }
};

/// The curve through up to four points between an edge's ends. Nothing if they lie on the chord, or
/// if the edge is too coarse for its curve to be a graph over the chord.
std::optional<Bend> bend_through(const Point& from, const Point& to,
                                 std::span<const Point> between);

/// That of the image of a straight segment.
std::optional<Bend> bend_of_image(const Formula& map, const Point& from, const Point& to);

}  // namespace rankine
