#pragma once

#include "math/transpose.hpp"
#include "mesh/box_geometry.hpp"
#include "rankine/math/pack.hpp"
#include "rankine/math/quadrature.hpp"
#include "rankine/weno/line_basis.hpp"
#include "rankine/weno/tensor.hpp"
#include "weno/householder.hpp"

namespace rankine {

/// The tensor-product polynomials about a pack of cells of a box in 1D or 2D. The coordinates
/// follow the mesh lines: in global ones the fit is singular at some angles.
template <int D>
class TensorGeometry {
 public:
  static constexpr int large = integer_power(5, D), points = 2 * integer_power(3, D - 1);
  using Position = std::array<Pack, D>;
  using Monomials = std::array<Pack, large>;

  /// Coordinate 0 runs along `axis`.
  TensorGeometry(const BoxGeometry& box, const Index3& first, int axis) {
    for (int lane = 0; lane < lanes; ++lane) {
      const Index3 cell = box.wrapped(shifted(first, 0, lane));
      const Point origin = box.vertex(cell);
      for (int j = 0; j < integer_power(6, D); ++j) {
        Index3 index = cell;
        for (int k = 0; k < D; ++k) index[(axis + k) % D] += j / integer_power(6, k) % 6 - 2;
        const Point x = box.vertex(index) - origin;
        for (int k = 0; k < D; ++k) lane_of(vertices_[j][k], lane) = x[k];
      }
    }
    volume = abs(jacobian(large / 2, {}));
    enter_local_frame();
    const GaussRule& rule = gauss_rule(D == 1 ? 3 : 5);
    const int count = static_cast<int>(rule.nodes.size());
    for (int j = 0; j < large; ++j) {
      means[j].fill(Pack(0.0));
      for (int q = 0; q < integer_power(count, D); ++q) {
        const std::array<double, 2> s{rule.nodes[q % count], rule.nodes[q / count]};
        const Pack weight =
            rule.weights[q % count] * (D == 1 ? 1 : rule.weights[q / count]) * jacobian(j, s);
        const Monomials values = monomials(position(j, s));
        for (int a = 0; a < large; ++a) means[j][a] = madd(weight, values[a], means[j][a]);
      }
      const Pack scale = 1.0 / means[j][0];
      for (Pack& mean : means[j]) mean *= scale;
    }
    for (int q = 0; q < points; ++q)
      at_points[q] = monomials(position(large / 2, {q % 2 - 0.5, gauss_rule(3).nodes[q / 2]}));
  }

  Pack volume;
  std::array<Monomials, large> means;  ///< over each cell of the large stencil
  std::array<Monomials, points> at_points;

 private:
  static Monomials monomials(const Position& x) {
    Monomials values;
    values[0] = Pack(1.0);
    for (int a = 1; a < large; ++a)
      values[a] = a < 5 ? values[a - 1] * x[0] : values[a - 5] * x[D - 1];
    return values;
  }

  /// The point s of [-1/2, 1/2]^D in cell j of the stencil.
  Position position(int j, std::array<double, 2> s) const {
    const int corner = j % 5 + j / 5 * 6;
    Position x;
    for (int k = 0; k < D; ++k) {
      const auto edge = [&](int c) {
        return (0.5 - s[0]) * vertices_[c][k] + (0.5 + s[0]) * vertices_[c + 1][k];
      };
      x[k] = edge(corner);
      if constexpr (D == 2) x[k] = (0.5 - s[1]) * x[k] + (0.5 + s[1]) * edge(corner + 6);
    }
    return x;
  }
  static Position between(const Position& from, Position to) {
    for (int k = 0; k < D; ++k) to[k] -= from[k];
    return to;
  }
  static Pack determinant(const Position& a, const Position& b) {
    return D == 1 ? a[0] : a[0] * b[D - 1] - a[D - 1] * b[0];
  }
  Pack jacobian(int j, std::array<double, 2> s) const {
    return determinant(between(position(j, {-0.5, s[1]}), position(j, {0.5, s[1]})),
                       between(position(j, {s[0], -0.5}), position(j, {s[0], 0.5})));
  }

  /// The units are the mean spacings along the two mesh lines through the cell.
  void enter_local_frame() {
    constexpr int middle = large / 2, row = D == 1 ? 0 : 5;
    const Position centre = position(middle, {});
    const Position a = between(position(middle - 2, {}), position(middle + 2, {}));
    const Position b = between(position(middle - 2 * row, {}), position(middle + 2 * row, {}));
    const Pack scale = 4.0 / determinant(a, b);
    for (Position& vertex : vertices_) {
      const Position x = between(centre, vertex);
      vertex[0] = determinant(x, b) * scale;
      if constexpr (D == 2) vertex[1] = determinant(a, x) * scale;
    }
  }

  std::array<Position, integer_power(6, D)> vertices_;
};

/// The polynomial with Side^D coefficients through the averages of as many cells.
template <int D, int Side>
class TensorFit {
 public:
  static constexpr int size = integer_power(Side, D);
  using Vector = std::array<Pack, size>;
  using Monomials = typename TensorGeometry<D>::Monomials;

  /// member(j) is the place of its cell j in the large stencil.
  template <class Member>
  TensorFit(const TensorGeometry<D>& geometry, const Member& member)
      : transposed_([&] {
          std::array<Vector, size> columns;
          for (int j = 0; j < size; ++j) columns[j] = own_monomials(geometry.means[member(j)]);
          return columns;
        }()) {}

  /// The weights of the averages in the functional that has these values on the monomials.
  Vector weights(const Monomials& functional) const {
    return transposed_.solve(own_monomials(functional));
  }

  /// The indicator of Huang et al. (2) as |R data|^2 with R triangular, for data less the average
  /// of cell `own`.
  Householder<Pack, size - 1> indicator(int own) const {
    static const auto terms = derivative_norm_terms(Side, D);
    std::array<std::array<Pack, size - 1>, size - 1> columns;
    for (int i = 1; i < size; ++i) {
      Vector functional;
      for (int a = 0; a < size; ++a) functional[a] = Pack(terms[i - 1][a]);
      const Vector row = transposed_.solve(functional);
      for (int j = 0; j < size - 1; ++j) columns[j][i - 1] = row[j < own ? j : j + 1];
    }
    return Householder<Pack, size - 1>(columns);
  }

 private:
  static Vector own_monomials(const Monomials& all) {
    Vector own;
    for (int a = 0; a < size; ++a) own[a] = all[a % Side + a / Side * 5];
    return own;
  }

  Householder<Pack, size> transposed_;
};

}  // namespace rankine
