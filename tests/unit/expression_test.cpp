#include <gtest/gtest.h>

#include <random>

#include "case/formulas.hpp"
#include "math/expression.hpp"
#include "rankine/error.hpp"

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
    case 5:
      return inner() + pick({"<", " <= ", ">", ">=", " == ", "!=", " && ", "||"}) + inner();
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

TEST(Formula, FollowsTheUsualPrecedence) {
  const double x = 0.5, y = 3, z = -2;
  const std::map<std::string, double> values{{"-x^2", -0.25},
                                             {"2^y^2", 512},
                                             {"y^-1 * 6", 2},
                                             {"1 - x - y", -2.5},
                                             {"y / x / z", -3},
                                             {"1 + y * z < z", 1},
                                             {"z < x == 1", 1},
                                             {"1 || 0 && 0", 1},
                                             {"0.5 && x", 1},
                                             {"x != x", 0},
                                             {"0 ? 1 : x > y ? 2 : 3", 3},
                                             {"1 ? 0 ? 4 : 5 : 6", 5},
                                             {"y * -z", 6},
                                             {"+.5e1 + 2.", 7},
                                             {"min(y, x, 1) + max(z)", -1.5},
                                             {"mod(z, y)", 1},
                                             {"atan2(0, z) / pi", 1},
                                             {" abs (z)\n\t+ 1e-400", 2}};
  for (const auto& [text, value] : values)
    EXPECT_DOUBLE_EQ(FormulaCompiler().compile({{text, ""}}, space_and_time).scalar({x, y, z}),
                     value)
        << text;
}

TEST(Formula, RefusesWhatTheGrammarLacks) {
  for (const char* text :
       {"",       "x +",   "* x", "(x",    "x)",     "()",        "2x",     "x y",   "x(1)",
        "1.2.3",  "1e",    "sin", "sin x", "sin()",  "sin(x, y)", "mod(x)", "x ? y", "x : y",
        "(1, 5)", "x & y", "!x",  "x = 1", "x ** 2", "1e400",     "pi()",   "x%2",   "\"x\""})
    EXPECT_THROW(FormulaCompiler().compile({{text, ""}}, space_and_time), InputError) << text;
}

}  // namespace
}  // namespace rankine
