#pragma once

// Internal: Characteristics for one equation.

#include <new>

#include "rankine/space/kernels/variables.hpp"

namespace rankine::kernels {

/// Characteristics::decompose for known types. `origin` is in the order of `from`, and not yet
/// turned.
template <class E, class Frame, class Waves>
void decompose_by(Frame frame, Waves waves, StateOf<E, Pack> origin, Columns<E, const double> from,
                  std::span<const std::ptrdiff_t> offsets, Columns<E, double> fields) {
  origin = negated(origin);
  std::ptrdiff_t place = 0;
  for (const std::ptrdiff_t offset : offsets) {
    fields.write(waves.amplitudes(frame.turned(plus(from.read(offset), origin))), place);
    place += lanes;
  }
}

/// The share of a `change` that leaves `u` = mean + change safe. With caution, the state that
/// balances it inside the cell must be safe too.
template <class E, class State>
RANKINE_INLINE Pack kept_share(const E& equation, bool cautious, const State& mean, const State& u,
                               const State& change) {
  Pack kept = safe_share(equation, mean, u);
  return cautious ? min(kept, safe_share(equation, mean, moved(mean, Pack(-0.5), change))) : kept;
}

/// compose_by() for a mixture, which first mends the composition of each state.
template <class E, class Frame, class Waves, class Change>
RANKINE_INLINE Pack compose_mixture(const E& equation, const ReconstructionSettings& settings,
                                    Frame frame, const Waves& known, StateOf<E, Pack> mean,
                                    const Change& change, int count, Columns<E, double> states,
                                    std::ptrdiff_t stride) {
  const auto with_states = [&](const auto& state) RANKINE_INLINED {
    Pack kept(1.0);
    for (int j = 0; j < count; ++j) {
      auto u = state(j);
      frame.write(u, states, j * stride);
      if (!settings.positivity || (all(equation.safe(mean, u)) && !settings.cautious)) continue;
      kept = min(kept, kept_share(equation, settings.cautious, mean, u, plus(u, negated(mean))));
    }
    for (int j = 0; j < count && any(kept < 1.0); ++j) {
      auto u = state(j);
      frame.write(chosen(kept < 1.0, moved(mean, kept, plus(u, negated(mean))), u), states,
                  j * stride);
    }
    return kept;
  };

  Mask easy(!settings.cautious);
  for (int j = 0; j < count; ++j) {
    auto u = plus(mean, change(j));
    frame.write(u, states, j * stride);
    easy = easy & equation.is_mild(mean, u) & equation.safe(mean, u);
    if (!all(easy)) break;
  }
  if (all(easy)) return Pack(1.0);

  const auto& waves = [&]() RANKINE_INLINED -> decltype(auto) {
    if constexpr (requires { known.work; })
      return (known);
    else
      return equation.waves(mean);
  }();
  Pack speed = sqrt(waves.kinetic + waves.kinetic);
  Pack reach = max(Pack(E::least_reach),
                   (speed + waves.sound) /
                       (settings.courant * madd(Pack(settings.sound_share), waves.sound, speed)));
  return with_states([&](int j) RANKINE_INLINED {
    auto u = plus(mean, change(j));
    Mask mild = equation.is_mild(mean, u);
    if (all(mild)) return u;
    auto mended = equation.mended(mean, waves, reach, u);
    auto change_there = equation.hardened(waves, plus(mended, negated(mean)));
    for (int v = 1; v <= E::energy; ++v) mended[v] = mean[v] + change_there[v];
    return chosen(mild, u, mended);
  });
}

/// Characteristics::compose for known types, with the limiter of Zhang and Shu (2010).
template <class E, class Frame, class Waves>
Pack compose_by(const E& the_equation, const ReconstructionSettings& settings, Frame frame,
                Waves waves, StateOf<E, Pack> mean, Columns<E, const double> fields, int count,
                Columns<E, double> states, std::ptrdiff_t stride) {
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): no store can alias a copy
  const E equation = the_equation;
  const auto change = [&](std::ptrdiff_t j) { return waves.change(fields.read(j * lanes)); };
  if constexpr (IsMixture<E>)
    return compose_mixture(equation, settings, frame, waves, mean, change, count, states, stride);
  Mask safe(true);
  for (std::ptrdiff_t j = 0; j < count; ++j) {
    auto u = plus(mean, change(j));
    frame.write(u, states, j * stride);
    safe = safe & equation.safe(mean, u);
  }
  Pack kept(1.0);
  const bool cautious = settings.cautious;
  if (!settings.positivity || (all(safe) && !cautious)) [[likely]]
    return kept;
  for (int j = 0; j < count; ++j)
    kept = min(kept, kept_share(equation, cautious, mean, plus(mean, change(j)), change(j)));
  for (int j = 0; j < count; ++j) frame.write(moved(mean, kept, change(j)), states, j * stride);
  return kept;
}

