#include "space/terms/cell_terms.hpp"

#include <algorithm>

namespace rankine {
namespace {

/// Along each axis of a finite volume: exact to degree five.
constexpr int gauss_points = 3;

bool any_term(const Problem& problem, bool CellTerm::*flag) {
  return std::ranges::any_of(problem.cell_terms, [&](const auto& term) { return (*term).*flag; });
}

}  // namespace

CellTerms::CellTerms(const Problem& problem, const Mesh& mesh)
    : terms_(problem.cell_terms),
      physics_(problem.physics()),
      read_time_(any_term(problem, &CellTerm::reads_time)),
      read_state_(any_term(problem, &CellTerm::reads_state)) {
  if (empty()) return;
  const int count = problem.scheme.method == Method::finite_difference ? 1 : gauss_points;
  for (int cell = 0; cell < mesh.owned; ++cell) {
    const auto points = mesh.quadrature(cell, count);
    points_.insert(points_.end(), points.begin(), points.end());
    starts_.push_back(points_.size());
  }
}

double CellTerms::bytes_per_cell(const Problem& problem, const MeshOptions& mesh) {
  if (problem.cell_terms.empty()) return 0;
  const bool has_weights = any_term(problem, &CellTerm::reads_state) && !mesh.evenly_spaced();
  return integer_power(gauss_points, mesh.dimension) * (has_weights ? 250 : 50);
}

Components CellTerms::at(const Point& x, double t, const Components& state) const {
  Components sum = terms_.front()->at(x, t, state);
  for (const auto& term : std::span(terms_).subspan(1)) {
    const Components value = term->at(x, t, state);
    for (int v = 0; v < physics_.layout.size; ++v) sum[v] += value[v];
  }
  return sum;
}

void CellTerms::add(double t, const double* state, const InteriorStates& interior, double* rate) {
  const int size = physics_.layout.size, cells = static_cast<int>(starts_.size()) - 1;
  const auto admissible = [&](const Components& u) { return physics_.admissible(u); };
  if (means_.empty() || read_time_ || read_state_) {
    means_.resize(static_cast<std::size_t>(cells) * size);
    for (int cell = 0; cell < cells; ++cell) {
      const auto here = points(cell);
      values_.resize(here.size());
      if (read_state_) {
        interior(cell, values_.data());
        if (!std::ranges::all_of(values_, admissible))
          std::ranges::fill(values_, cell_state(state, size, cell));
      }
      for (std::size_t q = 0; q < here.size(); ++q)
        values_[q] = at(here[q].position, t, values_[q]);
      std::copy_n(weighted_mean(values_, here, size).begin(), size,
                  &means_[static_cast<std::size_t>(cell) * size]);
    }
  }
  for (std::size_t i = 0; i < means_.size(); ++i) rate[i] += means_[i];
}

}  // namespace rankine
