#pragma once

#include <span>

#include "rankine/equations/euler.hpp"
#include "rankine/equations/gas.hpp"

namespace rankine {

/// N stiffened gases with one velocity and one pressure: the five equations of Allaire, Clerc and
/// Kokh (2002). With Gamma = sum of alpha_k / (gamma_k - 1) and Pi = sum of alpha_k gamma_k pi_k /
/// (gamma_k - 1), the internal energy is Gamma p + Pi.
///
/// The state is that of a gas, then the fractions alpha_k of fluids 1 to N - 1, then their masses
/// alpha_k rho_k. Fluid 0 has the rest of both. A fraction is carried along, and not conserved:
/// beside its flux it gains alpha_k div u. With `HasVolume` a last component is 1, so that a
/// Riemann solver gives the face's velocity as its flux.
template <int D, int N, bool HasVolume>
struct FiveEquations {
  static constexpr int fluids = N, vector_size = D, energy = D + 1;
  static constexpr int size = D + 2 * N + (HasVolume ? 1 : 0);
  template <class T>
  using State = std::array<T, size>;
  template <class T>
  using PerFluid = std::array<T, N>;
  static constexpr double margin = Euler<D>::margin, share_tolerance = detail::share_tolerance;

  /// The places of fluid k >= 1 in a state.
  static constexpr int fraction(int k) { return D + 1 + k; }
  static constexpr int mass(int k) { return D + N + k; }
  /// Whether a component is a fraction or the volume.
  static constexpr bool is_carried(int v) { return (v > energy && v < mass(1)) || v == mass(N); }

  /// Each is fluid 0's value, then by how much each other fluid's exceeds it.
  PerFluid<double> per_pressure, at_no_pressure, stiffness, constant;

  static FiveEquations of(std::span<const detail::Gas> gases) {
    FiveEquations mixture{};
    for (int k = 0; k < N; ++k) {
      const auto set = [k](PerFluid<double>& values, double own) {
        values[k] = own - (k == 0 ? 0 : values[0]);
      };
      set(mixture.per_pressure, 1 / (gases[k].gamma - 1));
      set(mixture.at_no_pressure, gases[k].internal_energy(0));
      set(mixture.stiffness, gases[k].stiffness);
      set(mixture.constant, gases[k].constant);
    }
    return mixture;
  }

  /// Those of the fluids have the case's names, which the law's layout adds.
  static std::vector<Field> primitive_fields() {
    return {{"density", false, true}, {"velocity", true}, {"pressure"}};
  }
  static std::vector<Field> conserved_fields() { return Euler<D>::conserved_fields(); }

  template <class T>
  State<T> conserved(const State<T>& w) const {
    State<T> u = w;
    for (int k = 1; k <= D; ++k) u[k] = w[0] * w[k];
    u[energy] = madd(mixed(per_pressure, w), w[energy], mixed(at_no_pressure, w)) +
                0.5 * w[0] * detail::vector_square<D>(w);
    return u;
  }
  template <class T>
  State<T> primitive(const State<T>& u) const {
    State<T> w = u;
    for (int k = 1; k <= D; ++k) w[k] = u[k] * (1.0 / u[0]);
    w[energy] = pressure(u);
    return w;
  }
  template <class T>
  T pressure(const State<T>& u) const {
    return (detail::internal_energy<D>(u) - mixed(at_no_pressure, u)) *
           (1.0 / mixed(per_pressure, u));
  }
  /// The mixture is a stiffened gas, with this stiffness.
  template <class T>
  T tensile_limit(const State<T>& u) const {
    return mixed(at_no_pressure, u) / (mixed(per_pressure, u) + 1.0);
  }
  /// rho c^2 = ((Gamma + 1) p + Pi) / Gamma
  template <class T>
  T sound_speed(const State<T>& u) const {
    return sqrt(reserve(u, T(0.0))) * ((1.0 / u[0]) * (1.0 / mixed(per_pressure, u)));
  }
  /// That of all fluids, if they have one; and otherwise a mean.
  template <class T>
  T temperature(const State<T>& u) const {
    T per_temperature = constant[0] * u[0];
    for (int k = 1; k < N; ++k) per_temperature = madd(T(constant[k]), u[mass(k)], per_temperature);
    return (pressure(u) + mixed(stiffness, u)) / per_temperature;
  }
  /// Gives each fluid of a primitive state its density at that temperature.
  State<double> at_pressure(State<double> w, double temperature) const {
    const PerFluid<double> alpha = fractions(w);
    w[0] = 0;
    for (int k = 0; k < N; ++k) {
      const double own =
          alpha[k] * (w[energy] + of_fluid(stiffness, k)) / (of_fluid(constant, k) * temperature);
      w[0] += own;
      if (k > 0) w[mass(k)] = own;
    }
    return w;
  }

