#include <gtest/gtest.h>

#include <random>

#include "case/formulas.hpp"
#include "math/expression.hpp"

namespace rankine {
namespace {

/// Any formula of the grammar, with few brackets, so that precedence decides.
std::string random_formula(std::mt19937& random, int depth) {
  const auto pick = [&](std::initializer_list<const char*> words) {
    return std::string(words.begin()[random() % words.size()]);
  };
  const auto inner = [&] { return random_formula(random, depth - 1); };
  switch (depth == 0 ? 0 : random() % 9) {
    case 0:
      return pick({"x", "y", "z", "t", "pi", "2", ".5", "1e-1", "3.", "own"});
    case 1:
      return pick({"sin(", "sqrt(", "abs(", "floor(", "sign(", "exp(", "("}) + inner() + ")";
    case 2:
      return pick({"min(", "max(", "mod(", "atan2("}) + inner() + ", " + inner() + ")";
    case 3:
      return "(-" + inner() + ")";
    case 4:
      return "(" + inner() + " ? " + inner() + " : " + pick({"x ? y : ", ""}) + inner() + ")";
    case 5:  // muparser rounds constants to integers beside && and ||
      return inner() + pick({"<", " <= ", ">", ">=", " == ", "!=", " < x && y > ", ">z||t<"}) +
             inner();
    case 6:
      return pick({"x", "y", "1.5"}) + pick({"^", "^-", "*-", "/-", "^y^"}) + pick({"2", "z", "t"});
    default:
      return inner() + pick({" + ", "-", "*", " / "}) + inner();
  }
}

TEST(ExpressionTable, AgreesWithTheFormulasOwnValues) {
  std::mt19937 random(1);  // NOLINT: seeded on purpose
  FormulaCompiler compiler;
  compiler.define("own", {"x*y - t", ""});
  const std::vector<Point> points{{0.31, 0.77, 1.13}, {1.71, 0.23, 0.59}, {0.97, 1.41, 0.37}};
  int compared = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const std::string text = random_formula(random, 3);
    const Formula formula = compiler.compile({{text, ""}}, space_and_time);
    ExpressionTable table(*formula.graph);
    table.set_time(0);
    table.evaluate(points);
    table.keep();
    table.evaluate(std::vector<Point>(3));
    table.set_time(0.83);
    table.evaluate_kept(0);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double expected = formula.scalar(points[i], 0.83);
      if (!std::isfinite(expected)) continue;
      ++compared;
      ASSERT_NEAR(table.result(0)[i], expected, 1e-11 * (1 + std::abs(expected))) << text;
    }
  }
  EXPECT_GT(compared, 5000);
}

}  // namespace
}  // namespace rankine
