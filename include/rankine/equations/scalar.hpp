#pragma once

#include <limits>

#include "rankine/equations/equation.hpp"

namespace rankine {

/// All of a scalar law but its flux and wave speeds.
struct ScalarLaw {
  static constexpr int size = 1;
  static constexpr int vector_size = 0;
  template <class T>
  using State = std::array<T, 1>;

  /// `scheme.bounds`
  double lower = -std::numeric_limits<double>::max();
  double upper = std::numeric_limits<double>::max();

  static std::vector<Field> primitive_fields() { return {{"u"}}; }
  static std::vector<Field> conserved_fields() { return {{"u"}}; }

  template <class T>
  State<T> conserved(const State<T>& u) const {
    return u;
  }
  template <class T>
  State<T> primitive(const State<T>& u) const {
    return u;
  }

  template <class T>
  auto admissible(const State<T>& u) const {
    const double rounding = 1e-13 * upper - 1e-13 * lower;
    const bool bounded = upper < std::numeric_limits<double>::max();
    return (u[0] >= (bounded ? lower - rounding : lower)) &
           (u[0] <= (bounded ? upper + rounding : upper));
  }

  template <class T>
  auto safe(const State<T>& /*mean*/, const State<T>& u) const {
    return (u[0] >= lower) & (u[0] <= upper);
  }

  template <class T>
  T safe_fraction(const State<T>& mean, const State<T>& u) const {
    T room = select(u[0] > mean[0], upper - mean[0], mean[0] - lower);
    return select(safe(mean, u), T(1.0), select(room > 0.0, room / abs(u[0] - mean[0]), T(0.0)));
  }
};

/// u_t + div(a u) = 0 for a given velocity field a.
struct Advection : ScalarLaw {
  template <class T>
  State<T> flux(const State<T>& u, const Face<T>& face) const {
    return {face.normal_velocity() * u[0]};
  }
  template <class T>
  Speeds<T> speeds(const State<T>& /*left*/, const State<T>& /*right*/, const Face<T>& face) const {
    return {face.normal_velocity(), face.normal_velocity()};
  }
};

/// The flux is u^2 / 2 in every direction.
struct Burgers : ScalarLaw {
  template <class T>
  State<T> flux(const State<T>& u, const Face<T>& face) const {
    return {0.5 * direction(face) * square(u[0])};
  }
  template <class T>
  Speeds<T> speeds(const State<T>& left, const State<T>& right, const Face<T>& face) const {
    T a = direction(face) * left[0], b = direction(face) * right[0];
    return {min(a, b), max(a, b)};
  }

 private:
  template <class T>
  static T direction(const Face<T>& face) {
    return face.normal[0] + face.normal[1] + face.normal[2];
  }
};

}  // namespace rankine