  template <class T>
  State<T> flux(const State<T>& u, const Face<T>& /*face*/) const {
    T velocity = u[1] * (1.0 / u[0]), p = pressure(u);
    State<T> f;
    for (int k = 0; k < size; ++k) f[k] = velocity * u[k];
    f[1] = f[1] + p;
    f[energy] = madd(velocity, p, f[energy]);
    return f;
  }
  /// The tighter of Davis's (1988) bounds and those of Bouchut, Klingenberg and Waagan (2010), each
  /// of which keeps states admissible. Davis's alone would give air the impedance of a wave as fast
  /// as water's, and water that drew back would put the air under tension.
  template <class T>
  Speeds<T> speeds(const State<T>& left, const State<T>& right, const Face<T>& /*face*/) const {
    T ul = left[1] * (1.0 / left[0]), ur = right[1] * (1.0 / right[0]);
    T cl = sound_speed(left), cr = sound_speed(right);
    T closing = max(ul - ur, T(0.0));
    T push = (pressure(left) - pressure(right)) / (left[0] * cl + right[0] * cr);
    const auto shock = [&](const State<T>& u, const T& sound, const T& pushed) {
      T half_gamma_and_one = madd(T(0.5), 1.0 / mixed(per_pressure, u), T(1.0));
      return madd(half_gamma_and_one, closing + max(pushed, T(0.0)), sound);
    };
    return {max(min(ul - cl, ur - cr), ul - shock(left, cl, -push)),
            min(max(ul + cl, ur + cr), ur + shock(right, cr, push))};
  }

  /// The eigenvectors at one state. Amplitudes are densities, in the order: sound against the
  /// normal, the mass of fluid 0, shear, the other fluids' fractions and then their masses, sound
  /// along the normal. All but sound and shear leave the pressure and the velocity as they are.
  template <class T>
  struct Waves {
    std::array<T, D> velocity;
    T density, volume;  ///< rho, and one over it
    T sound, half_slowness, kinetic, enthalpy;
    T compression;             ///< 1 / (2 Gamma c^2)
    T per_pressure, hardness;  ///< Gamma, and Gamma rho c^2
    PerFluid<T> share;         ///< of the mass
    PerFluid<T> work;          ///< the energy that a fluid's volume has more than fluid 0's
    PerFluid<T> heavier;       ///< a fluid's own density over the mixture's, or 1 if that is less
    PerFluid<T> lighter;       ///< one over that. A trace of water in air is then a weak wave.

    /// What a change of the fractions adds to the energy and to the hardness, at this pressure.
    T hardening(const State<T>& change) const {
      T sum = work[1] * change[fraction(1)];
      for (int k = 2; k < N; ++k) sum = madd(work[k], change[fraction(k)], sum);
      return sum;
    }
    /// To first order, Gamma times the change of the pressure.
    T internal(const State<T>& change) const {
      T power = velocity[0] * change[1];
      for (int k = 1; k < D; ++k) power = power + velocity[k] * change[k + 1];
      return (madd(kinetic, change[0], change[energy]) - power) - hardening(change);
    }

    State<T> amplitudes(const State<T>& change) const {
      T even = compression * internal(change), acoustic = even + even;
      T odd = half_slowness * nmadd(velocity[0], change[0], change[1]);
      State<T> w;
      w[0] = even - odd;
      w[size - 1] = even + odd;
      for (int k = 2; k <= D; ++k)
        w[k] = (half_slowness + half_slowness) * nmadd(velocity[k - 1], change[0], change[k]);
      PerFluid<T> of_mass = masses(change);
      for (int k = 0; k < N; ++k) {
        w[mass_wave(k)] = lighter[k] * nmadd(share[k], acoustic, of_mass[k]);
        if (k > 0) w[fraction(k) - 1] = density * change[fraction(k)];
      }
      return w;
    }
    /// Along x, and along y as transposed() has them. Only sound and shear differ.
    std::array<State<T>, 2> plane_amplitudes(const State<T>& change) const requires(D == 2) {
      State<T> along_x = amplitudes(change), along_y = along_x;
      T even = compression * internal(change);
      along_y[0] = nmadd(T(0.5), along_x[2], even);
      along_y[size - 1] = madd(T(0.5), along_x[2], even);
      along_y[2] = (half_slowness + half_slowness) * nmadd(velocity[0], change[0], change[1]);
      return {along_x, along_y};
    }
    Waves transposed() const requires(D == 2) {
      Waves other = *this;
      other.velocity = {velocity[1], velocity[0]};
      return other;
    }

    State<T> change(const State<T>& w) const {
      T acoustic = w[size - 1] + w[0], carried = heavier[0] * w[1];
      State<T> u;
      u[0] = madd(share[0], acoustic, carried);
      u[energy] = enthalpy * acoustic;
      for (int k = 1; k < N; ++k) {
        T own = heavier[k] * w[mass_wave(k)];
        carried = carried + own;
        u[mass(k)] = madd(share[k], acoustic, own);
        u[0] = u[0] + u[mass(k)];
        u[fraction(k)] = volume * w[fraction(k) - 1];
        u[energy] = madd(work[k], u[fraction(k)], u[energy]);
      }
      u[energy] = madd(kinetic, carried, u[energy]);
      for (int k = 1; k <= D; ++k) {
        T relative_momentum = sound * (k == 1 ? w[size - 1] - w[0] : w[k]);
        u[k] = madd(velocity[k - 1], u[0], relative_momentum);
        u[energy] = madd(velocity[k - 1], relative_momentum, u[energy]);
      }
      return u;
    }
    T speed(int wave) const {
      if (wave == 0) return velocity[0] - sound;
      return wave == size - 1 ? velocity[0] + sound : velocity[0];
    }
    static constexpr int mass_wave(int k) { return k == 0 ? 1 : mass(k) - 1; }
  };

