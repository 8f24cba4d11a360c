#include "mesh/geometry/moments.hpp"

namespace rankine {

std::vector<double> monomial_means(const Monomials& basis, const LocalFrame& frame,
                                   std::span<const VolumePoint> points) {
  std::vector<double> means(basis.size()), values(basis.size());
  double volume = 0;
  for (const VolumePoint& point : points) {
    basis.evaluate(frame(point.position).data(), values.data());
    for (int a = 0; a < basis.size(); ++a) means[a] += point.weight * values[a];
    volume += point.weight;
  }
  for (double& mean : means) mean /= volume;
  return means;
}

Matrix point_weights(const Fit& fit, const Monomials& basis, const LocalFrame& frame,
                     std::span<const double> means, std::span<const VolumePoint> points) {
  Matrix weights(static_cast<int>(points.size()), fit.coefficients.columns);
  std::vector<double> values(basis.size());
  for (int q = 0; q < weights.rows; ++q) {
    basis.evaluate(frame(points[q].position).data(), values.data());
    for (int a = 0; a < fit.coefficients.rows; ++a)
      for (int j = 0; j < weights.columns; ++j)
        weights(q, j) += (values[a] - means[a]) * fit.coefficients(a, j);
  }
  return weights;
}

}  // namespace rankine
