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

  explicit FormulaSource(const Problem& problem)
      : formula_(problem.source), physics_(problem.physics()) {
    reads_time = formula_.uses_time;
    reads_state = formula_.uses_fields;
  }

  Components at(const Point& x, double t, const Components& state) const override {
    Components value{};
    formula_.evaluate(x, t, reads_state ? physics_.primitive(state).data() : nullptr, value.data());
    return value;
  }

 private:
  Formula formula_;
  const Physics& physics_;
};

}  // namespace rankine
