#pragma once

// Numerical fluxes, in the frame of the face. Each is grouped so that a mirrored pair of states
// gives the mirrored flux to the bit.

#include <cstddef>
#include <type_traits>

#include "rankine/equations/equation.hpp"

namespace rankine {

template <class Equation, class T>
using StateOf = typename Equation::template State<T>;

/// Rusanov's flux with the local speed, the global Lax-Friedrichs flux with one for all faces.
template <class E, class T>
RANKINE_INLINE StateOf<E, T> lax_friedrichs(const E& equation, const StateOf<E, T>& left,
                                            const StateOf<E, T>& right, const Face<T>& face,
                                            const T& speed) {
  auto fl = equation.flux(left, face), fr = equation.flux(right, face);
  StateOf<E, T> f;
  for (int k = 0; k < E::size; ++k) f[k] = 0.5 * madd(speed, left[k] - right[k], fl[k] + fr[k]);
  return f;
}

template <class E, class T>
RANKINE_INLINE StateOf<E, T> rusanov(const E& equation, const StateOf<E, T>& left,
                                     const StateOf<E, T>& right, const Face<T>& face) {
  return lax_friedrichs(equation, left, right, face, equation.speeds(left, right, face).largest());
}

template <class E, class T>
RANKINE_INLINE StateOf<E, T> hll(const E& equation, const StateOf<E, T>& left,
                                 const StateOf<E, T>& right, const Face<T>& face) {
  Speeds<T> speeds = equation.speeds(left, right, face);
  T sl = min(speeds.slowest, T(0.0)), sr = max(speeds.fastest, T(0.0));
  auto fl = equation.flux(left, face), fr = equation.flux(right, face);
  auto moving = sr > sl;
  T inverse = 1.0 / select(moving, sr - sl, T(1.0));
  T wl = select(moving, sr * inverse, T(0.5)), wr = select(moving, -sl * inverse, T(0.5));
  T damping = sl * sr * inverse;
  StateOf<E, T> f;
  for (int k = 0; k < E::size; ++k)
    f[k] = madd(damping, right[k] - left[k], wl * fl[k] + wr * fr[k]);
  return f;
}

namespace detail {
/// The share of the speed of sound with which HLLC damps a flow at a Mach number of up to 1.
template <class T>
RANKINE_INLINE T damping_share(const T& mach) {
  return mach * (2.0 - mach);
}
}  // namespace detail

/// HLLC for a gas (Toro, Spruce and Speares 1994), as contact speed times star state plus star
/// pressure: no mass or energy crosses a wall. The sound speeds must be positive.
///
/// It damps a jump in velocity with the speed of sound, which swamps a slow flow. With a
/// `least_mach` it does so with the flow's own speed, and damps a jump in pressure as much more, or
/// the pressure would make a checkerboard (Weiss and Smith 1995). That suits only steady runs.
template <class E, class T, class Mach = std::nullptr_t>
RANKINE_INLINE StateOf<E, T> hllc(const E& gas, const StateOf<E, T>& left,
                                  const StateOf<E, T>& right, const Face<T>& face,
                                  Mach least_mach = {}) {
  auto [sl, sr] = gas.speeds(left, right, face);
  T ul = left[1] * (1.0 / left[0]), ur = right[1] * (1.0 / right[0]);
  T pl = gas.pressure(left), pr = gas.pressure(right);
  // The fluxes of mass and of momentum into the star region, through each outer wave.
  T ml = nmadd(sl, left[0], left[1]), mr = msub(sr, right[0], right[1]);
  T tl = madd(ml, ul, pl), tr = nmadd(mr, ur, pr);
  T mass = ml + mr, momentum = tl - tr, force = mr * tl + ml * tr;
  if constexpr (std::is_floating_point_v<Mach>) {
    const auto squared_mach = [&](const StateOf<E, T>& state) {
      T sum = square(state[1]);
      for (int k = 2; k < E::energy; ++k) sum = sum + square(state[k]);
      return sum / square(state[0] * gas.sound_speed(state));
    };
    T mach =
        sqrt(min(T(1.0), max(max(squared_mach(left), squared_mach(right)), T(square(least_mach)))));
    T share = detail::damping_share(mach);
    force = force - (1.0 - share) * (ml * mr) * (ul - ur);
    momentum = momentum + (1.0 / share - 1.0) * (pl - pr);
  }

  auto from_left = momentum >= 0.0;
  // In supersonic flow s is 0, and the upwind state's own flux is left.
  T s = select(from_left, min(sl, T(0.0)), max(sr, T(0.0)));
  T u = select(from_left, ul, ur), p = select(from_left, pl, pr);
  T ratio = momentum / msub(s, mass, momentum);  // s_star / (s - s_star)
  T inverse = 1.0 / mass, s_star = momentum * inverse, p_star = force * inverse;
  T advection = ratio * (s - u), star_term = madd(ratio, p_star, p_star), upwind_term = ratio * p;
  StateOf<E, T> f;
  for (int k = 0; k < E::size; ++k) f[k] = advection * select(from_left, left[k], right[k]);
  f[1] = f[1] + (star_term - upwind_term);
  f[E::energy] = madd(star_term, s_star, nmadd(upwind_term, u, f[E::energy]));
  // The outer waves compress no volume fraction: it jumps at the contact alone. If they did, a cell
  // would take in more or less of a liquid's stiffness than of its energy.
  if constexpr (requires { E::is_carried(0); })
    for (int k = 0; k < E::size; ++k)
      if (E::is_carried(k)) f[k] = s_star * select(from_left, left[k], right[k]);
  return f;
}

/// HLLC, turning into HLL as `shock` goes from 0 to 1. HLL on the faces that run into a shock damps
/// the carbuncle (Quirk 1994); contacts and shear layers have no pressure jump, and stay sharp. If
/// it `smears`, it turns into Rusanov's flux, which lets a shock reach upstream.
template <class E, class T, class Mach = std::nullptr_t>
RANKINE_INLINE StateOf<E, T> hllc_hll(const E& gas, const StateOf<E, T>& left,
                                      const StateOf<E, T>& right, const Face<T>& face,
                                      const T& shock, Mach least_mach = {}, bool smears = false) {
  auto f = hllc(gas, left, right, face, least_mach);
  auto near_shock = shock > 0.0;
  if (any(near_shock)) {
    auto damped = smears ? rusanov(gas, left, right, face) : hll(gas, left, right, face);
    for (int k = 0; k < E::size; ++k)
      f[k] = select(near_shock, madd(shock, damped[k] - f[k], f[k]), f[k]);
  }
  return f;
}

/// From the least and greatest pressure about a cell: 0 up to a ratio of 1.2, 1 from a ratio of 2.
template <class T>
RANKINE_INLINE T shock_strength(const T& least, const T& greatest) {
  return min(T(1.0), max(T(0.0), (greatest / least - 1.2) * 1.25));
}

/// Roe's (1981) flux with Harten and Hyman's (1983) entropy fix.
template <class E, class T>
RANKINE_INLINE StateOf<E, T> roe(const E& equation, const StateOf<E, T>& left,
                                 const StateOf<E, T>& right, const Face<T>& face) {
  auto waves = equation.waves(equation.roe_average(left, right));
  auto waves_left = equation.waves(left), waves_right = equation.waves(right);
  StateOf<E, T> jump;
  for (int k = 0; k < E::size; ++k) jump[k] = right[k] - left[k];
  auto amplitudes = waves.amplitudes(jump);
  for (int k = 0; k < E::size; ++k) {
    T speed = abs(waves.speed(k)), spread = waves_right.speed(k) - waves_left.speed(k);
    auto sonic = speed < spread;
    T widened = 0.5 * (square(speed) / select(sonic, spread, T(1.0)) + spread);
    amplitudes[k] = amplitudes[k] * select(sonic, widened, speed);
  }
  auto damping = waves.change(amplitudes);
  auto f = equation.flux(left, face);
  auto fr = equation.flux(right, face);
  for (int k = 0; k < E::size; ++k) f[k] = 0.5 * ((f[k] + fr[k]) - damping[k]);
  return f;
}

}  // namespace rankine
