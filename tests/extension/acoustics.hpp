#pragma once

#include "rankine/equations/equation.hpp"

namespace rankine {

/// Sound in a medium of unit impedance. No component is positive, and all may be zero.
template <int D>
struct Acoustics {
  static constexpr int size = D + 1, vector_size = D;
  template <class T>
  using State = std::array<T, size>;

  static std::vector<Field> primitive_fields() { return {{"p"}, {"v", true}}; }
  static std::vector<Field> conserved_fields() { return primitive_fields(); }

  template <class T>
  State<T> conserved(const State<T>& u) const {
    return u;
  }
  template <class T>
  State<T> primitive(const State<T>& u) const {
    return u;
  }
  template <class T>
  State<T> flux(const State<T>& u, const Face<T>& /*face*/) const {
    State<T> f;
    f.fill(T(0.0));
    f[0] = u[1];
    f[1] = u[0];
    return f;
  }
  template <class T>
  Speeds<T> speeds(const State<T>& /*left*/, const State<T>& /*right*/,
                   const Face<T>& /*face*/) const {
    return {T(-1.0), T(1.0)};
  }
  template <class T>
  auto admissible(const State<T>& u) const {
    return abs(u[0]) < 1e300;
  }
  template <class T>
  auto safe(const State<T>& /*mean*/, const State<T>& u) const {
    return admissible(u);
  }
  template <class T>
  T safe_fraction(const State<T>& /*mean*/, const State<T>& /*u*/) const {
    return T(1.0);
  }

  template <class T>
  struct Waves {
    static State<T> amplitudes(State<T> u) { return change(u, 0.5); }
    static State<T> change(State<T> w, double factor = 1) {
      const T sum = w[0] + w[1], difference = w[0] - w[1];
      w[0] = factor * sum;
      w[1] = factor * difference;
      return w;
    }
    static T speed(int wave) { return T(wave == 0 ? 1.0 : wave == 1 ? -1.0 : 0.0); }
  };
  template <class T>
  Waves<T> waves(const State<T>& /*u*/) const {
    return {};
  }
};

/// The same, with every component diffusing.
template <int D>
struct DampedAcoustics : Acoustics<D> {
  template <class T>
  std::array<T, D + 1> diffusive_flux(const std::array<T, D + 1>& u,
                                      const std::array<T, D + 1>& slope) const {
    std::array<T, D + 1> f;
    for (int v = 0; v <= D; ++v) f[v] = -diffusivity(u) * slope[v];
    return f;
  }
  template <class T>
  T diffusivity(const std::array<T, D + 1>& /*u*/) const {
    return T(0.05);
  }
};

}  // namespace rankine
