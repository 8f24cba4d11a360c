#pragma once

#include "equations/five_equations.hpp"

namespace rankine {

/// The law, with what a reconstruction needs at an interface between its fluids.
template <int D, int N, bool HasVolume = false>
struct Mixture : FiveEquations<D, N, HasVolume> {
  using Law = FiveEquations<D, N, HasVolume>;
  template <class T>
  using State = std::array<T, Law::size>;
  template <class T>
  using PerFluid = std::array<T, N>;
  template <class T>
  using Waves = typename Law::template Waves<T>;
  using Law::energy, Law::fraction, Law::mass, Law::per_pressure;

  static Mixture of(std::span<const detail::Gas> gases) { return {Law::of(gases)}; }
  Mixture<D, N, true> with_volume() const {
    return {{per_pressure, this->at_no_pressure, this->stiffness, this->constant}};
  }

  /// The change to a member of a cell's stencil, as the cell should see it. Across an interface it
  /// is made of the changes of the velocity and of the pressure, and the conserved components' own
  /// changes mean nothing. A soft or light fluid moves far more than the hard one beside it, which
  /// bears far greater pressures. Taken as they are, those would feed each other's sound without
  /// bound. So each counts only as far as the cell's own fluid could have it.
  template <class T>
  State<T> softened(const Waves<T>& at, const State<T>& change) const {
    return across_interface(at, change, [&](const Contrast<T>& other, T& momentum, T& internal) {
      T per_density = 1.0 / other.density;
      T of_pressure =
          (internal - 0.5 * other.squared_momentum * per_density * at.volume) / other.per_pressure;
      momentum = min(T(1.0), min(other.density, other.hardness)) * per_density;
      internal = of_pressure / max(T(1.0), max(other.density, other.hardness));
    });
  }
  /// The way back, from a cell's polynomial to the change at a face.
  template <class T>
  State<T> hardened(const Waves<T>& at, const State<T>& change) const {
    return across_interface(at, change, [&](const Contrast<T>& face, T& momentum, T& internal) {
      momentum = face.density;
      internal =
          madd(face.per_pressure, internal, 0.5 * face.squared_momentum * face.density * at.volume);
    });
  }

  /// A face may hold at least this multiple of its cell's share of a fluid, whatever the step.
  static constexpr double least_reach = 1.25;

  /// Whether a face's composition is so near its cell's that it needs no mending. Traces of the
  /// size of rounding errors do not count.
  template <class T>
  auto is_mild(const State<T>& mean, const State<T>& u) const {
    constexpr double trace = 1e-14, leeway = least_reach - 1;
    PerFluid<T> alpha = fractions(u), own_alpha = fractions(mean);
    PerFluid<T> m = masses(u), own_m = masses(mean);
    auto mild = u[0] > 0.0;
    for (int k = 0; k < N; ++k)
      mild = mild & (abs(alpha[k] - own_alpha[k]) <= madd(T(leeway), own_alpha[k], T(trace))) &
             (abs(m[k] * mean[0] - own_m[k] * u[0]) <=
              madd(T(leeway), own_m[k], trace * mean[0]) * u[0]);
    return mild;
  }

