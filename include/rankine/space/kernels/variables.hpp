#pragma once

// Internal: the two choices of `scheme.variables`. Each gives the map from a change of state to its
// fields and back, and U, the size of the fields' jumps. Field v has the size number v % sizes.

#include "rankine/space/characteristics.hpp"
#include "rankine/space/kernels/states.hpp"

namespace rankine::kernels {

template <class Equation>
struct WaveVariables {
  using State = typename Equation::template State<Pack>;
  using Waves = decltype(std::declval<Equation>().waves(State{}));
  static constexpr bool directed = true;
  static constexpr int sizes = 1;

  WaveVariables(const Equation& the_equation, const ReconstructionSettings& settings)
      : equation(the_equation),
        value_scale(settings.value_scale[0]),
        inverse(1 / value_scale),
        relative(settings.relative) {}

  RANKINE_INLINE Waves waves(const State& u) const { return equation.waves(u); }
  RANKINE_INLINE Pack size(const State& u, int /*field*/) const {
    return relative ? value_scale * u[0] : Pack(value_scale);
  }
  RANKINE_INLINE Pack inverse_size(const State& u, int /*field*/) const {
    return relative ? inverse * (1.0 / u[0]) : Pack(inverse);  // Euler's waves share the division
  }

  const Equation& equation;
  double value_scale, inverse;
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

  explicit ConservedVariables(const ReconstructionSettings& settings) {
    for (int v = 0; v < sizes; ++v) {
      value_scale[v] = settings.value_scale[v];
      inverse[v] = 1 / value_scale[v];
    }
  }

  static Waves waves(const State& /*u*/) { return {}; }
  RANKINE_INLINE Pack size(const State& /*u*/, int field) const { return Pack(value_scale[field]); }
  RANKINE_INLINE Pack inverse_size(const State& /*u*/, int field) const {
    return Pack(inverse[field]);
  }

  std::array<double, sizes> value_scale{}, inverse{};
};

/// Calls use(variables) with those that the settings name.
template <class Equation, class Use>
void with_variables([[maybe_unused]] const Equation& equation,
                    const ReconstructionSettings& settings, const Use& use) {
  if constexpr (HasWaves<Equation>)
    if (settings.characteristic) return use(WaveVariables<Equation>(equation, settings));
  use(ConservedVariables<Equation>(settings));
}

}  // namespace rankine::kernels
