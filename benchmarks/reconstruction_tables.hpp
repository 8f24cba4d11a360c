#pragma once

// The papers' tables that need a reconstruction and no solver: their values beside ours.

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <numbers>
#include <stdexcept>
#include <string>
#include <vector>

#include "rankine/math/quadrature.hpp"
#include "rankine/weno/nonuniform.hpp"
#include "rankine/weno/tensor.hpp"
#include "weno/fit.hpp"

namespace rankine::tables {

struct Entry {
  std::string row, column;
  double paper, ours;
  bool comparable = true;  ///< false where the paper leaves out something that decides the value
};
using Table = std::vector<Entry>;

// Huang, Arbogast and Tian (2023), section 4.1.

/// The mean error on [0, h] for x^3 + sin x, with 1 added to the first `raised` cells.
inline double error_beside_jump(double h, int raised, int tau_power, int power) {
  const auto u = [](double x) { return x * x * x + std::sin(x); };
  const GaussRule& rule = gauss_rule(5);
  std::array<double, 5> data{}, changes;
  for (int i = 0; i < 5; ++i) {
    for (int q = 0; q < 5; ++q) data[i] += rule.weights[q] * u((i - 1.5 + rule.nodes[q]) * h);
    if (i < raised) data[i] += 1;
  }
  for (int i = 0; i < 5; ++i) changes[i] = data[i] - data[2];
  const auto gamma = effective_weights<Weighting::swenoz>(
      simple_indicators<1>(changes.data()), h * h,
      TensorParameters<1>{.power = power, .tau_power = tau_power});
  double error = 0;
  for (int q = 0; q < 5; ++q) {
    const double x = rule.nodes[q], value = data[2] + face_values<1>(changes.data(), gamma, x)[1];
    error += rule.weights[q] * std::abs(value - u((0.5 + x) * h));
  }
  return error;
}

inline Table huang_table_1() {
  struct Block {
    int tau_power, power;
    double errors[3][4];  // by place of the jump, and level
  };
  // The paper labels the last block (2, 2).
  constexpr Block blocks[] = {{3,
                               2,
                               {{3.80e-7, 3.63e-8, 3.86e-9, 4.41e-10},
                                {5.12e-8, 5.84e-9, 6.96e-10, 8.50e-11},
                                {3.43e-13, 1.07e-14, 3.33e-16, 1.05e-17}}},
                              {2,
                               1,
                               {{5.40e-4, 1.34e-4, 3.31e-5, 8.26e-6},
                                {4.83e-5, 1.18e-5, 2.93e-6, 7.28e-7},
                                {2.50e-13, 7.77e-15, 2.43e-16, 7.74e-18}}},
                              {1,
                               1,
                               {{5.37e-4, 1.33e-4, 3.31e-5, 8.25e-6},
                                {4.27e-5, 1.05e-5, 2.61e-6, 6.51e-7},
                                {3.80e-9, 4.74e-10, 5.92e-11, 7.40e-12}}}};
  constexpr const char* columns[] = {"x = 0", "x = −h", "x = −2h"};
  Table table;
  for (const auto& [tau_power, power, errors] : blocks)
    for (int level = 1; level <= 4; ++level)
      for (int place = 0; place < 3; ++place)
        table.push_back(
            {"(" + std::to_string(tau_power) + ", " + std::to_string(power) + "), level " +
                 std::to_string(level),
             columns[place], errors[place][level - 1],
             error_beside_jump(std::ldexp(1, -level - 6), 2 - place, tau_power, power)});
  return table;
}

// Arbogast, Huang, Tian and Gray, section 6.

inline double smooth_test_function(double x, double y) {
  return 2 * (1 + std::cos(2 * std::numbers::pi * x)) * std::exp(x * y - y);
}

/// A cell as a quadrature rule, in coordinates where its diameter is one.
struct Cell {
  std::vector<Point> points;
  std::vector<double> weights;
  double share_beyond_jump;  ///< of its area, at x > 0

