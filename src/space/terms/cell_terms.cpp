#include "space/terms/cell_terms.hpp"

#include <algorithm>

namespace rankine {
namespace {

/// Along each axis of a finite volume: exact to degree five.
constexpr int gauss_points = 3;

template <class Terms>
Components sum_at(const Terms& terms, const Point& x, double t, const Components& state) {
  Components sum = terms.front()->at(x, t, state);
  for (const auto& term : std::span(terms).subspan(1)) {
    const Components value = term->at(x, t, state);
    for (int v = 0; v < max_components; ++v) sum[v] += value[v];
  }
  return sum;
}

}  // namespace

CellTerms::CellTerms(const Problem& problem, const Mesh& mesh)
    : terms_(problem.cell_terms), physics_(problem.physics()), cells_(mesh.owned) {
  for (const auto& term : terms_) {
    read_state_ = read_state_ || term->reads_state;
    std::ranges::copy_if(term->matrix, std::back_inserter(matrix_),
                         [](const CellTerm::Entry& entry) { return entry.factor != 0; });
    if (!term->matrix.empty()) continue;
    averaged_.push_back(term.get());
    read_time_ = read_time_ || term->reads_time;
    read_interior_ = read_interior_ || term->reads_state;
  }
  if (averaged_.empty()) return;
  const int count = problem.scheme.method == Method::finite_difference ? 1 : gauss_points;
  for (int cell = 0; cell < mesh.owned; ++cell) {
    const auto points = mesh.quadrature(cell, count);
    points_.insert(points_.end(), points.begin(), points.end());
    starts_.push_back(points_.size());
  }
}

double CellTerms::bytes_per_cell(const Problem& problem, const MeshOptions& mesh) {
  double bytes = 0;
  for (const auto& term : problem.cell_terms)
    if (term->matrix.empty())
      bytes = max(bytes, term->reads_state && !mesh.evenly_spaced() ? 250 : 50);
  return integer_power(gauss_points, mesh.dimension) * bytes;
}

Components CellTerms::at(const Point& x, double t, const Components& state) const {
  return sum_at(terms_, x, t, state);
}

void CellTerms::add(double t, const double* state, const InteriorStates& interior, double* rate) {
  if (!averaged_.empty()) add_averages(t, state, interior, rate);
  if (matrix_.empty()) return;
  const std::ptrdiff_t size = physics_.layout.size, block = 256 * size, end = cells_ * size;
  for (std::ptrdiff_t first = 0; first < end; first += block)  // which stays in the cache
    for (const auto [row, column, factor] : matrix_)
      for (std::ptrdiff_t i = first; i < std::min(first + block, end); i += size)
        rate[i + row] += factor * state[i + column];
}

void CellTerms::add_averages(double t, const double* state, const InteriorStates& interior,
                             double* rate) {
  const int size = physics_.layout.size, cells = cells_;
  const auto admissible = [&](const Components& u) { return physics_.admissible(u); };
  if (means_.empty() || read_time_ || read_interior_) {
    means_.resize(static_cast<std::size_t>(cells) * size);
    for (int cell = 0; cell < cells; ++cell) {
      const auto here = points(cell);
      values_.resize(here.size());
      if (read_interior_) {
        interior(cell, values_.data());
        if (!std::ranges::all_of(values_, admissible))
          std::ranges::fill(values_, cell_state(state, size, cell));
      }
      for (std::size_t q = 0; q < here.size(); ++q)
        values_[q] = sum_at(averaged_, here[q].position, t, values_[q]);
      std::copy_n(weighted_mean(values_, here, size).begin(), size,
                  &means_[static_cast<std::size_t>(cell) * size]);
    }
  }
  for (std::size_t i = 0; i < means_.size(); ++i) rate[i] += means_[i];
}

}  // namespace rankine
