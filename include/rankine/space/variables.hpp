#pragma once

// Internal: the two choices of `scheme.variables`. Each gives the map from a change of state to its
// fields and back, and U, the size of the fields' jumps. Field v has the size number v % sizes.

#include "rankine/space/law.hpp"

namespace rankine {

template <class Equation>
struct WaveVariables {
  using State = typename Equation::template State<Pack>;
  using Waves = decltype(std::declval<Equation>().waves(State{}));
  static constexpr bool directed = true;
  static constexpr int sizes = 1;

  WaveVariables(const Equation& the_equation, const LawSettings& settings)
      : equation(the_equation),
        unit(settings.unit[0]),
        inverse(1 / unit),
        relative(settings.relative) {}

  RANKINE_INLINE Waves waves(const State& u) const { return equation.waves(u); }
  RANKINE_INLINE Pack size(const State& u, int /*field*/) const {
    return relative ? unit * u[0] : Pack(unit);
  }
  RANKINE_INLINE Pack inverse_size(const State& u, int /*field*/) const {
    return relative ? inverse * (1.0 / u[0]) : Pack(inverse);  // Euler's waves share the division
  }

  const Equation& equation;
  double unit, inverse;
  bool relative;
};

template <class Equation>
struct ConservedVariables {
  using State = typename Equation::template State<Pack>;
  struct Waves {
    static State amplitudes(const State& change) { return change; }
    static State change(const State& amplitudes) { return amplitudes; }
  };
  static constexpr bool directed = false;
  static constexpr int sizes = Equation::size;

  explicit ConservedVariables(const LawSettings& settings) : unit(settings.unit) {
    for (int v = 0; v < sizes; ++v) inverse[v] = 1 / unit[v];
  }

  static Waves waves(const State& /*u*/) { return {}; }
  RANKINE_INLINE Pack size(const State& /*u*/, int field) const { return Pack(unit[field]); }
  RANKINE_INLINE Pack inverse_size(const State& /*u*/, int field) const {
    return Pack(inverse[field]);
  }

  Components unit, inverse{};
};

}  // namespace rankine
