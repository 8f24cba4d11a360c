#pragma once

// Least-squares polynomials through cell averages, and their smoothness indicators (Arbogast,
// Huang, Tian and Gray, sections 2 to 4). The basis is the monomials about the target cell, each
// less its mean over that cell, so every polynomial keeps the target's average.

#include <span>
#include <vector>

#include "rankine/math/number.hpp"
#include "rankine/math/point.hpp"

namespace rankine {

/// The monomials of degree 1 to `degree`.
constexpr int monomial_count(int dimension, int degree) {
  int count = 1;
  for (int k = 1; k <= dimension; ++k) count = count * (degree + k) / k;
  return count - 1;
}

/// Those monomials in order of degree.
class Monomials {
 public:
  Monomials(int dimension, int degree);

  const int dimension, degree;
  std::vector<std::array<int, 3>> exponents;

  int size() const { return static_cast<int>(exponents.size()); }

  template <class T>
  RANKINE_INLINE void evaluate(const T* x, T* values) const {
    for (int k = 0; k < dimension && degree > 0; ++k) values[k] = x[k];
    for (int a = dimension; a < size(); ++a) values[a] = values[lower_[a]] * x[axis_[a]];
  }

 private:
  std::vector<int> lower_, axis_;  ///< monomial a is monomial lower_[a] times x[axis_[a]]
};

/// A row-major matrix.
struct Matrix {
  int rows = 0, columns = 0;
  std::vector<double> entries;

  Matrix(int row_count = 0, int column_count = 0)  // NOLINT: {} is the empty matrix
      : rows(row_count), columns(column_count), entries(static_cast<std::size_t>(rows) * columns) {}
  double& operator()(int i, int j) { return entries[static_cast<std::size_t>(i) * columns + j]; }
  double operator()(int i, int j) const {
    return entries[static_cast<std::size_t>(i) * columns + j];
  }
};

struct Fit {
  int degree = 0;
  Matrix coefficients;  ///< A of (2.4), for the members' averages less the target's
};

/// `means` has a row for each member but the target: the basis averaged over it. Takes the highest
/// degree, up to `degree`, whose fit is well conditioned.
Fit fit_polynomial(const Matrix& means, int dimension, int degree);

/// Equation (3.9): sigma_JS = c' eta c, and sigma_P takes the diagonal alone. `moments` are the
/// target's means of the monomials of `doubled`, which has twice the degree less two, in
/// coordinates where h_0 = 1.
Matrix indicator_matrix(const Monomials& basis, const Monomials& doubled,
                        std::span<const double> moments);

/// Coordinates about a cell.
struct LocalFrame {
  Point origin;
  std::array<Point, 3> axes;

  Point operator()(const Point& x) const {
    const Point d = x - origin;
    return {dot(axes[0], d), dot(axes[1], d), dot(axes[2], d)};
  }
};

/// A frame in which the cell with these corners has diameter one. Elongated cells are made round,
/// so that their fits are as well conditioned as any.
LocalFrame cell_frame(std::span<const Point> corners, const Point& centroid, int dimension);

}  // namespace rankine
