// The papers' tables, and the least-squares fit on the stencils of Tables 6.5 and 6.6.

#include "../../benchmarks/reconstruction_tables.hpp"

#include <gtest/gtest.h>

namespace rankine::tables {
namespace {

void expect_within(double share, const Table& table) {
  for (const Entry& entry : table)
    EXPECT_NEAR(entry.ours / entry.paper, 1, share) << entry.row << ", " << entry.column;
}

void expect_three_decimals(const Table& table) {
  for (const Entry& entry : table) {
    if (!entry.comparable) continue;
    EXPECT_NEAR(entry.ours, entry.paper, 0.001) << entry.row << ", " << entry.column;
  }
}

TEST(Huang, Table1) { expect_within(0.05, huang_table_1()); }
TEST(Marti, Table2) { expect_within(1e-4, marti_table_2()); }
TEST(Marti, Table3) { expect_within(1e-4, marti_table_3()); }
TEST(Arbogast, Table65) { expect_three_decimals(arbogast_table_6_5()); }
TEST(Arbogast, Table66) { expect_three_decimals(arbogast_table_6_6()); }

TEST(Arbogast, IndicatorsAgreeForLinearPolynomials) {
  for (int dimension = 1; dimension <= 3; ++dimension) {
    const Matrix eta = indicator_matrix(Monomials(dimension, 1), Monomials(dimension, 0), {});
    EXPECT_EQ(indicator_ratio(eta, {0.3, -2, 5}), 1);
    for (int k = 0; k < dimension; ++k) EXPECT_EQ(eta(k, k), 1);
  }
}

TEST(Fit, RecoversAQuartic) {
  const Monomials basis(2, 4);
  for (const bool triangles : {false, true}) {
    const std::vector<Cell> cells = stencil_cells(5, 5, triangles);
    const Matrix means = relative_means(cells, cells[cells.size() / 2], basis);
    const Fit fit = fit_polynomial(means, 2, 4);
    ASSERT_EQ(fit.degree, 4);
    for (int a = 0; a < basis.size(); ++a)
      for (int b = 0; b < basis.size(); ++b) {
        double coefficient = 0;
        for (int i = 0; i < means.rows; ++i) coefficient += fit.coefficients(a, i) * means(i, b);
        EXPECT_NEAR(coefficient, a == b ? 1 : 0, 1e-12);
      }
  }
}

TEST(Fit, LowersADegreeThatTheStencilCannotCarry) {
  const auto degree = [](int columns, int rows) {
    const std::vector<Cell> cells = stencil_cells(columns, rows, false);
    return fit_polynomial(relative_means(cells, cells[cells.size() / 2], Monomials(2, 4)), 2, 4)
        .degree;
  };
  EXPECT_EQ(degree(3, 7), 2);
  EXPECT_EQ(degree(1, 7), 0);
}

}  // namespace
}  // namespace rankine::tables
