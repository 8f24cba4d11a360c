#pragma once

#include <unordered_map>
#include "math/transpose.hpp"
#include "mesh/box/box_geometry.hpp"
#include "rankine/math/pack.hpp"
#include "rankine/math/quadrature.hpp"
#include "rankine/weno/line_basis.hpp"
#include "rankine/weno/tensor.hpp"
#include "weno/householder.hpp"

namespace rankine {

/// The Gauss points of the cells of a curved box, five along each axis. It keeps those of the last
/// few rows.
class CurvedCells {
 public:
  explicit CurvedCells(const BoxGeometry& box) : box_(box) {}

  const std::vector<VolumePoint>& points(const Index3& cell) {
    std::vector<VolumePoint>& found = rows_[cell[1]][cell[0]];
    if (found.empty()) {
      const Shape shape = box_.shape(cell);
      found = shape.quadrature(shape.curves.empty() ? 5 : 3);
    }
    return found;
  }
  void forget_but_near(int row) {
    std::erase_if(rows_, [&](const auto& entry) { return std::abs(entry.first - row) > 2; });
  }

 private:
  const BoxGeometry& box_;
  std::map<int, std::unordered_map<int, std::vector<VolumePoint>>> rows_;
};

/// The tensor-product polynomials about a pack of cells of a box in 1D or 2D. The coordinates
/// follow the mesh lines: in global ones the fit is singular at some angles.
template <int D>
class TensorGeometry {
 public:
  static constexpr int large = integer_power(5, D), points = 2 * integer_power(3, D - 1);
  using Position = std::array<Pack, D>;
  using Monomials = std::array<Pack, large>;

  /// Coordinate 0 runs along `axis`. The coordinates follow a map's bends beyond `slight_bend`.
  TensorGeometry(const BoxGeometry& box, const Index3& first, int axis, CurvedCells& curved,
                 double slight_bend) {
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
    find_local_frame();
    if constexpr (D == 2)
      if (box.options.map) follow_bends(slight_bend);
    if (box.curved())
      measure_curved(box, first, axis, curved);
    else
      measure_straight();
  }

  bool is_bent() const { return any((bends_[0] != 0.0) | (bends_[1] != 0.0)); }

  Pack volume;
  Mask follows_lines = Mask(true);     ///< false where no parabola comes near a mesh line
  std::array<Monomials, large> means;  ///< over each cell of the large stencil
  std::array<Monomials, points> at_points;

 private:
  /// `point(q)` gives the position and weight of each of `count` Gauss points.
  template <class PointAt>
  Monomials mean_monomials(int count, const PointAt& point) const {
    Monomials sums;
    sums.fill(Pack(0.0));
    for (int q = 0; q < count; ++q) {
      const auto [x, weight] = point(q);
      const Monomials values = monomials(x);
      for (int a = 0; a < large; ++a) sums[a] = madd(weight, values[a], sums[a]);
    }
    const Pack scale = 1.0 / sums[0];
    for (Pack& sum : sums) sum *= scale;
    return sums;
  }

  void measure_curved(const BoxGeometry& box, const Index3& first, int axis, CurvedCells& curved) {
    std::array<Index3, lanes> cells;
    std::array<Point, lanes> origins;
    for (int lane = 0; lane < lanes; ++lane) {
      cells[lane] = box.wrapped(shifted(first, 0, lane));
      origins[lane] = box.vertex(cells[lane]);
    }
    const auto set = [&](Position& x, int lane, const Point& point) {
      for (int k = 0; k < D; ++k) lane_of(x[k], lane) = point[k] - origins[lane][k];
    };
    curved.forget_but_near(cells[0][1]);
    for (int j = 0; j < large; ++j) {
      std::array<const VolumePoint*, lanes> inside{};
      for (int lane = 0; lane < lanes; ++lane)
        inside[lane] =
            curved.points(shifted(shifted(cells[lane], axis, j % 5 - 2), 1 - axis, j / 5 - 2))
                .data();
      means[j] = mean_monomials(large, [&](int q) {
        Position x;
        Pack weight;
        for (int lane = 0; lane < lanes; ++lane) {
          set(x, lane, inside[lane][q].position);
          lane_of(weight, lane) = inside[lane][q].weight;
        }
        return std::pair(local(x), weight);
      });
    }
    std::array<Position, points> on_faces;
    for (int lane = 0; lane < lanes; ++lane)
      for (int upper = 0; upper < 2; ++upper) {
        const auto face = box.face_quadrature(shifted(cells[lane], axis, upper), axis, 3);
        for (int q = 0; q < points / 2; ++q) set(on_faces[2 * q + upper], lane, face[q].position);
      }
    for (int q = 0; q < points; ++q) at_points[q] = monomials(local(on_faces[q]));
  }

