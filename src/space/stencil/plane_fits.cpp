#include "space/stencil/plane_fits.hpp"

#include "space/averages.hpp"
#include "space/stencil/stencils.hpp"

namespace rankine {

PlaneFits::PlaneFits(const PlexMesh& plex) : plex_(plex) {
  const Monomials linear(plex.dimension, 1);
  StencilBuilder builder(plex.cells, linear, plex.rotation);
  for (int cell = 0; cell < plex.owned; ++cell) {
    const CellStencils found = builder.build(cell);
    const auto& [members, fit] = found.stencils[0];
    for (int j = 0; j < fit.coefficients.columns; ++j) {
      Point weight{};
      for (int i = 0; i < fit.coefficients.rows; ++i)
        weight += fit.coefficients(i, j) * found.frame.axes[i];
      terms_.push_back({cell, members[j], 0, weight});
    }
  }
  std::map<int, std::array<int, 2>> originals;
  for (const auto& [original, image] : builder.images) originals[image] = original;
  for (Term& term : terms_)
    if (const auto found = originals.find(term.member); found != originals.end())
      term = {term.cell, found->second[0], found->second[1], term.weight};
}

void PlaneFits::gradients(const StateLayout& layout, const double* state, Point* slopes) const {
  const std::ptrdiff_t size = layout.size;
  std::fill_n(slopes, plex_.owned * size, Point{});
  for (const auto& [cell, member, turns, weight] : terms_) {
    Components other = cell_state(state, layout.size, member);
    if (turns != 0) plex_.rotation.turn(&other[1], layout.vector_size, turns);
    for (int v = 0; v < size; ++v)
      slopes[cell * size + v] += (other[v] - state[cell * size + v]) * weight;
  }
}

}  // namespace rankine
