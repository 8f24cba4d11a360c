#include <gtest/gtest.h>

#include "rankine/weno/cweno.hpp"
#include "rankine/weno/nonuniform.hpp"

namespace rankine {
namespace {

using Real = long double;

/// Uneven cells about [-1/2, 1/2].
std::vector<Real> uneven_edges(int cells) {
  const std::vector<Real> all{-4.6, -3.4, -2.7, -1.3, -0.5, 0.5, 1.7, 2.4, 3.5, 4.3};
  return {all.begin() + (9 - cells) / 2, all.end() - (9 - cells) / 2};
}

/// At the upper face, for e^x plus `jump` in the last cell. `weno` takes the data and h.
template <class Reconstruction>
double observed_order(const std::vector<Real>& edges, Real jump, const Reconstruction& weno) {
  const auto error = [&](Real h) {
    std::vector<Real> data;
    for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
      const Real width = h * (edges[i + 1] - edges[i]);
      data.push_back(std::exp(h * edges[i]) * std::expm1(width) / width);
    }
    data.back() += jump;
    return std::abs(weno(data.data(), h) - std::exp(h / 2));
  };
  // As fine as rounding allows.
  const Real h = jump != 0 || edges.size() <= 6 ? 0.01 : 0.1;
  return static_cast<double>(std::log2(error(h) / error(h / 2)));
}

TEST(CentralWeno, ReachesItsOrderAndHalfOfItBesideAJump) {
  for (const int order : {3, 5, 7, 9}) {
    const std::vector<Real> edges = uneven_edges(order);
    const CentralWeno<Real> weno(edges, 0.5);
    const auto apply = [&](const Real* data, Real h) { return weno(data, h * h); };
    EXPECT_GT(observed_order(edges, 0, apply), order - 0.3);
    // Weights of power two leave the jump an error of fourth order.
    EXPECT_GT(observed_order(edges, 1, apply), std::min((order + 1) / 2, 4) - 0.2) << order;
  }
}

TEST(NonuniformWeno, ReachesItsOrderAndHalfOfItBesideAJump) {
  for (const int order : {3, 5, 7, 9}) {
    const std::vector<Real> edges = uneven_edges(order);
    const NonuniformWeno<Real> weno(Data::cell_averages, edges, 0.5);
    const auto apply = [&](const Real* data, Real /*h*/) { return weno(data, 1e-100); };
    EXPECT_GT(observed_order(edges, 0, apply), order - 0.3);
    EXPECT_GT(observed_order(edges, 1, apply), (order + 1) / 2.0 - 0.2) << order;
  }
}

TEST(NonuniformWeno, RefusesTooFewNodes) {
  const std::vector<double> nodes{0, 1, 2};
  EXPECT_THROW(NonuniformWeno<double>(Data::cell_averages, nodes, 1), std::invalid_argument);
}

TEST(LineBasis, GivesJiangAndShusIndicator) {
  // For a x + b x^2 it is a^2 + 13/3 b^2.
  double sum = 0;
  for (const auto& row : derivative_norm_terms(3, 1)) sum += square(2 * row[1] + 3 * row[2]);
  EXPECT_NEAR(sum, 4 + 39, 1e-13);
}

}  // namespace
}  // namespace rankine
