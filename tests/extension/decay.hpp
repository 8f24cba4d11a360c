#pragma once

#include "space/terms/registry.hpp"

namespace rankine {

/// du/dt = -rate u
class Decay final : public CellTerm {
 public:
  static TermType<CellTerm> type() {
    return {.keys = {{.name = "decay", .kind = Kind::real, .help = "the rate of decay"}},
            .read = [](KeyReader& equation,
                       const Problem& /*problem*/) -> std::shared_ptr<const CellTerm> {
              return equation.has("decay") ? std::make_shared<Decay>(equation.number("decay"))
                                           : nullptr;
            }};
  }

  explicit Decay(double rate) : rate_(rate) { reads_state = true; }

  Components at(const Point& /*x*/, double /*t*/, const Components& state) const override {
    Components change = state;
    for (double& component : change) component *= -rate_;
    return change;
  }
  Pack step_rate(const PackComponents& /*state*/) const override { return Pack(rate_); }

 private:
  double rate_;
};

}  // namespace rankine
