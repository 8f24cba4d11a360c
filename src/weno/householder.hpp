#pragma once

#include "rankine/math/number.hpp"

namespace rankine {

/// QR factors of an N x N matrix. It needs no pivoting and so no branches: unlike a library's, it
/// factors a different matrix in each lane of a pack.
template <class T, int N>
class Householder {
 public:
  using Vector = std::array<T, N>;

  explicit Householder(const std::array<Vector, N>& columns) : columns_(columns) {
    for (int k = 0; k < N; ++k) {
      Vector& v = columns_[k];
      T squared(0.0);
      for (int i = k; i < N; ++i) squared = madd(v[i], v[i], squared);
      diagonal_[k] = select(v[k] > 0.0, -sqrt(squared), sqrt(squared));
      v[k] -= diagonal_[k];
      scale_[k] = select(squared > 0.0, 1.0 / (v[k] * diagonal_[k]), T(0.0));
      for (int j = k + 1; j < N; ++j) reflect(k, columns_[j]);
    }
  }

  /// Entry (i, j) of R, for i <= j.
  const T& r(int i, int j) const { return i == j ? diagonal_[i] : columns_[j][i]; }

  Vector solve(Vector b) const {
    for (int k = 0; k < N; ++k) reflect(k, b);
    for (int j = N - 1; j >= 0; --j) {
      b[j] /= diagonal_[j];
      for (int i = 0; i < j; ++i) b[i] = madd(-columns_[j][i], b[j], b[i]);
    }
    return b;
  }

 private:
  void reflect(int k, Vector& b) const {
    T product(0.0);
    for (int i = k; i < N; ++i) product = madd(columns_[k][i], b[i], product);
    product *= scale_[k];
    for (int i = k; i < N; ++i) b[i] = madd(product, columns_[k][i], b[i]);
  }

  std::array<Vector, N> columns_;  ///< R above the diagonal, the reflectors on and below it
  Vector diagonal_, scale_;
};

}  // namespace rankine
