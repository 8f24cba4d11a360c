#include "weno/fit.hpp"

// Set-up only. Without its own vector code Eigen gives the same bits at any alignment, and compiles
// in half the time.
#define EIGEN_DONT_VECTORIZE
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numeric>

#include "rankine/math/pack.hpp"

namespace rankine {
namespace {

constexpr double worst_condition = 1e3;
/// A smaller column is rounding: the members lie on a line or a plane.
constexpr double least_column = 1e-6;

double falling_factorial(int n, int k) { return k == 0 ? 1 : n * falling_factorial(n - 1, k - 1); }

/// The first columns of a matrix, each as some packs. Sums over them then have the same bits at any
/// alignment, which a library's vector code does not promise.
class Columns {
 public:
  Columns(const Matrix& matrix, int count)
      : packs_(packs_for(matrix.rows)),
        entries_(static_cast<std::size_t>(count) * packs_, Pack(0.0)) {
    for (int a = 0; a < count; ++a)
      for (int j = 0; j < matrix.rows; ++j) doubles((*this)[a])[j] = matrix(j, a);
  }

  Pack* operator[](int a) { return entries_.data() + a * packs_; }
  double dot(int a, int b) {
    const Pack *x = (*this)[a], *y = (*this)[b];
    Pack sum(0.0);
    for (int p = 0; p < packs_; ++p) sum = madd(x[p], y[p], sum);
    return lane_sum(sum);
  }
  void scale(int a, double factor) {
    for (Pack& x : std::span((*this)[a], packs_)) x *= factor;
  }
  void subtract(int from, double factor, int a) {
    const Pack* x = (*this)[a];
    for (Pack& y : std::span((*this)[from], packs_)) y = nmadd(Pack(factor), *x++, y);
  }

