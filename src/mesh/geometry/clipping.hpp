#pragma once

#include <span>

#include "mesh/geometry/shape.hpp"

namespace rankine {

/// A quadrature of the part of a cell that lies behind all the planes, with `count` Gauss points
/// along each axis of its triangles or tetrahedra. Edges are taken as straight. In 2D and 3D.
std::vector<VolumePoint> clipped_quadrature(const Shape& shape, std::span<const FacePoint> planes,
                                            int count);

}  // namespace rankine
