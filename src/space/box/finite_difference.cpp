#include "space/box/finite_difference.hpp"

#include "space/box/reconstruction.hpp"

namespace rankine {

BoxFiniteDifference::BoxFiniteDifference(const Problem& the_problem, const BoxMesh& box)
    : BoxScheme(the_problem, box, radius),
      reconstruction_(
          upwind_line(problem.scheme, box, [this](double width) { return epsilon(width, 1); })),
      point_fluxes_(std::size_t{6} * (law.size + 1) * row_length) {}

void BoxFiniteDifference::prepare(double t) {
  const Formula& velocity = problem.velocity;
  if (!velocity_is_due(t)) return;
  for (int k = 0; k < box_.dimension; ++k) drifts_[k].resize(layout_.size);
  box_.known.for_each([&](const Index3& index) {
    const Point x = box_.geometry.quadrature(box_.geometry.wrapped(index), 1)[0].position;
    const Point value = velocity.vector(x, t);
    for (int k = 0; k < box_.dimension; ++k) drifts_[k][layout_.slot(index)] = value[k];
  });
}

void BoxFiniteDifference::face_row(int axis, const Index3& face, PackTarget fluxes) {
  const int count = tile_.size(0) + (axis == 0 ? 1 : 0), step = face[axis] - tile_.lower[axis];
  const std::ptrdiff_t stride = layout_.stride[axis], first = layout_.slot(face) - 3 * stride;
  std::array<double*, 6> rows{};
  for (int j = 0; j < 6; ++j) {
    rows[j] = &point_fluxes_[axis == 0 ? j : (step + j) % 6 * (law.size + 1) * row_length];
    if (axis == 0 ? j > 0 : step > 0 && j < 5) continue;
    const std::ptrdiff_t slot = first + j * stride;
    law.point_flux(field_.at(slot), axis, problem.velocity ? &drifts_[axis][slot] : nullptr,
                   packs_for(count + (axis == 0 ? 5 : 0)), {rows[j], row_length});
  }

  // Both cells' stencils, seen from each of the two, so that mirrored faces decide alike.
  const std::array<std::ptrdiff_t, 5> from_below{3 * stride, 2 * stride, stride, -stride,
                                                 -2 * stride};
  const std::array<std::ptrdiff_t, 5> from_above{-3 * stride, -2 * stride, -stride, stride,
                                                 2 * stride};
  const bool skips = problem.scheme.skip > 0 && !problem.velocity;
  std::array<SplitStencil, SplitStencil::batch> batch;
  Pack skipped(0.0), limited(0.0);
  for (int i = 0; i < count;) {
    const int start = i;
    std::size_t used = 0;
    for (; i < count && used < batch.size(); i += lanes) {
      SplitStencil& stencil = batch[used++];
      stencil.state = field_.at(first + i, stride);
      for (int j = 0; j < 6; ++j) stencil.flux[j] = rows[j] + i;
      stencil.out = {fluxes.data + i, row_length};
      stencil.constant = skips ? is_constant(first + i + 2 * stride, from_below) : Mask(false);
      if (!any(stencil.constant)) continue;
      stencil.constant = stencil.constant & is_constant(first + i + 3 * stride, from_above);
      skipped += select(stencil.constant, live(shifted(face, 0, i)), Pack(0.0));
    }
    law.split_flux(axis, std::span(batch).first(used), *reconstruction_);
    for (std::size_t p = 0; p < used; ++p)
      if (any(batch[p].limited))
        limited += select(batch[p].limited,
                          live(shifted(face, 0, start + static_cast<int>(p) * lanes)), Pack(0.0));
  }
  counters.skipped += xsimd::hadd(skipped) / box_.dimension;
  counters.limited += xsimd::hadd(limited) / box_.dimension;
}

}  // namespace rankine
