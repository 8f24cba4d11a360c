#pragma once

// Polynomials over the cells of a mesh.

#include "mesh/geometry/shape.hpp"
#include "weno/fit.hpp"

namespace rankine {

/// Mean of each monomial over a cell that is given by its quadrature points.
void monomial_means(const Monomials& basis, const LocalFrame& frame,
                    std::span<const VolumePoint> points, double* means);
inline std::vector<double> monomial_means(const Monomials& basis, const LocalFrame& frame,
                                          std::span<const VolumePoint> points) {
  std::vector<double> means(basis.size());
  monomial_means(basis, frame, points, means.data());
  return means;
}

/// For a fit about a cell with those `means`: the value at each point, less the cell's average, as
/// weights of the members' averages less the cell's.
Matrix point_weights(const Fit& fit, const Monomials& basis, const LocalFrame& frame,
                     std::span<const double> means, std::span<const VolumePoint> points);

}  // namespace rankine
