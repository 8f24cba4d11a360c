#pragma once

#include "rankine/equations/euler.hpp"

namespace rankine {

/// Noble and Abel's gas, p (1 / density - b) = R T with R = 1, which is no stiffened gas. Its
/// member `gamma` must not get it taken for an ideal one.
template <int D>
struct Covolume {
  static constexpr int size = D + 2, vector_size = D, energy = D + 1;
  template <class T>
  using State = std::array<T, size>;

  double gamma = 1.4, covolume = 0.2;

  static std::vector<Field> primitive_fields() { return Euler<D>::primitive_fields(); }
  static std::vector<Field> conserved_fields() { return Euler<D>::conserved_fields(); }

  template <class T>
  T room(const State<T>& u) const {
    return 1.0 - covolume * u[0];
  }
  template <class T>
  State<T> conserved(State<T> w) const {
    w[energy] = w[energy] * room(w);
    return Euler<D>{gamma}.conserved(w);
  }
  template <class T>
  State<T> primitive(const State<T>& u) const {
    State<T> w = Euler<D>{gamma}.primitive(u);
    w[energy] = pressure(u);
    return w;
  }
  template <class T>
  T pressure(const State<T>& u) const {
    return Euler<D>{gamma}.pressure(u) / room(u);
  }
  template <class T>
  T temperature(const State<T>& u) const {
    return pressure(u) * room(u) / u[0];
  }
  double specific_heat() const { return gamma / (gamma - 1); }
  template <class T>
  T sound_speed(const State<T>& u) const {
    return Euler<D>{gamma}.sound_speed(u) / room(u);
  }
  template <class T>
  State<T> flux(const State<T>& u, const Face<T>& /*face*/) const {
    State<T> f;
    for (int k = 0; k < size; ++k) f[k] = u[1] / u[0] * u[k];
    f[1] = f[1] + pressure(u);
    f[energy] = f[energy] + u[1] / u[0] * pressure(u);
    return f;
  }
  template <class T>
  Speeds<T> speeds(const State<T>& left, const State<T>& right, const Face<T>& /*face*/) const {
    T ul = left[1] / left[0], ur = right[1] / right[0];
    return {min(ul - sound_speed(left), ur - sound_speed(right)),
            max(ul + sound_speed(left), ur + sound_speed(right))};
  }
  template <class T>
  auto admissible(const State<T>& u) const {
    return Euler<D>{gamma}.admissible(u) & (room(u) > 0.0);
  }
  template <class T>
  auto safe(const State<T>& mean, const State<T>& u) const {
    return Euler<D>{gamma}.safe(mean, u);
  }
  template <class T>
  T safe_fraction(const State<T>& mean, const State<T>& u) const {
    return Euler<D>{gamma}.safe_fraction(mean, u);
  }
};

}  // namespace rankine