  std::vector<double> means(const Monomials& basis) const {
    std::vector<double> sums(basis.size()), values(basis.size());
    for (std::size_t q = 0; q < points.size(); ++q) {
      basis.evaluate(points[q].data(), values.data());
      for (int a = 0; a < basis.size(); ++a) sums[a] += weights[q] * values[a];
    }
    return sums;
  }
};

/// Squares about the origin, or their halves below and above the rising diagonal.
inline std::vector<Cell> stencil_cells(int columns, int rows, bool triangles) {
  enum Shape { whole, below, above };
  const GaussRule& rule = gauss_rule(max_gauss_points);
  const auto make = [&](int i, int j, Shape shape) {
    // Exactly 3/4 and 1/4, but the paper's quadrature sees 2/3 and 1/3 in the 3 x 3 stencil.
    const double lower_share = rows == 3 ? 2.0 / 3 : 0.75;
    const double cut = shape == whole ? 0.5 : shape == below ? lower_share : 1 - lower_share;
    Cell cell{{}, {}, i == columns / 2 ? cut : i > columns / 2 ? 1.0 : 0.0};
    for (int a = 0; a < max_gauss_points; ++a)
      for (int b = 0; b < max_gauss_points; ++b) {
        const double s = rule.nodes[a] + 0.5, height = shape == whole ? 1 : s;
        const double t = (rule.nodes[b] + 0.5) * height;
        const Point inside = shape == above ? Point{t, s, 0} : Point{s, t, 0};
        const Point corner{i - columns / 2.0, j - rows / 2.0, 0};
        cell.points.push_back((corner + inside) / std::numbers::sqrt2);
        cell.weights.push_back(rule.weights[a] * rule.weights[b] * (shape == whole ? 1 : 2 * s));
      }
    return cell;
  };
  std::vector<Cell> cells;
  for (int j = 0; j < rows; ++j)
    for (int i = 0; i < columns; ++i)
      for (const Shape shape : triangles ? std::vector{below, above} : std::vector{whole})
        cells.push_back(make(i, j, shape));
  return cells;
}

/// For each cell, its means of the basis less the target's.
inline Matrix relative_means(const std::vector<Cell>& cells, const Cell& target,
                             const Monomials& basis) {
  const std::vector<double> own = target.means(basis);
  Matrix means(static_cast<int>(cells.size()), basis.size());
  for (int i = 0; i < means.rows; ++i) {
    const std::vector<double> theirs = cells[i].means(basis);
    for (int a = 0; a < basis.size(); ++a) means(i, a) = theirs[a] - own[a];
  }
  return means;
}

/// sigma_P / sigma_JS
inline double indicator_ratio(const Matrix& eta, const std::vector<double>& c) {
  double diagonal = 0, whole = 0;
  for (int a = 0; a < eta.rows; ++a) {
    diagonal += eta(a, a) * c[a] * c[a];
    for (int b = 0; b < eta.rows; ++b) whole += eta(a, b) * c[a] * c[b];
  }
  return diagonal / whole;
}

struct IndicatorTest {
  int columns, rows, degree;
  double side;
  double errors[3][5];  // by jump and level
};

/// As in the paper, and unlike the solver, the basis is centred on the stencil.
inline Table indicator_table(std::initializer_list<IndicatorTest> tests, bool triangles) {
  constexpr double jumps[] = {0, 1, 0.1};
  constexpr const char* jump_names[] = {"smooth", "jump 1", "jump 0.1"};
  Table table;
  for (const auto& [columns, rows, degree, side, errors] : tests) {
    const std::vector<Cell> cells = stencil_cells(columns, rows, triangles);
    const Monomials basis(2, degree), doubled(2, 2 * degree - 2);
    std::vector<Matrix> fits, etas;
    for (const Cell& target : cells) {
      const Fit fit = fit_polynomial(relative_means(cells, target, basis), 2, degree);
      if (fit.degree < degree) throw std::runtime_error("the fit lowered the paper's degree");
      fits.push_back(fit.coefficients);
      etas.push_back(indicator_matrix(basis, doubled, target.means(doubled)));
    }
    for (int level = 0; level < 5; ++level)
      for (int jump = 0; jump < 3; ++jump) {
        const double diameter = std::ldexp(side * std::numbers::sqrt2, -level);
        std::vector<double> averages;
        for (const Cell& cell : cells) {
          averages.push_back(jumps[jump] * cell.share_beyond_jump);
          for (std::size_t q = 0; q < cell.points.size(); ++q) {
            const Point x = diameter * cell.points[q];
            averages.back() += cell.weights[q] * smooth_test_function(x[0], x[1]);
          }
        }
        double worst = 0;
        for (std::size_t target = 0; target < cells.size(); ++target) {
          std::vector<double> c(basis.size());
          for (int a = 0; a < basis.size(); ++a)
            for (int i = 0; i < fits[target].columns; ++i)
              c[a] += fits[target](a, i) * (averages[i] - averages[target]);
          worst = std::max(worst, std::abs(indicator_ratio(etas[target], c) - 1));
        }
        table.push_back({std::to_string(columns) + " × " + std::to_string(rows) + ", level " +
                             std::to_string(level),
                         jump_names[jump], errors[jump][level], worst,
                         !triangles || rows == 3 || jump == 0});
      }
  }
  return table;
}

inline Table arbogast_table_6_5() {
  return indicator_table({{3,
                           3,
                           2,
                           0.1,
                           {{0.065, 0.082, 0.078, 0.050, 0.026},
                            {0.632, 0.991, 0.239, 0.054, 0.013},
                            {0.109, 0.236, 0.423, 0.315, 0.114}}},
                          {3,
                           5,
                           2,
                           0.1,
                           {{0.112, 0.139, 0.128, 0.079, 0.041},
                            {0.675, 1.021, 0.251, 0.057, 0.014},
                            {0.157, 0.298, 0.471, 0.319, 0.117}}},
                          {5,
                           5,
                           4,
                           0.04,
                           {{0.476, 0.207, 0.098, 0.046, 0.022},
                            {0.684, 0.452, 0.393, 0.379, 0.375},
                            {1.210, 1.070, 0.554, 0.418, 0.385}}}},
                         false);
}

/// Without the stencil of degree 8, which is beyond the solver's fit.
inline Table arbogast_table_6_6() {
  return indicator_table({{3,
                           3,
                           4,
                           0.1,
                           {{0.510, 0.249, 0.115, 0.056, 0.028},
                            {0.633, 0.703, 0.636, 0.615, 0.610},
                            {0.458, 0.899, 0.821, 0.668, 0.623}}},
                          {3,
                           5,
                           5,
                           0.1,
                           {{1.087, 0.418, 0.190, 0.090, 0.042},
                            {0.036, 0.033, 0.033, 0.033, 0.033},
                            {0.054, 0.034, 0.033, 0.033, 0.033}}}},
                         true);
}

// Marti, Mulet, Yanez and Zorio (2024), section 5.1.

using Precise = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<100>,
                                              boost::multiprecision::et_off>;

/// Adds the errors for x e^x, or with `jump` for 2 x e^x + 1 where x > 0, on the nodes times
/// 0.2 / 2^n.
inline void add_nonuniform_column(Table& table, Data kind, bool jump,
                                  const std::vector<double>& printed_nodes, double point,
                                  const std::vector<double>& errors) {
  const auto f = [jump](const Precise& x) {
    return jump && x > 0 ? 2 * x * exp(x) + 1 : x * exp(x);
  };
  const auto primitive = [jump](const Precise& x) {
    const Precise smooth = (x - 1) * exp(x) + 1;
    return jump && x > 0 ? 2 * smooth + x : smooth;
  };
  const std::vector<Precise> nodes(printed_nodes.begin(), printed_nodes.end());
  const NonuniformWeno<Precise> weno(kind, nodes, point);
  Precise h = Precise(1) / 5;
  for (std::size_t n = 0; n < errors.size(); ++n, h /= 2) {
    std::vector<Precise> data;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const Precise x = nodes[i] * h;
      if (kind == Data::point_values)
        data.push_back(f(x));
      else if (i > 0)
        data.push_back((primitive(x) - primitive(nodes[i - 1] * h)) / (x - nodes[i - 1] * h));
    }
    const Precise error = abs(weno(data.data(), Precise("1e-100000")) - f(point * h));
    table.push_back({"n = " + std::to_string(n),
                     kind == Data::point_values ? "point values" : "cell averages", errors[n],
                     static_cast<double>(error)});
  }
}

