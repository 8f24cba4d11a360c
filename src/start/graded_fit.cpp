#include "start/graded_fit.hpp"

#include <numeric>

namespace rankine {
namespace {

/// A monomial is left out if so little of it is new.
constexpr double least_share = 1e-4, least_length = 1e-7;

double inner(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void add_multiple(Components& sum, double factor, const Components& term) {
  for (int v = 0; v < term.reached(); ++v) sum[v] += factor * term[v];
}

}  // namespace

GradedFit::GradedFit(const Matrix& means, int dimension) : size_(means.columns) {
  for (int j = 0; j < means.rows; ++j) {
    double squared_distance = 0;
    for (int k = 0; k < dimension; ++k) squared_distance += square(means(j, k));
    weights_.push_back(1 / max(1.0, squared_distance));
  }
  for (int a = 0; a < size_; ++a) {
    std::vector<double> column(means.rows), parts;
    for (int j = 0; j < means.rows; ++j) column[j] = weights_[j] * means(j, a);
    const double whole = std::sqrt(inner(column, column));
    for (const std::vector<double>& earlier : q_) {
      const double part = parts.emplace_back(inner(earlier, column));
      for (int j = 0; j < means.rows; ++j) column[j] -= part * earlier[j];
    }
    const double rest = parts.emplace_back(std::sqrt(inner(column, column)));
    if (!(rest > max(least_share * whole, least_length))) continue;
    for (double& entry : column) entry /= rest;
    kept_.push_back(a);
    q_.push_back(std::move(column));
    r_.push_back(std::move(parts));
  }
}

std::vector<Components> GradedFit::project(std::span<const Components> changes, int count) const {
  std::vector<Components> parts;
  for (std::size_t i = 0; i < kept_.size() && kept_[i] < count; ++i) {
    Components part{};
    for (std::size_t j = 0; j < changes.size(); ++j)
      add_multiple(part, q_[i][j] * weights_[j], changes[j]);
    parts.push_back(part);
  }
  return parts;
}

std::vector<Components> GradedFit::solve(std::span<const Components> changes, int count) const {
  std::vector<Components> parts = project(changes, count), coefficients(count);
  for (std::size_t i = parts.size(); i-- > 0;) {
    add_multiple(coefficients[kept_[i]], 1 / r_[i][i], parts[i]);
    for (std::size_t k = 0; k < i; ++k) add_multiple(parts[k], -r_[i][k], coefficients[kept_[i]]);
  }
  return coefficients;
}

Components GradedFit::misfit(std::span<const Components> changes, int count) const {
  Components whole{}, explained{}, share{};
  for (std::size_t j = 0; j < changes.size(); ++j)
    for (int v = 0; v < changes[j].reached(); ++v) whole[v] += square(weights_[j] * changes[j][v]);
  for (const Components& part : project(changes, count))
    for (int v = 0; v < part.reached(); ++v) explained[v] += square(part[v]);
  for (int v = 0; v < whole.reached(); ++v)
    if (whole[v] > 0) share[v] = std::sqrt(max(0.0, 1 - explained[v] / whole[v]));
  return share;
}

}  // namespace rankine
