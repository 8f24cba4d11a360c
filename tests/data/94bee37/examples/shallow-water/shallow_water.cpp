// The shallow-water equations, for every mesh, scheme and integrator of Rankine.

#include <rankine/app.hpp>

using namespace rankine;

/// The state is the depth h and the discharge h u, whose first component runs along the normal.
template <int D>
struct ShallowWater {
  static constexpr int size = D + 1;
  static constexpr int vector_size = D;
  template <class T>
  using State = std::array<T, size>;

  double gravity;

  static std::vector<Field> primitive_fields() {
    return {{"depth", false, true}, {"velocity", true}};
  }
  static std::vector<Field> conserved_fields() {
    return {{"depth", false, true}, {"discharge", true}};
  }

  template <class T>
  State<T> conserved(State<T> w) const {
    for (int k = 1; k <= D; ++k) w[k] = w[k] * w[0];
    return w;
  }
  template <class T>
  State<T> primitive(State<T> u) const {
    for (int k = 1; k <= D; ++k) u[k] = u[k] / u[0];
    return u;
  }

  template <class T>
  State<T> flux(const State<T>& u, const Face<T>& /*face*/) const {
    State<T> f;
    for (int k = 0; k <= D; ++k) f[k] = u[k] * (u[1] / u[0]);
    f[1] = f[1] + 0.5 * gravity * square(u[0]);
    return f;
  }

  template <class T>
  Speeds<T> speeds(const State<T>& left, const State<T>& right, const Face<T>& /*face*/) const {
    T ul = left[1] / left[0], cl = sqrt(gravity * left[0]);
    T ur = right[1] / right[0], cr = sqrt(gravity * right[0]);
    return {min(ul - cl, ur - cr), max(ul + cl, ur + cr)};
  }

  template <class T>
  auto admissible(const State<T>& u) const {
    return (u[0] > 0.0) & (abs(u[1]) < HUGE_VAL);
  }
  /// A face keeps a twentieth of its cell's depth.
  template <class T>
  auto safe(const State<T>& mean, const State<T>& u) const {
    return u[0] >= 0.05 * mean[0];
  }
  template <class T>
  T safe_fraction(const State<T>& mean, const State<T>& u) const {
    return 0.95 * mean[0] / (mean[0] - u[0]);
  }
};

int main(int argc, char** argv) {
  add_equation("shallow-water", "a thin layer of water on a flat bed",
               {{"g", 9.81, "the acceleration of gravity", 0}},
               [](auto dimension, const Parameters& values) {
                 return ShallowWater<decltype(dimension)::value>{values.at("g")};
               });
  return rankine::main(argc, argv);
}
