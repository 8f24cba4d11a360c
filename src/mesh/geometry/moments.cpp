#include "mesh/geometry/moments.hpp"

#include "math/transpose.hpp"

namespace rankine {

void monomial_means(const Monomials& basis, const LocalFrame& frame,
                    std::span<const VolumePoint> points, double* means) {
  static_assert(sizeof(VolumePoint) == 4 * sizeof(double));
  const int count = static_cast<int>(points.size()), size = basis.size();
  std::array<Pack, Monomials::most> values, sums;
  Pack volume(0.0);
  for (int first = 0; first < count; first += lanes) {
    std::array<int, lanes> index;
    for (int lane = 0; lane < lanes; ++lane) index[lane] = std::min(first + lane, count - 1);
    auto point = gather<4>(points[0].position.data(), index.data());
    Pack weight = select(lane_numbers() < static_cast<double>(count - first), point[3], Pack(0.0));
    std::array<Pack, 3> x;
    for (int k = 0; k < 3; ++k) point[k] -= frame.origin[k];
    for (int k = 0; k < basis.dimension; ++k)
      x[k] =
          frame.axes[k][0] * point[0] + frame.axes[k][1] * point[1] + frame.axes[k][2] * point[2];
    basis.evaluate(x.data(), values.data());
    for (int a = 0; a < size; ++a)
      sums[a] = madd(weight, values[a], first == 0 ? Pack(0.0) : sums[a]);
    volume += weight;
  }
  const double inverse = 1 / lane_sum(volume);
  for (int a = 0; a < size; ++a) means[a] = lane_sum(sums[a]) * inverse;
}

Matrix point_weights(const Fit& fit, const Monomials& basis, const LocalFrame& frame,
                     std::span<const double> means, std::span<const VolumePoint> points) {
  Matrix weights(static_cast<int>(points.size()), fit.coefficients.columns);
  std::array<double, Monomials::most> values;
  for (int q = 0; q < weights.rows && weights.columns > 0; ++q) {
    basis.evaluate(frame(points[q].position).data(), values.data());
    double* __restrict row = &weights(q, 0);
    const double* entry = fit.coefficients.entries.data();
    for (int a = 0; a < fit.coefficients.rows; ++a, entry += weights.columns) {
      const double factor = values[a] - means[a];
      for (int j = 0; j < weights.columns; ++j) row[j] += factor * entry[j];
    }
  }
  return weights;
}

}  // namespace rankine