  template <class T>
  Waves<T> waves(const State<T>& u) const {
    State<T> w = primitive(u);
    Waves<T> result;
    for (int k = 0; k < D; ++k) result.velocity[k] = w[k + 1];
    result.density = u[0];
    result.volume = 1.0 / u[0];
    result.sound = sound_speed(u);
    result.half_slowness = 0.5 / result.sound;
    result.kinetic = 0.5 * detail::vector_square<D>(w);
    result.enthalpy = (u[energy] + w[energy]) * result.volume;
    result.compression = 2.0 * square(result.half_slowness) * (1.0 / mixed(per_pressure, u));
    result.per_pressure = mixed(per_pressure, u);
    result.hardness = madd(result.per_pressure + 1.0, w[energy], mixed(at_no_pressure, u));
    PerFluid<T> alpha = fractions(u), m = masses(u);
    for (int k = 0; k < N; ++k) {
      result.share[k] = m[k] * result.volume;
      result.work[k] = madd(T(per_pressure[k]), w[energy], T(at_no_pressure[k]));
      T room = abs(alpha[k]) + share_tolerance, larger = max(result.share[k], room);
      auto [per_room, per_larger] = reciprocals(room, larger);
      result.heavier[k] = larger * per_room;
      result.lighter[k] = room * per_larger;
    }
    return result;
  }

  template <class T>
  auto admissible(const State<T>& u) const {
    auto sound = (u[0] > 0.0) & (reserve(u, T(0.0)) > 0.0) &
                 (u[energy] < std::numeric_limits<double>::max());
    PerFluid<T> alpha = fractions(u), m = masses(u);
    for (int k = 0; k < N; ++k)
      sound = sound & (alpha[k] >= -share_tolerance) & (m[k] >= -share_tolerance * u[0]);
    return sound;
  }
  /// A face keeps a share of its cell's density, and of its energy above the tensile limit. Its
  /// composition is the work of mended().
  template <class T>
  auto safe(const State<T>& mean, const State<T>& u) const {
    return (u[0] >= margin * mean[0]) & (reserve(u, margin * spare_energy(mean)) >= 0.0);
  }
  /// As for one gas, by chords. The spare energy need not be concave, so the result is checked.
  template <class T>
  T safe_fraction(const State<T>& mean, const State<T>& u) const {
    const auto reach = [](const T& from, const T& to) {
      return select(to >= margin * from, T(1.0), (1 - margin) * from / (from - to));
    };
    const auto spare_at = [&](const T& share) {
      State<T> nearer;
      for (int k = 0; k < size; ++k) nearer[k] = madd(share, u[k] - mean[k], mean[k]);
      return spare_energy(nearer);
    };
    T spare = spare_energy(mean), share = reach(mean[0], u[0]);
    share = share * reach(spare, spare_at(share));
    return select(spare_at(share) > margin / 2 * spare, share, T(0.0));
  }

 protected:
  static double of_fluid(const PerFluid<double>& values, int k) {
    return values[0] + (k == 0 ? 0 : values[k]);
  }
  /// The mean over the volume.
  template <class T>
  static T mixed(const PerFluid<double>& values, const State<T>& u) {
    T sum(values[0]);
    for (int k = 1; k < N; ++k) sum = madd(T(values[k]), u[fraction(k)], sum);
    return sum;
  }
  template <class T>
  static PerFluid<T> with_rest(const T* others, const T& whole) {
    PerFluid<T> all;
    all[0] = whole;
    for (int k = 1; k < N; ++k) {
      all[k] = others[k - 1];
      all[0] = all[0] - all[k];
    }
    return all;
  }
  template <class T>
  static PerFluid<T> fractions(const State<T>& u) {
    return with_rest(&u[fraction(1)], T(1.0));
  }
  template <class T>
  static PerFluid<T> masses(const State<T>& u) {
    return with_rest(&u[mass(1)], u[0]);
  }
  /// The internal energy above that at which sound stops.
  template <class T>
  T spare_energy(const State<T>& u) const {
    return detail::internal_energy<D>(u) - tensile_limit(u);
  }
  /// That less `least`, times rho (Gamma + 1), which needs no division.
  template <class T>
  T reserve(const State<T>& u, const T& least) const {
    return msub(mixed(per_pressure, u) + 1.0,
                msub(u[0], u[energy] - least, 0.5 * detail::vector_square<D>(u)),
                u[0] * mixed(at_no_pressure, u));
  }
};

}  // namespace rankine