 private:
  std::ptrdiff_t packs_;
  AlignedVector<Pack> entries_;
};

/// Turns the columns into the rows of their pseudo-inverse R^-1 Q', by modified Gram-Schmidt. False
/// if they are ill conditioned.
bool invert(Columns& columns, int count) {
  constexpr int most = monomial_count(3, 4);
  std::array<double, most> squared_size;
  std::array<std::array<double, most>, most> r;  // with the inverse of its diagonal
  for (int a = 0; a < count; ++a) {
    squared_size.at(a) = columns.dot(a, a);
    if (!(squared_size[a] > square(least_column))) return false;
  }
  for (int a = 0; a < count; ++a) {
    r[a][a] = 1 / std::sqrt(columns.dot(a, a));
    columns.scale(a, r[a][a]);
    for (int b = a + 1; b < count; ++b) r[a][b] = columns.dot(a, b);
    for (int b = a + 1; b < count; ++b) columns.subtract(b, r[a][b], a);
  }
  double squares = 0;
  for (int a = count - 1; a >= 0; --a) {
    columns.scale(a, r[a][a]);
    for (int b = 0; b < a; ++b) columns.subtract(b, r[b][a], a);
    squares += squared_size[a] * columns.dot(a, a);
  }
  // With columns of length one, the largest singular value is about two.
  return 2 * std::sqrt(squares) < worst_condition;
}

}  // namespace

Monomials::Monomials(int space_dimension, int highest_degree)
    : dimension(space_dimension), degree(highest_degree), steps_(recurrence(dimension)) {
  for (int a = 0; a < monomial_count(dimension, degree); ++a) {
    const auto [earlier, axis] = steps_.at(a);
    std::array<int, 3> exponent = earlier < 0 ? std::array<int, 3>{} : exponents[earlier];
    ++exponent[axis];
    exponents.push_back(exponent);
  }
}

Fit fit_polynomial(const Matrix& means, int dimension, int degree) {
  for (; degree > 0; --degree) {
    const int count = monomial_count(dimension, degree);
    if (count > means.rows) continue;
    Columns columns(means, count);
    if (!invert(columns, count)) continue;
    Fit fit{degree, Matrix(count, means.rows)};
    for (int a = 0; a < count; ++a)
      std::copy_n(doubles(columns[a]), means.rows, &fit.coefficients(a, 0));
    return fit;
  }
  return {};
}

Matrix indicator_matrix(const Monomials& basis, const Monomials& doubled,
                        std::span<const double> moments) {
  constexpr int side = 16;
  std::array<double, std::size_t{side} * side * side> by_exponent;  // NOLINT: read only where set
  const auto moment = [&](int i, int j, int k) -> double& {
    return by_exponent[(k * side + j) * side + i];
  };
  moment(0, 0, 0) = 1;
  for (int a = 0; a < doubled.size(); ++a)
    moment(doubled.exponents[a][0], doubled.exponents[a][1], doubled.exponents[a][2]) = moments[a];

  Matrix eta(basis.size(), basis.size());
  for (int a = 0; a < basis.size(); ++a)
    for (int b = 0; b <= a; ++b) {
      const auto &p = basis.exponents[a], &q = basis.exponents[b];
      const auto factor = [&](int axis, int order) {
        return falling_factorial(p[axis], order) * falling_factorial(q[axis], order);
      };
      for (int i = 0; i <= std::min(p[0], q[0]); ++i)
        for (int j = 0; j <= std::min(p[1], q[1]); ++j)
          for (int k = i + j == 0 ? 1 : 0; k <= std::min(p[2], q[2]); ++k)
            eta(a, b) += factor(0, i) * factor(1, j) * factor(2, k) *
                         moment(p[0] + q[0] - 2 * i, p[1] + q[1] - 2 * j, p[2] + q[2] - 2 * k);
      eta(b, a) = eta(a, b);
    }
  return eta;
}

/// Sigma_P has about the square of each exponent's factorial, and this the factorial times its mean
/// over the degree.
std::vector<double> isotropic_diagonal(const Monomials& basis) {
  std::vector<double> diagonal;
  diagonal.reserve(basis.exponents.size());
  for (const auto& [i, j, k] : basis.exponents)
    diagonal.push_back(falling_factorial(i, i) * falling_factorial(j, j) * falling_factorial(k, k));
  for (int degree = 1; degree <= basis.degree; ++degree) {
    const auto first = diagonal.begin() + monomial_count(basis.dimension, degree - 1),
               end = diagonal.begin() + monomial_count(basis.dimension, degree);
    const double mean = std::accumulate(first, end, 0.0) / static_cast<double>(end - first);
    std::for_each(first, end, [mean](double& entry) { entry *= mean; });
  }
  return diagonal;
}

LocalFrame cell_frame(std::span<const Point> corners, const Point& centroid, int dimension,
                      double roundest_aspect) {
  Eigen::Matrix3d spread = Eigen::Matrix3d::Zero();
  for (const Point& corner : corners) {
    const Eigen::Vector3d d((corner - centroid).data());
    spread += d * d.transpose();
  }
  const double typical = spread.trace() / dimension;
  for (int k = dimension; k < 3; ++k) spread(k, k) = typical;

  // Shrink each principal axis until it is no more than roundest_aspect times the shortest.
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> principal(spread);
  const Eigen::Array3d extent = principal.eigenvalues().array().sqrt();
  Eigen::Matrix3d map = Eigen::Matrix3d::Identity();
  if (extent[2] > roundest_aspect * extent[0])
    map = principal.eigenvectors() *
          (roundest_aspect * extent[0] / extent).min(1.0).matrix().asDiagonal() *
          principal.eigenvectors().transpose();

  LocalFrame frame{centroid, {}};
  for (int i = 0; i < 3; ++i) frame.axes[i] = {map(i, 0), map(i, 1), map(i, 2)};
  double diameter = 0;
  for (const Point& a : corners)
    for (const Point& b : corners) diameter = std::max(diameter, norm(frame(a) - frame(b)));
  for (Point& axis : frame.axes) axis = (dimension == 3 ? 2 : 1) / diameter * axis;
  return frame;
}

}  // namespace rankine
