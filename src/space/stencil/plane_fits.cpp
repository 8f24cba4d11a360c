#include "space/stencil/plane_fits.hpp"

#include "space/averages.hpp"
#include "space/stencil/stencils.hpp"

namespace rankine {

PlaneFits::PlaneFits(const PlexMesh& plex, MirrorOf mirror_of) : plex_(plex) {
  const Monomials linear(plex.dimension, 1);
  StencilBuilder builder(plex.cells, linear, std::move(mirror_of), plex.rotation);
  for (int cell = 0; cell < plex.owned; ++cell) {
    const CellStencils found = builder.build(cell);
    const auto& [members, fit, unused] = found.stencils[0];
    for (int j = 0; j < fit.coefficients.columns; ++j) {
      Point weight{};
      for (int i = 0; i < fit.coefficients.rows; ++i)
        weight += fit.coefficients(i, j) * found.frame.axes[i];
      terms_.push_back({cell, members[j], weight});
    }
  }
  images_ = std::move(builder.images);
}

void PlaneFits::gradients(const StateLayout& layout, const double* state, Point* slopes) const {
  const std::ptrdiff_t size = layout.size;
  std::fill_n(slopes, plex_.owned * size, Point{});
  for (const auto& [cell, member, weight] : terms_) {
    const auto [original, isometry] = images_[member];
    Components other = cell_state(state, layout.size, original);
    isometry.apply(&other[1], layout.vector_size);
    for (int v = 0; v < size; ++v)
      slopes[cell * size + v] += (other[v] - state[cell * size + v]) * weight;
  }
}

}  // namespace rankine
