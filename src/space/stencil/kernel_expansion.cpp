// What the stencil kernel finds for the term alpha div u of a mixture.

#include "math/transpose.hpp"
#include "space/stencil/kernel.hpp"
#include "space/terms/expansion.hpp"

namespace rankine {

namespace {

/// The derivatives of the large polynomials at the centroids, in the cells' frames.
template <int D>
struct Derivatives {
  const StencilTable& table;
  const PackComponents& means;
  const Pack* coefficients;
  std::ptrdiff_t stride;
  std::array<std::array<int, D>, D> products{};  ///< the number of the monomial x_i x_j

  Pack axis(int i, int k) const { return table.geometry[i * D + k]; }
  Pack mean(int v) const { return means[v]; }
  Pack change(int v, int j) const { return coefficients[v * stride + j]; }
  Pack slope(int v, int k) const {
    Pack sum(0.0);
    for (int i = 0; i < D; ++i) sum = madd(axis(i, k), change(v, i), sum);
    return sum;
  }
  Pack bend(int v, int k, int j) const {
    Pack sum(0.0);
    for (int i = 0; i < D; ++i)
      sum = madd((i == j ? 2.0 : 1.0) * axis(i, k), change(v, products[i][j]), sum);
    return sum;
  }
  Pack moment(int i, int j) const {
    return nmadd(table.means[i], table.means[j], table.means[products[i][j]]);
  }
  Pack inverse_radius() const requires(D == 2) { return table.inverse_radius; }
  /// A row of the inverse of the frame.
  Pack radial(int j) const {
    return (j == 0 ? -axis(1, 0) : axis(0, 0)) /
           (axis(0, 0) * axis(1, 1) - axis(0, 1) * axis(1, 0));
  }
};

}  // namespace

/// The large polynomials are still in the conserved components.
void StencilKernel::find_covariances(const StencilTable& table) {
  covariances.fill(Pack(0.0));
  if (monomials_.degree < 2 || all(plan.treatments.keep_mean())) return;
  const Pack rough = select(plan.treatments.keep_mean(), Pack(1.0), roughness_);
  if (!any(smoothness(rough) > 0.0)) return;
  with_size<3>(monomials_.dimension, [&](auto d) {
    Derivatives<d> cell{table, basis.mean, coefficients.data(), coefficient_count(table)};
    for (int a = d; a < monomial_count(d, 2); ++a) {
      const std::array<int, 3>& powers = monomials_.exponents[a];
      const int i = powers[0] > 0 ? 0 : powers[1] > 0 ? 1 : 2;
      const int j = powers[2] > 0 ? 2 : powers[1] > 0 ? 1 : 0;
      cell.products[i % d][j % d] = cell.products[j % d][i % d] = a;
    }
    rankine::find_covariances<d>(layout_, rough, cell, covariances.data());
  });
}

}  // namespace rankine