inline Table marti_table_2() {
  Table table;
  add_nonuniform_column(
      table, Data::point_values, false,
      {-3.5411, -2.8706, -2.1411, -1.7503, -0.9907, -0.2145, 0.6792, 1.3204, 1.7413, 2.8614, 3.5410,
       4.0034},
      0, {5.5486e-14, 1.3161e-17, 3.1728e-21, 7.7003e-25, 1.8746e-28, 4.5703e-32, 1.1150e-35,
          2.7212e-39, 6.6426e-43, 1.6215e-46, 3.9587e-50, 9.6648e-54, 2.3595e-57, 5.7605e-61,
          1.4063e-64, 3.4335e-68, 8.3827e-72, 2.0465e-75, 4.9964e-79, 1.2198e-82});
  add_nonuniform_column(
      table, Data::cell_averages, false,
      {-3.5451, -2.9810, -2.3102, -2.1178, -1.4574, -0.8571, 0.1245, 0.8073, 1.1265, 2.0578, 2.7109,
       3.1543},
      0, {4.5796e-13, 2.2884e-16, 1.1319e-19, 5.5649e-23, 2.7267e-26, 1.3337e-29, 6.5184e-33,
          3.1842e-36, 1.5551e-39, 7.5944e-43, 3.7084e-46, 1.8108e-49, 8.8419e-53, 4.3173e-56,
          2.1081e-59, 1.0293e-62, 5.0261e-66, 2.4541e-69, 1.1983e-72, 5.8511e-76});
  return table;
}

