// The term alpha div u of a mixture, on a uniform box.

#include "space/terms/expansion.hpp"

#include "math/transpose.hpp"
#include "space/box/finite_volume.hpp"

namespace rankine {

namespace {

/// Central differences about a pack of cells, whose coordinates are their indices.
struct Differences {
  PackSource means;
  std::array<std::ptrdiff_t, 3> stride;
  Point per_width;

  Pack mean(int v) const { return load(means.at(v)); }
  Pack across(const double* middle, int j) const {
    return load(middle + stride[j]) - load(middle - stride[j]);
  }
  Pack change(int v, int j) const { return 0.5 * across(means.at(v), j); }
  Pack slope(int v, int k) const { return per_width[k] * change(v, k); }
  Pack bend(int v, int k, int j) const {
    const double *below = means.at(v) - stride[k], *above = means.at(v) + stride[k];
    return per_width[k] * (k == j ? (load(above) - mean(v)) + (load(below) - mean(v))
                                  : 0.25 * (across(above, j) - across(below, j)));
  }
  static double moment(int i, int j) { return i == j ? 1.0 / 12 : 0; }
};

}  // namespace

[[gnu::flatten]] void BoxFiniteVolume::finish_row(const Index3& row, const PackTarget& rates) {
  const StateLayout& layout = physics.layout;
  if (!layout.is_mixture()) return;
  const std::ptrdiff_t start = layout_.slot(row);
  Differences cell{.means = {}, .stride = layout_.stride, .per_width = {}};
  for (int k = 0; k < box_.dimension; ++k) cell.per_width[k] = 1 / box_.geometry.spacing[k];
  const bool corrects = problem.scheme.order > 2;
  for (int i = 0; i < tile_.size(0); i += lanes) {
    cell.means = field_.at(start + i);
    std::array<Pack, max_fluids> covariances;
    covariances.fill(Pack(0.0));
    const Treatments cells = treatments(start + i);
    Pack roughness = sensor_ ? load(&roughness_[start + i]) : Pack(0.0);
    roughness =
        select(cells.is(Treatment::linear) | cells.is(Treatment::weighted), roughness, Pack(1.0));
    if (corrects && any(smoothness(roughness) > 0.0))
      with_size<3>(box_.dimension, [&](auto d) {
        find_covariances<d>(layout, roughness, cell, covariances.data());
      });
    const Pack inflow = load(rates.at(components) + i);
    for (int k = 1; k < layout.fluid_count(); ++k) {
      double* own = rates.at(layout.fraction(k)) + i;
      store(own, nmadd(cell.mean(layout.fraction(k)), inflow, load(own)) + covariances[k]);
    }
  }
}

}  // namespace rankine
