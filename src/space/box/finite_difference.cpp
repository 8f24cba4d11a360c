#include "space/box/finite_difference.hpp"

#include "space/box/reconstruction.hpp"

namespace rankine {

BoxFiniteDifference::BoxFiniteDifference(const Problem& the_problem, const BoxMesh& box)
    : BoxScheme(the_problem, box, reach(the_problem.scheme)),
      reconstruction_(
          upwind_line(problem.scheme, box, [this](double width) { return epsilon(width, 1); })),
      points_(2 * reach(problem.scheme)),
      point_fluxes_(std::size_t{row_pitch} * (points_ + 1) * (2 * law.size + 1)) {
  // Both cells' stencils, seen from each of the two, so that mirrored faces decide alike.
  for (int axis = 0; axis < box.dimension; ++axis)
    for (int j = points_ / 2; j > -points_ / 2; --j) {
      if (j == 0) continue;
      tested_[axis][0].push_back(j * layout_.stride[axis]);
      tested_[axis][1].push_back(-j * layout_.stride[axis]);
    }
}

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

void BoxFiniteDifference::face_row(int axis, const Index3& face, const PackTarget& fluxes) {
  const int count = tile_.size(0) + (axis == 0 ? 1 : 0), step = face[axis] - tile_.lower[axis];
  const std::ptrdiff_t stride = layout_.stride[axis], above = layout_.slot(face);
  const std::ptrdiff_t first = above - points_ / 2 * stride;
  std::array<Mask, packs_for(row_pitch)> constant, limited;
  SplitRow row{axis, packs_for(count), {}, constant.data(), fluxes.data, limited.data()};
  for (int j = 0; j < points_; ++j) {
    const std::ptrdiff_t place = axis == 0 ? points_ : (step + j) % points_;
    double* flux = &point_fluxes_[place * (2 * law.size + 1) * row_pitch + (axis == 0 ? j : 0)];
    row.points[j] = flux;
    if (axis == 0 ? j > 0 : step > 0 && j < points_ - 1) continue;
    const std::ptrdiff_t slot = first + j * stride;
    law.point_flux(field_.at(slot), axis, problem.velocity ? &drifts_[axis][slot] : nullptr,
                   packs_for(count + (axis == 0 ? points_ - 1 : 0)), flux);
  }

  const bool skips = problem.scheme.skip > 0 && !problem.velocity;
  for (int p = 0, i = 0; p < row.packs; ++p, i += lanes) {
    constant[p] = skips ? is_constant(above - stride + i, tested_[axis][0]) : Mask(false);
    if (any(constant[p])) constant[p] = constant[p] & is_constant(above + i, tested_[axis][1]);
  }
  law.split_flux(row, *reconstruction_);

  const auto cells_among = [&](const auto& masks) {
    Pack sum(0.0);
    for (int p = 0; p < row.packs; ++p)
      if (any(masks[p])) sum += select(masks[p], live(shifted(face, 0, p * lanes)), Pack(0.0));
    return xsimd::hadd(sum) / box_.dimension;
  };
  counters.skipped += cells_among(constant);
  counters.limited += cells_among(limited);
}

}  // namespace rankine