  void measure_straight() {
    for (Position& vertex : vertices_) vertex = local(vertex);
    const GaussRule& rule = gauss_rule(D == 1 ? 3 : 5);
    const int count = static_cast<int>(rule.nodes.size());
    for (int j = 0; j < large; ++j)
      means[j] = mean_monomials(integer_power(count, D), [&](int q) {
        const std::array<double, 2> s{rule.nodes[q % count], rule.nodes[q / count]};
        return std::pair<Position, Pack>(
            position(j, s),
            rule.weights[q % count] * (D == 1 ? 1 : rule.weights[q / count]) * jacobian(j, s));
      });
    for (int q = 0; q < points; ++q)
      at_points[q] = monomials(position(large / 2, {q % 2 - 0.5, gauss_rule(3).nodes[q / 2]}));
  }

  Monomials monomials(const Position& straight) const {
    const Position x = bent(straight);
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
  void find_local_frame() {
    constexpr int middle = large / 2, row = D == 1 ? 0 : 5;
    centre_ = position(middle, {});
    along_ = between(position(middle - 2, {}), position(middle + 2, {}));
    across_ = between(position(middle - 2 * row, {}), position(middle + 2 * row, {}));
    scale_ = 4.0 / determinant(along_, across_);
  }
  Position local(const Position& point) const {
    const Position x = between(centre_, point);
    Position result;
    result[0] = determinant(x, across_) * scale_;
    if constexpr (D == 2) result[1] = determinant(along_, x) * scale_;
    return result;
  }

  /// Finds the parabola y = b x^2 of each mesh line. In straight coordinates, Fourier analysis has
  /// waves along the line grow by 25 b^3 in each cell that they cross. b is the minmod of three
  /// second divided differences, so that a kink or a perturbation is not taken for a bend.
  void follow_bends(double slight) {
    for (int k = 0; k < 2; ++k) {
      std::array<Pack, 5> x, y;
      for (int j = 0; j < 5; ++j) {
        const Position centre = local(position(large / 2 + (j - 2) * (k == 0 ? 1 : 5), {}));
        x[j] = centre[k];
        y[j] = centre[1 - k];
      }
      const auto slope = [&](int j) { return (y[j + 1] - y[j]) / (x[j + 1] - x[j]); };
      const auto bend = [&](int j) { return (slope(j) - slope(j - 1)) / (x[j + 1] - x[j - 1]); };
      const Pack least = min(bend(1), min(bend(2), bend(3))),
                 most = max(bend(1), max(bend(2), bend(3)));
      const Pack b = bends_[k] =
          select(least > slight, least, select(most < -slight, most, Pack(0.0)));
      // What the parabola leaves of the line, in cells, acts as a bend too.
      for (int j = 0; j < 5; ++j)
        follows_lines = follows_lines & (abs(y[j] - b * square(x[j])) < 4 * slight + 0.2);
    }
  }
  Position bent(const Position& x) const {
    if constexpr (D == 1)
      return x;
    else
      return {x[0] - bends_[1] * square(x[1]), x[1] - bends_[0] * square(x[0])};
  }

  Position centre_, along_, across_;
  std::array<Pack, 2> bends_{Pack(0.0), Pack(0.0)};
  Pack scale_;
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
