#pragma once

#include "rankine/equations/euler.hpp"

namespace rankine {

/// A liquid as a stiffened gas. With the stiffness added to its pressure and taken from its energy,
/// it obeys the equations of an ideal gas.
template <int D>
struct StiffenedGas {
  using Ideal = Euler<D>;
  static constexpr int size = Ideal::size, vector_size = D, energy = Ideal::energy;
  template <class T>
  using State = std::array<T, size>;

  Ideal ideal;
  double stiffness;

  /// A liquid bears tension.
  static std::vector<Field> primitive_fields() {
    std::vector<Field> fields = Ideal::primitive_fields();
    fields.back().positive = false;
    return fields;
  }
  static std::vector<Field> conserved_fields() { return Ideal::conserved_fields(); }

  template <class T>
  State<T> conserved(const State<T>& w) const {
    return raised(ideal.conserved(raised(w)));
  }
  template <class T>
  State<T> primitive(const State<T>& u) const {
    return lowered(ideal.primitive(lowered(u)));
  }
  template <class T>
  T pressure(const State<T>& u) const {
    return ideal.pressure(lowered(u)) - stiffness;
  }
  template <class T>
  T tensile_limit(const State<T>& /*u*/) const {
    return T(stiffness);
  }
  template <class T>
  T sound_speed(const State<T>& u) const {
    return ideal.sound_speed(lowered(u));
  }
  template <class T>
  State<T> flux(const State<T>& u, const Face<T>& face) const {
    State<T> f = ideal.flux(lowered(u), face);
    f[1] = f[1] - stiffness;
    return f;
  }
  template <class T>
  Speeds<T> speeds(const State<T>& left, const State<T>& right, const Face<T>& face) const {
    return ideal.speeds(lowered(left), lowered(right), face);
  }
  template <class T>
  auto waves(const State<T>& u) const {
    return ideal.waves(lowered(u));
  }
  template <class T>
  State<T> roe_average(const State<T>& left, const State<T>& right) const {
    return raised(ideal.roe_average(lowered(left), lowered(right)));
  }
  template <class T>
  auto admissible(const State<T>& u) const {
    return ideal.admissible(lowered(u));
  }
  template <class T>
  auto safe(const State<T>& mean, const State<T>& u) const {
    return ideal.safe(lowered(mean), lowered(u));
  }
  template <class T>
  T safe_fraction(const State<T>& mean, const State<T>& u) const {
    return ideal.safe_fraction(lowered(mean), lowered(u));
  }

 private:
  template <class T>
  State<T> raised(State<T> u) const {
    u[energy] = u[energy] + stiffness;
    return u;
  }
  template <class T>
  State<T> lowered(State<T> u) const {
    u[energy] = u[energy] - stiffness;
    return u;
  }
};

}  // namespace rankine