  /// A face's state with no negative amount of a fluid, nor more than `reach` times the cell's. A
  /// cell that passes on less than 1 / reach of its volume in a step then keeps a rest of each. It
  /// changes along the cell's waves of composition alone, so that a trace of one fluid costs the
  /// others no order; and fractions and masses change in step, which keeps an even temperature.
  template <class T>
  State<T> mended(const State<T>& mean, const Waves<T>& at_mean, const T& reach, State<T> u) const {
    PerFluid<T> own_alpha = fractions(mean), own_m = masses(mean);
    PerFluid<T> alpha = fractions(u), m = masses(u);
    // A cell that rounding has left with less than nothing passes that on.
    const auto clamped = [&](const T& value, const T& own, const T& usual) {
      return min(max(value, min(own, T(0.0))), max(reach * usual, own));
    };
    T sum(0.0);
    for (int k = 0; k < N; ++k) {
      T kept = clamped(alpha[k], own_alpha[k], own_alpha[k]);
      m[k] = select((alpha[k] > kept) & (alpha[k] > 0.0), m[k] * (kept / alpha[k]), m[k]);
      m[k] = clamped(m[k], own_m[k], max(own_m[k], at_mean.share[k] * u[0]));
      alpha[k] = kept;
      sum = sum + kept;
    }
    // The cell's own mixture fills a gap.
    T scale = 1.0 / max(sum, T(1.0)), gap = max(1.0 - sum, T(0.0)), density(0.0);
    for (int k = 0; k < N; ++k) {
      m[k] = madd(gap, own_m[k], scale * m[k]);
      density = density + m[k];
      if (k == 0) continue;
      alpha[k] = madd(gap, own_alpha[k], scale * alpha[k]);
      u[energy] = madd(at_mean.work[k], alpha[k] - u[fraction(k)], u[energy]);
      u[fraction(k)] = alpha[k];
      u[mass(k)] = m[k];
    }
    for (int k = 1; k <= D; ++k) u[k] = madd(at_mean.velocity[k - 1], density - u[0], u[k]);
    u[energy] = madd(at_mean.kinetic, density - u[0], u[energy]);
    u[0] = density;
    return u;
  }

 private:
  using Law::fractions, Law::masses;

  /// Another state, in multiples of a cell's; and the square of its momentum as that cell sees it.
  template <class T>
  struct Contrast {
    T density, hardness, per_pressure, squared_momentum;
  };

  /// convert(contrast, factor of the relative momentum, change of the internal energy) gives the
  /// last two. It counts in full from a contrast of three, and not at all under one and a half, so
  /// that resolved flow keeps its order. A shock in one fluid is no contrast.
  template <class T, class Convert>
  State<T> across_interface(const Waves<T>& at, State<T> change, const Convert& convert) const {
    constexpr double least = 1.5, full = 3, per_share = 10, tiny = 1e-30;
    T hardening = at.hardening(change);
    if (!any((abs(change[0]) > (1 - 1 / least) * at.density) |
             (abs(hardening) > (1 - 1 / least) * at.hardness)))
      return change;

    Contrast<T> other{max(madd(change[0], at.volume, T(1.0)), T(tiny)),
                      max(1.0 + hardening / at.hardness, T(tiny)), at.per_pressure, T(0.0)};
    T exchanged(0.0), per_density = at.volume / other.density;
    for (int k = 1; k < N; ++k) {
      other.per_pressure = madd(T(per_pressure[k]), change[fraction(k)], other.per_pressure);
      exchanged = exchanged + abs(change[fraction(k)]) +
                  abs(nmadd(at.share[k], change[0], change[mass(k)])) * per_density;
    }
    other.per_pressure = other.per_pressure / at.per_pressure;
    T ratio = max(max(other.density, other.hardness), 1.0 / min(other.density, other.hardness));
    T share =
        min(T(1.0), (ratio - least) * (1 / (full - least))) * min(T(1.0), per_share * exchanged);
    if (!any(share > 0.0)) return change;

    std::array<T, D> relative;
    for (int k = 0; k < D; ++k) {
      relative[k] = nmadd(at.velocity[k], change[0], change[k + 1]);
      other.squared_momentum = other.squared_momentum + square(relative[k]);
    }
    T factor, internal = at.internal(change), converted = internal;
    convert(other, factor, converted);
    T more = share * (converted - internal);
    for (int k = 0; k < D; ++k) {
      T gained = share * (factor - 1.0) * relative[k];
      change[k + 1] = select(share > 0.0, change[k + 1] + gained, change[k + 1]);
      more = madd(at.velocity[k], gained, more);
    }
    change[energy] = select(share > 0.0, change[energy] + more, change[energy]);
    return change;
  }
};

}  // namespace rankine
