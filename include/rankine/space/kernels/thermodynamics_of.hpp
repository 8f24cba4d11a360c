#pragma once

// Internal: Thermodynamics for one equation, from its pressure and its wave speeds.

#include <memory>

#include "rankine/math/dual.hpp"
#include "rankine/space/kernels/states.hpp"
#include "rankine/space/thermodynamics.hpp"

namespace rankine::kernels {

template <class E>
class ThermodynamicsOf final : public detail::Thermodynamics {
  using Gas = detail::Gas;
  using Number = Dual<Pack>;
  static constexpr int n = E::size, dimension = E::vector_size;
  static constexpr bool has_temperature = requires(E equation, StateOf<E, Pack> u) {
    equation.temperature(u);
  };

 public:
  /// Null unless the equation's primitive fields begin with the density, velocity and pressure.
  static std::shared_ptr<const Thermodynamics> make(const E& equation, double gas_constant) {
    auto made = std::make_shared<ThermodynamicsOf>(equation, gas_constant);
    const double found = equation.pressure(made->at_rest(sample(2, 3, 0.25))).get(0);
    return E::energy == dimension + 1 && !(std::abs(found - 3) > 1e-3) ? made : nullptr;
  }

  /// Without a temperature of the equation's own, it is (p + stiffness) / (density R).
  ThermodynamicsOf(E equation, double gas_constant)
      : Thermodynamics(dimension), equation_(std::move(equation)), law_{0, gas_constant} {
    uniform = same_everywhere();
    if (!has_temperature) {
      law_.stiffness = uniform ? uniform->stiffness : 0;
      thermal = law_;
      if (uniform) uniform->constant = gas_constant;
    }
    if constexpr (requires { equation_.specific_heat(); })
      specific_heat = equation_.specific_heat();
    else
      specific_heat = about(sample(1, 1, 0)).specific_heat();
  }

  Gas about(const Components& w) const override { return uniform ? *uniform : tangent(w); }

  Components at_pressure(Components w, double temperature) const override {
    if constexpr (IsMixture<E>) {
      std::ranges::copy(equation_.at_pressure(own(w), temperature), w.first(n).begin());
      return w;
    }
    if (!(w[0] > 0)) w[0] = 1;  // any first guess
    w[0] = (thermal ? *thermal : about(w)).density(w[pressure], temperature);
    return thermal ? w : solved(w, 0, temperature);
  }
  Components at_density(Components w, double temperature) const override {
    if (w[pressure] == 0) w[pressure] = 1;  // likewise
    w[pressure] = (thermal ? *thermal : about(w)).pressure(w[0], temperature);
    return thermal ? w : solved(w, pressure, temperature);
  }

  [[gnu::flatten]] void temperatures(const PackSource& source, int packs,
                                     double* out) const override {
    const Columns<E, const double> states(source);
    for (std::ptrdiff_t i = 0; i < std::ptrdiff_t{packs} * lanes; i += lanes)
      store(out + i, temperature_of(states.read(i)));
  }
  [[gnu::flatten]] void temperature_slopes(const PackSource& source, int packs,
                                           const PackTarget& target) const override {
    const Columns<E, const double> states(source);
    const PackTarget slopes = target;
    for (std::ptrdiff_t i = 0; i < std::ptrdiff_t{packs} * lanes; i += lanes) {
      auto state = states.read(i);
      unrolled<dimension>([&](auto k) RANKINE_INLINED {
        StateOf<E, Number> u;
        for (int v = 0; v < n; ++v) u[v] = {state[v], load(slopes.at(v, k) + i)};
        store(slopes.at(pressure, k) + i, temperature_of(u).slope);
      });
    }
  }
  [[gnu::flatten]] Pack warming(const PackComponents& state) const override {
    return temperature_of(heated(Columns<E, const double>(view(state)).read())).slope;
  }

 private:
  template <class T>
  T temperature_of(const std::array<T, n>& u) const {
    if constexpr (has_temperature)
      return equation_.temperature(u);
    else
      return (equation_.pressure(u) + law_.stiffness) * (1.0 / u[0]) * per_constant_;
  }

  static Components sample(double density, double p, double others) {
    Components w{density};
    for (int v = dimension + 1; v < n; ++v) w[v] = v == dimension + 1 ? p : others;
    return w;
  }
  static StateOf<E, double> own(const Components& w) {
    StateOf<E, double> part;
    std::ranges::copy(w.first(n), part.begin());
    return part;
  }
  StateOf<E, Pack> at_rest(Components w) const {
    for (int k = 1; k <= dimension; ++k) w[k] = 0;
    StateOf<E, Pack> u;
    std::ranges::transform(equation_.conserved(own(w)), u.begin(),
                           [](double x) { return Pack(x); });
    return u;
  }
  /// With a unit slope in the energy.
  static StateOf<E, Number> heated(const StateOf<E, Pack>& state) {
    StateOf<E, Number> u;
    for (int v = 0; v < n; ++v) u[v] = {state[v], Pack(v == E::energy ? 1.0 : 0.0)};
    return u;
  }

  Gas tangent(const Components& w) const {
    const StateOf<E, Pack> u = at_rest(w);
    const double p = w[pressure], gamma = 1 + equation_.pressure(heated(u)).slope.get(0);
    const double sound = equation_.speeds(u, u, AlignedFrame<E>{0}.face(Pack(0.0))).fastest.get(0);
    double stiffness = w[0] * square(sound) / gamma - p;
    if (agree(p + stiffness, p)) stiffness = 0;
    return {gamma, (p + stiffness) / (w[0] * temperature_of(u).get(0)), stiffness};
  }
  static bool agree(double a, double b) { return std::abs(a - b) <= 1e-12 * std::abs(b); }

  /// Tried at states of very different sizes.
  std::optional<Gas> same_everywhere() const {
    const Gas first = tangent(sample(1, 1, 0));
    for (const Components& w : {sample(0.03, 7e4, 0), sample(900, 2e9, 0), sample(2, 0.01, 0)}) {
      const Gas other = tangent(w);
      const double p = w[pressure];
      if (n > dimension + 2 || !agree(other.gamma, first.gamma) ||
          !agree(p + other.stiffness, p + first.stiffness) ||
          !agree(at_rest(w)[pressure].get(0), first.internal_energy(p)) ||
          (has_temperature && !agree(other.constant, first.constant)))
        return std::nullopt;
    }
    return first;
  }

  /// Newton's method on entry v, with differences.
  Components solved(Components w, int v, double wanted) const {
    const auto error = [&](const Components& at) {
      return temperature_of(at_rest(at)).get(0) / wanted - 1;
    };
    for (int i = 0; i < 20; ++i) {
      const double now = error(w), step = 1e-7 * (v == 0 ? w[0] : w[v] + about(w).stiffness);
      if (!(std::abs(now) > 1e-14)) break;
      Components near = w;
      near[v] += step;
      w[v] -= now * step / (error(near) - now);
    }
    return w;
  }

  E equation_;
  Gas law_;  ///< of the temperature, unless the equation has its own
  double per_constant_ = 1 / law_.constant;
};

}  // namespace rankine::kernels
