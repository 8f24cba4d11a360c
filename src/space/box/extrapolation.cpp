#include "space/box/extrapolation.hpp"
#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>
#include "space/treatment/roughness.hpp"

namespace rankine {

namespace {

constexpr int cells = Extrapolation::cells;
using Column = Extrapolation::Column;

double inner_product(const Column& a, const Column& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// A polynomial by its values in the cells, and that of the wanted functional.
struct Sample {
  Column in_cells{};
  double wanted = 0;
};

/// Gram and Schmidt's method, in the cells' values.
void orthonormalise(std::vector<Sample>& basis) {
  for (std::size_t a = 0; a < basis.size(); ++a) {
    Sample& own = basis[a];
    for (std::size_t b = 0; b < 2 * a; ++b) {  // twice, against rounding
      const Sample& earlier = basis[b % a];
      const double share = inner_product(own.in_cells, earlier.in_cells);
      for (int j = 0; j < cells; ++j) own.in_cells[j] -= share * earlier.in_cells[j];
      own.wanted -= share * earlier.wanted;
    }
    const double length = std::sqrt(inner_product(own.in_cells, own.in_cells));
    for (double& entry : own.in_cells) entry /= length;
    own.wanted /= length;
  }
}

/// The weights of the cells in the functional of the least-squares fit.
Column fit_weights(const std::vector<Sample>& orthonormal) {
  Column weights{};
  for (const Sample& mode : orthonormal)
    for (int j = 0; j < cells; ++j) weights[j] += mode.wanted * mode.in_cells[j];
  return weights;
}

}  // namespace

Extrapolation::Extrapolation(const std::array<double, cells + 1>& edges,
                             const std::array<double, 2>& ghost, int mirror, int order,
                             bool pointwise) {
  const auto mean = [&](int degree, double from, double to) {
    from /= edges.back();
    to /= edges.back();
    if (pointwise) return std::pow((from + to) / 2, degree);
    return (std::pow(to, degree + 1) - std::pow(from, degree + 1)) / ((degree + 1) * (to - from));
  };
  /// Fits the degrees from `lowest` to `highest` to `count` cells.
  const auto basis = [&](int lowest, int highest, int count) {
    std::vector<Sample> samples;
    for (int degree = lowest; degree <= highest; ++degree) {
      Sample& sample = samples.emplace_back();
      for (int j = 0; j < count; ++j) sample.in_cells[j] = mean(degree, edges[j], edges[j + 1]);
      sample.wanted = mean(degree, ghost[0], ghost[1]);
      if (lowest > 0) sample.wanted += mean(degree, edges[mirror], edges[mirror + 1]);
    }
    orthonormalise(samples);
    return samples;
  };
  std::ranges::transform(basis(0, cells - 1, cells), modes_.begin(), &Sample::in_cells);
  weights_ = fit_weights(order == 3 ? basis(0, 2, 4) : basis(0, 4, cells));
  vanishing_weights_ = fit_weights(order == 5 ? basis(1, 4, cells) : basis(1, 3, 4));
  vanishing_weights_[mirror] -= 1;
}

bool Extrapolation::is_sound() const {
  // A uniform grid has up to 600, at the fifth ghost, whose weight in the scheme is as small.
  return inner_product(weights_, weights_) < 1e7;
}

double Extrapolation::trust(const Column& column) const {
  double spread = 0;
  for (const double entry : column) spread = std::max(spread, std::abs(entry - column[0]));
  if (!(spread > 0)) return 0;
  Column changes;
  for (int j = 0; j < cells; ++j) changes[j] = (column[j] - column[0]) / spread;
  double low = 0, high = 0;
  for (int degree = 1; degree < cells; ++degree)
    (degree > 3 ? high : low) += square(inner_product(modes_[degree], changes));
  // A jump anywhere in the column has a roughness of at least 0.048.
  return smoothness(roughness(high, low, 0.0));
}

double Extrapolation::value(const Column& column) const {
  double change = 0;
  for (int j = 1; j < cells; ++j) change += weights_[j] * (column[j] - column[0]);
  return column[0] + change;
}

double Extrapolation::vanishing_value(const Column& column) const {
  return inner_product(vanishing_weights_, column);
}

}  // namespace rankine
