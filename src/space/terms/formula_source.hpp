#pragma once

#include "space/terms/registry.hpp"

namespace rankine {

/// The formulas of [source].
class FormulaSource final : public CellTerm {
 public:
  static TermType<CellTerm> type() {
    return {.keys = {},
            .read = [](KeyReader& /*equation*/,
                       const Problem& problem) -> std::shared_ptr<const CellTerm> {
              return problem.source ? std::make_shared<FormulaSource>(problem) : nullptr;
            }};
  }

  explicit FormulaSource(const Problem& problem) : physics_(problem.physics()) {
    formula = problem.source;
    reads_time = formula.uses_time;
    reads_state = formula.uses_fields;
    if (reads_state && !reads_time && !formula.uses_position() && formula.is_rational)
      find_matrix();
  }

  Components at(const Point& x, double t, const Components& state) const override {
    Components value{};
    formula.evaluate(x, t, reads_state ? physics_.primitive(state).data() : nullptr, value.data());
    return value;
  }

 private:
  /// Gravity is often written so. A rational function that is linear at a few arbitrary states, of
  /// very different sizes, is linear.
  void find_matrix() {
    const int size = physics_.layout.size;
    const auto arbitrary = [&](int number) {
      Components primitive{};
      for (int v = 0; v < size; ++v)
        primitive[v] = std::exp(std::sin(1.0 + 7 * number + 3 * v * v + v * number));
      return physics_.conserved(primitive);
    };
    // Powers of two keep the slopes free of rounding.
    std::vector<Entry> found;
    Components base{};
    base.fill(1);
    for (int column = 0; column < size; ++column) {
      Components doubled = base;
      doubled[column] = 2;
      const Components high = at({}, 0, doubled), low = at({}, 0, base);
      for (int row = 0; row < size; ++row) found.push_back({row, column, high[row] - low[row]});
    }
    for (int number = 0; number < 6; ++number) {
      Components state = arbitrary(number), linear{}, sizes{};
      for (double& component : state) component *= std::pow(1e6, number - 2.5);
      for (const auto& [row, column, factor] : found) {
        linear[row] += factor * state[column];
        sizes[row] += abs(factor * state[column]);
      }
      const Components value = at({}, 0, state);
      for (int row = 0; row < size; ++row)
        if (!(abs(value[row] - linear[row]) <= 1e-13 * sizes[row])) return;
    }
    matrix = found;
  }

  const Physics& physics_;
};

}  // namespace rankine