template <class E>
class CharacteristicsOf final : public Characteristics {
  static constexpr int n = E::size;
  using State = StateOf<E, Pack>;

 public:
  explicit CharacteristicsOf(E equation) : equation_(std::move(equation)) {}

  bool has_waves() const override { return HasWaves<E>; }

  [[gnu::flatten]] void find_waves(const ReconstructionSettings& settings,
                                   CellBasis& basis) const override {
    with_frame(settings, basis.direction,
               [&]<class Variables>(const Variables& variables, const auto& frame) {
                 static_assert(sizeof(typename Variables::Waves) <= sizeof(basis.waves));
                 State mean = seen_in(frame, view(basis.mean));
                 new (basis.waves.data()) typename Variables::Waves(variables.waves(mean));
                 for (int v = 0; v < n; ++v)
                   basis.sigma_scale[v] = square(variables.inverse_size(mean, v));
               });
  }

  [[gnu::flatten]] void decompose(const ReconstructionSettings& settings, const CellBasis& basis,
                                  const PackSource& from, std::span<const std::ptrdiff_t> offsets,
                                  const PackComponents& origin, Pack* fields) const override {
    with_waves(settings, basis, [&](const auto& frame, const auto& waves) {
      decompose_by(frame, waves, frame.columns(view(origin)).read(), frame.columns(from), offsets,
                   Columns<E, double>(by_component(fields, static_cast<int>(offsets.size()))));
    });
  }

  [[gnu::flatten]] void soften([[maybe_unused]] const PackComponents& mean,
                               [[maybe_unused]] int count,
                               [[maybe_unused]] Pack* changes) const override {
    if constexpr (IsMixture<E>) {
      const Columns<E, double> members(by_component(changes, count));
      auto waves = equation_.waves(Columns<E, const double>(view(mean)).read());
      for (std::ptrdiff_t j = 0; j < count; ++j)
        members.write(equation_.softened(waves, members.read(j * lanes)), j * lanes);
    }
  }

  [[gnu::flatten]] void compose_changes(const ReconstructionSettings& settings,
                                        const CellBasis& basis, const Pack* fields, int count,
                                        const PackTarget& changes) const override {
    const Columns<E, const double> values(by_component(fields, count));
    with_waves(settings, basis, [&](const auto& frame, const auto& waves) {
      for (std::ptrdiff_t j = 0; j < count; ++j)
        frame.write(waves.change(values.read(j * lanes)), frame.columns(changes),
                    j * changes.item_stride);
    });
  }

  [[gnu::flatten]] Pack compose(const ReconstructionSettings& settings, const CellBasis& basis,
                                const Pack* fields, int count,
                                const PackTarget& states) const override {
    Pack kept;
    with_waves(settings, basis, [&](const auto& frame, const auto& waves) {
      kept = compose_by(equation_, settings, frame, waves, seen_in(frame, view(basis.mean)),
                        Columns<E, const double>(by_component(fields, count)), count,
                        frame.columns(states), states.item_stride);
    });
    return kept;
  }

 private:
  /// Calls use(variables, frame). Conserved components are reconstructed as they lie.
  template <class Use>
  void with_frame(const ReconstructionSettings& settings, const Direction& direction,
                  const Use& use) const {
    with_variables(equation_, settings, [&]<class Variables>(const Variables& variables) {
      if constexpr (Variables::directed)
        in_frame<E>(direction, [&](const auto& frame) { use(variables, frame); });
      else
        use(variables, AlignedFrame<E>{0});
    });
  }

  /// Calls use(frame, waves) with what find_waves() found.
  template <class Use>
  void with_waves(const ReconstructionSettings& settings, const CellBasis& basis,
                  const Use& use) const {
    with_frame(settings, basis.direction,
               [&]<class Variables>(const Variables& /*variables*/, const auto& frame) {
                 using Waves = typename Variables::Waves;
                 use(frame, *std::launder(reinterpret_cast<const Waves*>(basis.waves.data())));
               });
  }

  E equation_;
};

}  // namespace rankine::kernels
