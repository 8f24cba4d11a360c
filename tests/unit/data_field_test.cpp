#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "math/data_field.hpp"

namespace rankine {
namespace {

std::vector<double> uneven_nodes(int count, std::mt19937& random) {
  std::uniform_real_distribution<double> shift(-0.3, 0.3);
  std::vector<double> nodes(count);
  for (int i = 0; i < count; ++i)
    nodes[i] = (i + (i > 0 && i + 1 < count ? shift(random) : 0)) / (count - 1);
  return nodes;
}

TEST(DataField, IsOfFourthOrderAtCrestsAndEnds) {
  std::mt19937 random(1);  // NOLINT: seeded on purpose
  std::uniform_real_distribution<double> unit(0, 1);
  const auto exact = [](double x, double t) { return std::cos(7 * x - 0.1) * std::sin(3 * t + 1); };
  const auto error = [&](int count) {
    DataField field;
    field.nodes[0] = uneven_nodes(count, random);
    field.nodes[3] = uneven_nodes(count / 2, random);
    for (const double t : field.nodes[3])
      for (const double x : field.nodes[0]) field.values.push_back(exact(x, t));
    double worst = 0;
    for (int i = 0; i < 20000; ++i) {
      const double x = unit(random), t = unit(random);
      worst = std::max(worst, std::abs(field.at({x, 9, 9, t}) - exact(x, t)));
    }
    return worst;
  };
  EXPECT_GT(std::log(error(40) / error(320)) / std::log(8), 3.5);
}

TEST(DataField, MakesNoNewExtremumAtJumps) {
  std::mt19937 random(2);  // NOLINT: seeded on purpose
  std::uniform_real_distribution<double> unit(0, 1);
  for (int trial = 0; trial < 500; ++trial) {
    DataField field;
    const std::vector<double>& nodes = field.nodes[1] = uneven_nodes(2 + trial % 20, random);
    while (field.values.size() < nodes.size())  // plateaus of two nodes or more
      field.values.insert(field.values.end(), 2 + random() % 3, unit(random));
    field.values.resize(nodes.size());
    for (std::size_t j = 0; j + 1 < nodes.size(); ++j) {
      const double value = field.at({0, std::lerp(nodes[j], nodes[j + 1], unit(random)), 0, 0});
      const auto [low, high] = std::minmax(field.values[j], field.values[j + 1]);
      ASSERT_GE(value, low - 1e-15);
      ASSERT_LE(value, high + 1e-15);
    }
  }
}

}  // namespace
}  // namespace rankine
