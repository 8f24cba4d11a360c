#pragma once

// Internal: Physics for one equation.

#include <algorithm>

#include "rankine/space/kernels/states.hpp"
#include "rankine/space/physics.hpp"

namespace rankine::kernels {

template <class E>
class PhysicsOf final : public Physics {
  static constexpr int n = E::size;
  using State = StateOf<E, Pack>;

 public:
  PhysicsOf(E equation, bool bounded, StateLayout the_layout)
      : Physics(std::move(the_layout)), equation_(std::move(equation)), bounded_(bounded) {}

  bool bounded() const override { return bounded_; }
  Components conserved(const Components& w) const override {
    return padded(equation_.conserved(own(w)));
  }
  Components primitive(const Components& u) const override {
    return padded(equation_.primitive(own(u)));
  }
  bool admissible(const Components& u) const override { return equation_.admissible(own(u)) != 0; }

  Components far_field(const Components& inner, const Components& given,
                       const Point& outward) const override {
    if constexpr (HasWaves<E>) {
      State packed, far, change;
      for (int v = 0; v < n; ++v) {
        packed[v] = Pack(inner[v]);
        far[v] = Pack(given[v]);
        change[v] = Pack(given[v] - inner[v]);
      }
      ObliqueFrame<E> frame(Direction::of(outward).normal);
      auto waves = equation_.waves(frame.turned(packed));
      State w = waves.amplitudes(frame.turned(change));
      // A wave turns round somewhere between the two states. Its share fades over as wide a range
      // of speeds, or the flux would jump, and Newton's method with it.
      auto far_waves = equation_.waves(frame.turned(far));
      Pack range(0.0);
      for (int k = 0; k < n; ++k) range = max(range, abs(far_waves.speed(k) - waves.speed(k)));
      for (int k = 0; k < n; ++k) {
        const Pack speed = waves.speed(k);
        w[k] *=
            select(speed < 0.0, Pack(1.0), select(speed < range, 1.0 - speed / range, Pack(0.0)));
      }
      frame.write(waves.change(w), frame.columns(by_component(change.data(), 1)));
      Components outer = inner;
      for (int v = 0; v < n; ++v) outer[v] += change[v].get(0);
      return toward(given, outer);
    }
    return given;  // The flux picks the upwind side.
  }

  bool has_incoming_wave(const Components& state, const Point& outward,
                         double normal_velocity) const override {
    State u;
    for (int v = 0; v < n; ++v) u[v] = Pack(state[v]);
    const Direction direction = Direction::of(outward);
    u = ObliqueFrame<E>(direction.normal).turned(u);
    return any(equation_.speeds(u, u, Face<Pack>{direction.normal, Pack(normal_velocity)}).slowest <
               0.0);
  }

  [[gnu::flatten]] CellSurvey survey(const PackComponents& state) const override {
    State u = Columns<E, const double>(view(state)).read();
    CellSurvey result;
    Columns<E, double>(by_component(result.primitive.data(), 1)).write(equation_.primitive(u));
    result.admissible = equation_.admissible(u);
    return result;
  }

  [[gnu::flatten]] void step_speeds(const PackComponents& state,
                                    std::span<const Direction> directions,
                                    const double* normal_velocities, Pack* speeds) const override {
    for (std::ptrdiff_t k = 0; k < std::ssize(directions); ++k)
      speeds[k] = in_frame<E>(directions[k], [&](const auto& frame) {
        return step_speed(equation_, seen_in(frame, view(state)),
                          frame.face(load_if(normal_velocities, k * lanes)));
      });
  }

 private:
  static StateOf<E, double> own(const Components& from) {
    StateOf<E, double> to;
    std::copy_n(from.first(n).begin(), n, to.begin());
    return to;
  }
  static Components padded(const StateOf<E, double>& from) {
    Components to;
    std::copy_n(from.begin(), n, to.first(n).begin());
    return to;
  }

  E equation_;
  bool bounded_;
};

}  // namespace rankine::kernels
