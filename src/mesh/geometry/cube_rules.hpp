#pragma once

#include <span>

#include "mesh/geometry/shape.hpp"

namespace rankine {

/// What a cube with repeated corners has become. A prism counts as a triangle.
enum class Collapse { none, triangle, tetrahedron };

/// Points in [-1/2, 1/2]^dimension, at least as exact as `count` Gauss points along each axis. A
/// triangle has as many. Up to a count of four a simplex has its own symmetry, so that no answer
/// depends on the order of its corners.
std::span<const VolumePoint> cube_rule(int dimension, Collapse collapse, int count);

/// Of degree 4 on a triangle (Dunavant 1985), in the same form.
std::span<const VolumePoint> six_point_rule();

}  // namespace rankine
