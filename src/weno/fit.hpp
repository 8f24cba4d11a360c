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

/// Those monomials in order of degree; at most as many as degree 6 has in 3D.
class Monomials {
 public:
  static constexpr int most = monomial_count(3, 6);

  Monomials(int dimension, int degree);

  const int dimension, degree;
  std::vector<std::array<int, 3>> exponents;

  int size() const { return static_cast<int>(exponents.size()); }

  template <class T>
  RANKINE_INLINE void evaluate(const T* x, T* values) const {
    if (degree > 4) return evaluate_any(x, values);
    if (dimension == 1) evaluate_few<1>(x, values);
    if (dimension == 2) evaluate_few<2>(x, values);
    if (dimension == 3) evaluate_few<3>(x, values);
  }

 private:
  /// A monomial is an earlier one, or 1 for -1, times a coordinate.
  struct Step {
    int earlier, axis;
  };
  static constexpr std::array<Step, most> recurrence(int dimension) {
    std::array<Step, most> steps{};
    for (int a = -1, count = 0; count < most; ++a)
      for (int k = a < 0 ? 0 : steps[a].axis; k < dimension && count < most; ++k)
        steps[count++] = {a, k};
    return steps;
  }

  template <class T>
  void evaluate_any(const T* x, T* values) const {
    for (int a = 0; a < size(); ++a)
      values[a] = a < dimension ? x[a] : values[steps_[a].earlier] * x[steps_[a].axis];
  }
  /// The same up to degree 4, in registers.
  template <int D, class T>
  RANKINE_INLINE void evaluate_few(const T* x, T* values) const {
    constexpr auto steps = recurrence(D);
    constexpr int count = monomial_count(D, 4);
    std::array<T, count> kept;
    const int wanted = size();
    RANKINE_UNROLL
    for (int a = 0; a < count; ++a) {
      if (a == wanted) return;
      values[a] = kept[a] = a < D ? x[a] : kept[steps[a].earlier] * kept[steps[a].axis];
    }
  }

  std::array<Step, most> steps_;
};

/// A row-major matrix.
struct Matrix {
  int rows = 0, columns = 0;
  std::vector<double> entries;

  Matrix(int row_count = 0, int column_count = 0)  // NOLINT: {} is the empty matrix
      : rows(row_count), columns(column_count), entries(static_cast<std::size_t>(rows) * columns) {}
  /// Takes as many of the values as it has columns.
  void add_row(std::span<const double> values) {
    entries.insert(entries.end(), values.begin(), values.begin() + columns);
    ++rows;
  }
  double& operator()(int i, int j) { return entries[static_cast<std::size_t>(i) * columns + j]; }
  double operator()(int i, int j) const {
    return entries[static_cast<std::size_t>(i) * columns + j];
  }
};

struct Fit {
  int degree = 0;
  Matrix coefficients;  ///< A of Arbogast et al. (2.4), for the members' averages less the target's
};

/// `means` has a row for each member but the target: the basis averaged over it. Takes the highest
/// degree, up to `degree`, whose fit is well conditioned. That may be at most 4 in 3D.
Fit fit_polynomial(const Matrix& means, int dimension, int degree);

/// Arbogast et al. (3.9): sigma_JS = c' eta c, and sigma_P takes the diagonal alone. `moments` are
/// the target's means of the monomials of `doubled`, which has twice the degree less two, in
/// coordinates where h_0 = 1.
Matrix indicator_matrix(const Monomials& basis, const Monomials& doubled,
                        std::span<const double> moments);

/// The diagonal that comes nearest to sigma_P's and does not change when the axes turn: for each
/// degree, the square of the tensor of derivatives.
std::vector<double> isotropic_diagonal(const Monomials& basis);

/// Coordinates about a cell.
struct LocalFrame {
  Point origin;
  std::array<Point, 3> axes;

  Point operator()(const Point& x) const {
    const Point d = x - origin;
    return {dot(axes[0], d), dot(axes[1], d), dot(axes[2], d)};
  }
  /// The area vector of a face in these coordinates.
  Point area(const Point& v) const {
    return {dot(cross(axes[1], axes[2]), v), dot(cross(axes[2], axes[0]), v),
            dot(cross(axes[0], axes[1]), v)};
  }
};

/// A frame whose unit is h_0 of the indicators: the diameter of the cell with these corners. In 3D
/// it is half of that, or the many high derivatives would outweigh the gradient on any affordable
/// mesh. Elongated cells are shrunk to the `roundest_aspect`, so that their fits are as well
/// conditioned as any.
LocalFrame cell_frame(std::span<const Point> corners, const Point& centroid, int dimension,
                      double roundest_aspect = 3);

}  // namespace rankine
