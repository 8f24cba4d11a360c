#include "math/transpose.hpp"
#include "space/stencil/kernel.hpp"

namespace rankine {

void StencilKernel::plan_slopes() {
  const auto& exponents = monomials_.exponents;
  const int dimension = monomials_.dimension;
  for (int a = -1; a < monomial_count(dimension, monomials_.degree - 1); ++a) {
    auto& products = raised_.emplace_back();
    for (int k = 0; k < dimension; ++k) {
      std::array<int, 3> exponent = a < 0 ? std::array<int, 3>{} : exponents[a];
      ++exponent[k];
      products[k] = static_cast<int>(std::ranges::find(exponents, exponent) - exponents.begin());
    }
  }
  derivatives_.resize(raised_.size() * dimension * layout_.size);
}

void StencilKernel::clear_slopes(const StencilTable& table) {
  std::ranges::fill(face_slopes, Pack(0.0));
  for (int v = 0; v < layout_.size; ++v)
    std::fill_n(&unweighted[static_cast<std::size_t>(v) * table.point_count], table.point_count,
                basis.mean[v]);
}

/// Diffusion takes the large polynomials alone, which have just been fitted: the weights would take
/// a thin boundary layer for a jump, and add friction. Those polynomials ripple beside a jump.
/// So they fade where a positive component varies by a large factor, and leave the flux to the
/// penalty on the jump.
void StencilKernel::find_slopes(const StencilTable& table) {
  if (rows == 0 || all(flat)) return clear_slopes(table);
  constexpr double largest_factor = 8;
  const int members = table.sizes[0], stride = coefficient_count(table), points = table.point_count;
  const int terms = static_cast<int>(raised_.size());
  Pack share(1.0);
  for (int v = 0; v < layout_.size; ++v) {
    if (!layout_.positive[v]) continue;
    Pack least(0.0), greatest(0.0);
    for (int j = 0; j < members; ++j) {
      least = min(least, changes_[v * members + j]);
      greatest = max(greatest, changes_[v * members + j]);
    }
    share = min(share, largest_factor * (basis.mean[v] + least) / (basis.mean[v] + greatest));
  }

  if (!all(smooth)) {
    evaluate(table, coefficients.data(), stride);
    for (int i = 0; i < layout_.size * points; ++i)
      unweighted[i] =
          select(flat, basis.mean[i / points], madd(share, values_[i], basis.mean[i / points]));
  }

  const int dimension = monomials_.dimension;
  with_size(layout_.size, [&](auto size) {
    Pack* derivative = derivatives_.data();  // [axis][term][component]
    for (int k = 0; k < dimension; ++k)
      for (int b = 0; b < terms; ++b, derivative += size) {
        std::array<Pack, size> sums;
        sums.fill(Pack(0.0));
        for (int i = 0; i < dimension; ++i) {
          const int a = raised_[b][i];
          Pack factor =
              (1.0 * monomials_.exponents[a][i]) * share * table.geometry[i * dimension + k];
          for (int v = 0; v < size; ++v)
            sums[v] = madd(factor, coefficients[v * stride + a], sums[v]);
        }
        for (int v = 0; v < size; ++v) derivative[v] = select(flat, Pack(0.0), sums[v]);
      }

    std::array<Pack, monomial_count(3, 4)> at_point;
    for (int q = 0; q < points; ++q) {
      monomials_.evaluate(&table.geometry[static_cast<std::size_t>(dimension + q) * dimension],
                          at_point.data());
      const Pack* next = derivatives_.data();
      for (int k = 0; k < dimension; ++k) {
        std::array<Pack, size> sums;
        for (int v = 0; v < size; ++v) sums[v] = *next++;
        for (int b = 1; b < terms; ++b)
          for (int v = 0; v < size; ++v) sums[v] = madd(at_point[b - 1], *next++, sums[v]);
        for (int v = 0; v < size; ++v) face_slopes[(k * size + v) * points + q] = sums[v];
      }
    }
  });
}

}  // namespace rankine
