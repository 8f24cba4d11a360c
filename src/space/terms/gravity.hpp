#pragma once

#include "space/terms/registry.hpp"

namespace rankine {

/// The weight of a gas, density times g, and its work, momentum times g.
class Gravity final : public CellTerm {
 public:
  static TermType<CellTerm> type() {
    return {
        .keys = {{.name = "gravity",
                  .kind = Kind::formula,
                  .help = "a gas: the acceleration, in space and time",
                  .list = true}},
        .read = [](KeyReader& equation, const Problem& problem) -> std::shared_ptr<const CellTerm> {
          const Physics& physics = problem.physics();
          if (!physics.layout.is_gas || !equation.has("gravity")) return nullptr;
          return std::make_shared<Gravity>(equation.formula("gravity", physics.layout.vector_size),
                                           equation, physics.layout);
        }};
  }

  Gravity(Formula acceleration, const KeyReader& equation, const StateLayout& layout)
      : dimension_(layout.vector_size), energy_(layout.energy.value_or(dimension_ + 1)) {
    formula = std::move(acceleration);
    reads_state = true;
    reads_time = formula.uses_time;
    if (reads_time || formula.uses_position()) return;
    const Point g = formula.vector({});
    if (!std::isfinite(norm(g))) equation.refuse("gravity", "must be finite");
    for (int k = 0; k < dimension_; ++k) {
      matrix.push_back({.row = 1 + k, .column = 0, .factor = g[k]});
      matrix.push_back({.row = energy_, .column = 1 + k, .factor = g[k]});
    }
  }

  Components at(const Point& x, double t, const Components& state) const override {
    const Point g = formula.vector(x, t);
    Components rate{};
    for (int k = 0; k < dimension_; ++k) {
      rate[1 + k] = state[0] * g[k];
      rate[energy_] += state[1 + k] * g[k];
    }
    return rate;
  }

 private:
  int dimension_, energy_;
};

}  // namespace rankine
