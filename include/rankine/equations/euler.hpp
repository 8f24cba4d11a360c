#pragma once

#include <limits>

#include "rankine/equations/equation.hpp"

namespace rankine {

namespace detail {

/// Of the momentum or the velocity in a gas's state.
template <int D, class T, std::size_t Size>
T vector_square(const std::array<T, Size>& u) {
  T sum = square(u[1]);
  for (int k = 2; k <= D; ++k) sum = sum + square(u[k]);
  return sum;
}

template <int D, class T, std::size_t Size>
T internal_energy(const std::array<T, Size>& u) {
  return nmadd(0.5 * vector_square<D>(u), 1.0 / u[0], u[D + 1]);
}

}  // namespace detail

/// An ideal gas. The conserved state is density, momentum and total energy.
template <int D>
struct Euler {
  static constexpr int size = D + 2;
  static constexpr int vector_size = D;
  static constexpr int energy = D + 1;
  template <class T>
  using State = std::array<T, size>;

  /// Face values keep this share of their cell's density and pressure.
  static constexpr double margin = 0.05;

  double gamma = 1.4;

  static std::vector<Field> primitive_fields() {
    return {{"density", false, true}, {"velocity", true}, {"pressure", false, true}};
  }
  static std::vector<Field> conserved_fields() {
    return {{"density", false, true}, {"momentum", true}, {"energy", false, true}};
  }

  template <class T>
  State<T> conserved(const State<T>& w) const {
    State<T> u = w;
    for (int k = 1; k <= D; ++k) u[k] = w[0] * w[k];
    u[energy] = w[energy] / (gamma - 1) + 0.5 * w[0] * detail::vector_square<D>(w);
    return u;
  }

  template <class T>
  State<T> primitive(const State<T>& u) const {
    State<T> w = u;
    T volume = 1.0 / u[0];
    for (int k = 1; k <= D; ++k) w[k] = u[k] * volume;
    w[energy] = pressure(u);
    return w;
  }

  template <class T>
  T pressure(const State<T>& u) const {
    return (gamma - 1) * detail::internal_energy<D>(u);
  }

  /// In this form the root does not wait for the division.
  template <class T>
  T sound_speed(const State<T>& u) const {
    return sqrt(gamma * (gamma - 1) * msub(u[0], u[energy], 0.5 * detail::vector_square<D>(u))) *
           (1.0 / u[0]);
  }

  template <class T>
  State<T> flux(const State<T>& u, const Face<T>& /*face*/) const {
    T velocity = u[1] * (1.0 / u[0]), p = pressure(u);
    State<T> f;
    f[0] = u[1];
    f[1] = madd(velocity, u[1], p);
    for (int k = 2; k <= D; ++k) f[k] = velocity * u[k];
    f[energy] = velocity * (u[energy] + p);
    return f;
  }

  /// Davis's (1988) bounds, with which HLL and HLLC keep density and pressure positive.
  template <class T>
  Speeds<T> speeds(const State<T>& left, const State<T>& right, const Face<T>& /*face*/) const {
    T ul = left[1] * (1.0 / left[0]), ur = right[1] * (1.0 / right[0]);
    T cl = sound_speed(left), cr = sound_speed(right);
    return {min(ul - cl, ur - cr), max(ul + cl, ur + cr)};
  }

  /// The eigenvectors at one state. Amplitudes are densities, in the order: sound against the
  /// normal, entropy, shear (D - 1 of them), sound along the normal.
  template <class T>
  struct Waves {
    std::array<T, D> velocity;
    T sound;          ///< c
    T half_slowness;  ///< 1 / (2 c)
    T kinetic;        ///< |velocity|^2 / 2
    T enthalpy;       ///< H = (E + p) / density
    T compression;    ///< (gamma - 1) / (2 c^2)

    State<T> amplitudes(const State<T>& change) const {
      T internal = madd(kinetic, change[0], change[energy]);
      for (int k = 0; k < D; ++k) internal = nmadd(velocity[k], change[k + 1], internal);
      return from_internal(change, internal);
    }