inline Table marti_table_3() {
  Table table;
  add_nonuniform_column(
      table, Data::point_values, true,
      {-1.5411, -0.9907, 0.0, 0.6792, 1.7413, 2.5614, 3.1410, 3.4124, 3.7654, 4.0119, 4.3412},
      2.3251, {1.9479e-1,  1.7007e-3,  8.4877e-6,  6.8988e-8,  7.6213e-10, 9.9623e-12, 1.4219e-13,
               2.1227e-15, 3.2417e-17, 5.0075e-19, 7.7796e-21, 1.2120e-22, 1.8911e-24, 2.9528e-26,
               4.6121e-28, 7.2051e-30, 1.1257e-31, 1.7588e-33, 2.7481e-35, 4.2939e-37});
  add_nonuniform_column(
      table, Data::cell_averages, true,
      {-3.5451, -2.9810, -2.3102, -2.1178, -0.1231, 0.0, 0.8073, 1.1265, 2.0578, 2.7109, 3.1543,
       3.5418},
      0.5041, {9.4953e-2,  5.1777e-4,  3.3859e-6,  3.3852e-8,  4.2252e-10, 5.8992e-12, 8.7129e-14,
               1.3235e-15, 2.0391e-17, 3.1638e-19, 4.9261e-21, 7.6836e-23, 1.1995e-24, 1.8734e-26,
               2.9265e-28, 4.5722e-30, 7.1437e-32, 1.1161e-33, 1.7440e-35, 2.7249e-37});
  return table;
}

}  // namespace rankine::tables
