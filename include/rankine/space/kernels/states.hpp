#pragma once

// Internal: what an equation may offer, and the arithmetic on its states that the kernels share.

#include "rankine/math/tensor.hpp"
#include "rankine/riemann/fluxes.hpp"
#include "rankine/space/kernels/frames.hpp"

namespace rankine::kernels {

template <class E>
concept HasWaves = requires(E equation, StateOf<E, Pack> u) {
  equation.waves(u);
};
template <class E>
concept HasRoeAverage = requires(E equation, StateOf<E, Pack> u) {
  equation.roe_average(u, u);
};
template <class E>
concept IsGas = requires {
  E::energy;
};

template <class E>
concept IsMixture = requires(E equation, StateOf<E, Pack> u) {
  equation.is_mild(u, u);
};

inline PackSource view(const PackComponents& packs) { return by_component(packs.data(), 1); }

template <std::size_t N>
std::array<Pack, N> plus(std::array<Pack, N> a, const std::array<Pack, N>& b) {
  RANKINE_UNROLL
  for (std::size_t v = 0; v < N; ++v) a[v] += b[v];
  return a;
}

/// Adding it saves loads: unlike a subtraction, an addition can read either term from memory.
template <std::size_t N>
std::array<Pack, N> negated(std::array<Pack, N> u) {
  for (Pack& component : u) component = -component;
  return u;
}

template <std::size_t N>
std::array<Pack, N> chosen(const Mask& condition, std::array<Pack, N> yes,
                           const std::array<Pack, N>& no) {
  RANKINE_UNROLL
  for (std::size_t v = 0; v < N; ++v) yes[v] = select(condition, yes[v], no[v]);
  return yes;
}

/// u + share * change
template <std::size_t N>
std::array<Pack, N> moved(std::array<Pack, N> u, const Pack& share,
                          const std::array<Pack, N>& change) {
  RANKINE_UNROLL
  for (std::size_t v = 0; v < N; ++v) u[v] = madd(share, change[v], u[v]);
  return u;
}

template <class E>
Pack step_speed(const E& equation, const StateOf<E, Pack>& u, const Face<Pack>& face) {
  if constexpr (requires { equation.step_speed(u, face); })
    return equation.step_speed(u, face);
  else
    return equation.speeds(u, u, face).largest();
}

/// How much of the way from `mean` to `u` is safe, 0 to 1.
template <class E>
Pack safe_share(const E& equation, const StateOf<E, Pack>& mean, const StateOf<E, Pack>& u) {
  return select(equation.safe(mean, u), Pack(1.0), equation.safe_fraction(mean, u));
}

}  // namespace rankine::kernels