    /// Internal: in a plane, the amplitudes along x and those of transposed(), which share most of
    /// their work. Transposing the data swaps the two, to the bit.
    std::array<State<T>, 2> plane_amplitudes(const State<T>& change) const requires(D == 2) {
      T internal = madd(kinetic, change[0], change[energy]) -
                   (velocity[0] * change[1] + velocity[1] * change[2]);
      return {from_internal(change, internal),
              transposed().from_internal({change[0], change[2], change[1], change[3]}, internal)};
    }
    Waves transposed() const requires(D == 2) {
      return {{velocity[1], velocity[0]}, sound, half_slowness, kinetic, enthalpy, compression};
    }

    State<T> change(const State<T>& w) const {
      T acoustic = w[energy] + w[0];
      State<T> u;
      u[0] = w[1] + acoustic;
      u[energy] = madd(enthalpy, acoustic, kinetic * w[1]);
      for (int k = 1; k <= D; ++k) {
        T relative_momentum = sound * (k == 1 ? w[energy] - w[0] : w[k]);
        u[k] = madd(velocity[k - 1], u[0], relative_momentum);
        u[energy] = madd(velocity[k - 1], relative_momentum, u[energy]);
      }
      return u;
    }

    T speed(int wave) const {
      if (wave == 0) return velocity[0] - sound;
      return wave == energy ? velocity[0] + sound : velocity[0];
    }

   private:
    /// `internal` is the change of the internal energy per volume, dp / (gamma - 1).
    State<T> from_internal(const State<T>& change, const T& internal) const {
      T even = compression * internal;
      T odd = half_slowness * nmadd(velocity[0], change[0], change[1]);
      State<T> w;
      w[0] = even - odd;
      w[1] = madd(T(-2.0), even, change[0]);
      for (int k = 2; k <= D; ++k)
        w[k] = (half_slowness + half_slowness) * nmadd(velocity[k - 1], change[0], change[k]);
      w[energy] = even + odd;
      return w;
    }
  };

  template <class T>
  Waves<T> waves(const State<T>& u) const {
    State<T> w = primitive(u);
    Waves<T> result;
    for (int k = 0; k < D; ++k) result.velocity[k] = w[k + 1];
    result.sound = sound_speed(u);
    result.half_slowness = 0.5 / result.sound;
    result.kinetic = 0.5 * detail::vector_square<D>(w);
    result.enthalpy = (u[energy] + w[energy]) * (1.0 / u[0]);
    result.compression = 2 * (gamma - 1) * square(result.half_slowness);
    return result;
  }

  /// A state of unit density with Roe's average of velocity and enthalpy.
  template <class T>
  State<T> roe_average(const State<T>& left, const State<T>& right) const {
    T a = sqrt(left[0]), b = sqrt(right[0]);
    T wl = 1.0 / (a * (a + b)), wr = 1.0 / (b * (a + b));
    State<T> u;
    u[0] = T(1.0);
    for (int k = 1; k <= D; ++k) u[k] = wl * left[k] + wr * right[k];
    T enthalpy = wl * (left[energy] + pressure(left)) + wr * (right[energy] + pressure(right));
    u[energy] = (enthalpy + 0.5 * (gamma - 1) * detail::vector_square<D>(u)) / gamma;
    return u;
  }

  template <class T>
  auto admissible(const State<T>& u) const {
    return (u[0] > 0.0) & (pressure(u) > 0.0) & (u[energy] < std::numeric_limits<double>::max());
  }

  template <class T>
  auto safe(const State<T>& mean, const State<T>& u) const {
    T least_internal = margin * detail::internal_energy<D>(mean);
    return (u[0] >= margin * mean[0]) &
           (u[0] * (u[energy] - least_internal) >= 0.5 * detail::vector_square<D>(u));
  }

  /// How far from `mean` toward `u` the state stays safe (Zhang and Shu 2010). Pressure is concave,
  /// so its chord gives a safe point.
  template <class T>
  T safe_fraction(const State<T>& mean, const State<T>& u) const {
    const auto reach = [](const T& from, const T& to) {
      return select(to >= margin * from, T(1.0), (1 - margin) * from / (from - to));
    };
    T dense = reach(mean[0], u[0]);
    State<T> nearer;
    for (int k = 0; k < size; ++k) nearer[k] = madd(dense, u[k] - mean[k], mean[k]);
    return dense * reach(pressure(mean), pressure(nearer));
  }
};

}  // namespace rankine
