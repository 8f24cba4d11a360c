#pragma once

// Internal: the kernels of Law for one equation.

#include <new>

#include "rankine/math/dual.hpp"
#include "rankine/math/tensor.hpp"
#include "rankine/riemann/fluxes.hpp"
#include "rankine/space/box_rows.hpp"
#include "rankine/space/frames.hpp"
#include "rankine/space/variables.hpp"

namespace rankine {

template <class E>
class LawOf final : public Law {
  static constexpr int n = E::size;
  using State = StateOf<E, Pack>;
  static constexpr bool has_waves = requires(E e, State u) { e.waves(u); };
  static constexpr bool has_roe = requires(E e, State u) { e.roe_average(u, u); };
  static constexpr bool is_gas = requires { E::energy; };
  static_assert(n <= max_components);

 public:
  explicit LawOf(E equation) : equation_(std::move(equation)) {
    size = n;
    vector_size = E::vector_size;
    primitive_fields = E::primitive_fields();
    conserved_fields = E::conserved_fields();
    if (is_gas) fluxes.push_back(FluxKind::hllc_hll);
    fluxes.insert(fluxes.end(), {FluxKind::rusanov, FluxKind::lax_friedrichs, FluxKind::hll});
    if (is_gas || n == 1) fluxes.push_back(FluxKind::hllc);
    if (has_roe || n == 1) fluxes.push_back(FluxKind::roe);
  }

  bool set_bounds([[maybe_unused]] double lower, [[maybe_unused]] double upper) override {
    if constexpr (requires { equation_.lower; }) {
      equation_.lower = lower;
      equation_.upper = upper;
      bounded = true;
    }
    return bounded;
  }

  Components conserved(const Components& w) const override {
    return resized<max_components>(equation_.conserved(resized<n>(w)));
  }
  Components primitive(const Components& u) const override {
    return resized<max_components>(equation_.primitive(resized<n>(u)));
  }
  bool admissible(const Components& u) const override {
    return equation_.admissible(resized<n>(u)) != 0;
  }

  Components far_field(const Components& inner, const Components& given,
                       const Point& outward) const override {
    if constexpr (has_waves) {
      State packed, change;
      for (int v = 0; v < n; ++v) {
        packed[v] = Pack(inner[v]);
        change[v] = Pack(given[v] - inner[v]);
      }
      ObliqueFrame<E> frame(Direction::of(outward).normal);
      auto waves = equation_.waves(frame.turned(packed));
      State w = waves.amplitudes(frame.turned(change));
      for (int k = 0; k < n; ++k) w[k] = select(waves.speed(k) < 0.0, w[k], Pack(0.0));
      frame.write(waves.change(w), frame.columns(by_component(change.data(), 1)));
      Components outer = inner;
      for (int v = 0; v < n; ++v) outer[v] += change[v].get(0);
      if (admissible(outer)) return outer;
    }
    return given;  // The flux picks the upwind side.
  }

  bool has_incoming_wave(const Components& state, const Point& outward,
                         double drift) const override {
    State u;
    for (int v = 0; v < n; ++v) u[v] = Pack(state[v]);
    const Direction direction = Direction::of(outward);
    u = ObliqueFrame<E>(direction.normal).turned(u);
    return any(equation_.speeds(u, u, Face<Pack>{direction.normal, Pack(drift)}).slowest < 0.0);
  }

  [[gnu::flatten]] void find_waves(CellBasis& basis) const override {
    with_frame(basis.direction,
               [&]<class Variables>(const Variables& variables, const auto& frame) {
                 static_assert(sizeof(typename Variables::Waves) <= sizeof(basis.waves));
                 State mean = seen_in(frame, view(basis.mean));
                 new (basis.waves.data()) typename Variables::Waves(variables.waves(mean));
                 for (int v = 0; v < n; ++v)
                   basis.unit[v] = square(variables.inverse_size(mean, v));
               });
  }

  [[gnu::flatten]] void decompose(const CellBasis& basis, const PackSource& from,
                                  std::span<const std::ptrdiff_t> offsets,
                                  const PackComponents& origin, Pack* fields) const override {
    with_waves(basis, [&](const auto& frame, const auto& waves) {
      decompose_by(frame, waves, frame.columns(view(origin)).read(), frame.columns(from), offsets,
                   Columns<E, double>(by_component(fields, static_cast<int>(offsets.size()))));
    });
  }

  [[gnu::flatten]] void compose_changes(const CellBasis& basis, const Pack* fields, int count,
                                        const PackTarget& changes) const override {
    const Columns<E, const double> values(by_component(fields, count));
    with_waves(basis, [&](const auto& frame, const auto& waves) {
      for (std::ptrdiff_t j = 0; j < count; ++j)
        frame.write(waves.change(values.read(j * lanes)), frame.columns(changes),
                    j * changes.item_stride);
    });
  }

  [[gnu::flatten]] Pack compose(const CellBasis& basis, const Pack* fields, int count,
                                const PackTarget& states) const override {
    Pack kept;
    with_waves(basis, [&](const auto& frame, const auto& waves) {
      kept = compose_by(frame, waves, seen_in(frame, view(basis.mean)),
                        Columns<E, const double>(by_component(fields, count)), count,
                        frame.columns(states), states.item_stride);
    });
    return kept;
  }

  void reconstruct(const CellRow& row, const BoxReconstruction& reconstruction) const override;

  [[gnu::flatten]] void shock(const PackSource& from, std::span<const std::ptrdiff_t> offsets,
                              std::span<const int> starts, double* out) const override {
    const Columns<E, const double> states(from);
    with_usual<3>(static_cast<int>(offsets.size()), [&](auto count) {
      for (const int i : starts)
        store(out + i,
              shock_among<Pack>(count, [&](std::size_t j) { return states.read(i + offsets[j]); }));
    });
  }

  void shock_derivatives(const PackSource& from, std::span<const std::ptrdiff_t> offsets,
                         Pack* slopes) const override {
    for (std::size_t input = 0; input < offsets.size() * n; ++input)
      slopes[input] =
          shock_among<Dual<Pack>>(offsets.size(), [&](std::size_t j) {
            StateOf<E, Dual<Pack>> u;
            for (int v = 0; v < n; ++v)
              u[v] = {load(from.at(v) + offsets[j]), Pack(j * n + v == input ? 1.0 : 0.0)};
            return u;
          }).slope;
  }

  [[gnu::flatten]] void flux(const FacePoints& points, const PackTarget& out) const override {
    const std::ptrdiff_t end = std::ptrdiff_t{points.packs} * lanes;
    const double *drift = points.drift, *shock = points.shock;
    in_frames<E>(points.axis, points.normals, [&](auto frame_at) {
      const auto left = frame_at(0).columns(points.left), right = frame_at(0).columns(points.right);
      const auto target = frame_at(0).columns(out);
      with_flux<Pack>(settings.flux, [&](const auto& riemann) {
        for (std::ptrdiff_t i = 0; i < end; i += lanes) {
          auto frame = frame_at(i);
          frame.write(riemann(frame.read(left, i), frame.read(right, i),
                              frame.face(load_if(drift, i)), load_if(shock, i)),
                      target, i);
        }
      });
    });
  }

  void flux_derivatives(FluxKind kind, const FacePoints& point, Pack* slopes) const override {
    using Number = Dual<Pack>;
    auto frame = oblique_frame<E>(point.normals, 0);
    Pack zero(0.0);
    Face<Number> face{{}, {load_if(point.drift, 0), zero}};
    for (int k = 0; k < 3; ++k) face.normal[k] = {frame.face(zero).normal[k], zero};
    std::array<State, 2> states{seen_in(frame, point.left), seen_in(frame, point.right)};
    for (int input = 0; input <= 2 * n; ++input) {
      State slope;
      slope.fill(zero);
      if (input < 2 * n || kind == FluxKind::hllc_hll) {
        std::array<StateOf<E, Number>, 2> dual;
        for (int side = 0; side < 2; ++side) {
          for (int v = 0; v < n; ++v) slope[v] = Pack(input == side * n + v ? 1.0 : 0.0);
          State seed = frame.turned(slope);
          for (int v = 0; v < n; ++v) dual[side][v] = {states[side][v], seed[v]};
        }
        const Number shock{load_if(point.shock, 0), Pack(input == 2 * n ? 1.0 : 0.0)};
        with_flux<Number>(kind, [&](const auto& riemann) {
          auto f = riemann(dual[0], dual[1], face, shock);
          for (int v = 0; v < n; ++v) slope[v] = f[v].slope;
        });
      }
      frame.write(slope, frame.columns(by_component(slopes + std::ptrdiff_t{input} * n, 1)));
    }
  }

  [[gnu::flatten]] void point_flux(const PackSource& source, int axis, const double* drift,
                                   int packs, double* out) const override {
    const E equation = equation_;
    const AlignedFrame<E> frame{axis};
    const auto state = frame.columns(source);
    for (std::ptrdiff_t i = 0; i < std::ptrdiff_t{packs} * lanes; i += lanes) {
      Face<Pack> face = frame.face(load_if(drift, i));
      State u = state.read(i), f = equation.flux(u, face);
      RANKINE_UNROLL
      for (int v = 0; v < n; ++v) {
        store(out + i + v * row_pitch, u[v]);
        store(out + i + (n + v) * row_pitch, f[v]);
      }
      store(out + i + 2 * n * row_pitch, step_speed(equation, u, face));
    }
  }

  void split_flux(const SplitRow& row, const UpwindReconstruction& reconstruction) const override;

  [[gnu::flatten]] CellSurvey survey(const PackComponents& state) const override {
    State u = Columns<E, const double>(view(state)).read();
    CellSurvey result;
    Columns<E, double>(by_component(result.primitive.data(), 1)).write(equation_.primitive(u));
    result.admissible = equation_.admissible(u);
    return result;
  }

  [[gnu::flatten]] void step_speeds(const PackComponents& state,
                                    std::span<const Direction> directions, const Pack* drifts,
                                    Pack* speeds) const override {
    for (std::size_t k = 0; k < directions.size(); ++k)
      speeds[k] = in_frame<E>(directions[k], [&](const auto& frame) {
        return step_speed(equation_, seen_in(frame, view(state)), frame.face(drifts[k]));
      });
  }

 private:
  template <int Size, class Array>
  static std::array<double, Size> resized(const Array& from) {
    std::array<double, Size> to{};
    std::copy_n(from.begin(), n, to.begin());
    return to;
  }
  static PackSource view(const PackComponents& packs) { return by_component(packs.data(), 1); }
  static State plus(State a, const State& b) {
    RANKINE_UNROLL
    for (int v = 0; v < n; ++v) a[v] += b[v];
    return a;
  }
  /// Adding it saves loads: unlike a subtraction, an addition can read either term from memory.
  static State negated(State u) {
    for (Pack& component : u) component = -component;
    return u;
  }
  static State moved(State u, const Pack& share, const State& change) {
    RANKINE_UNROLL
    for (int v = 0; v < n; ++v) u[v] = madd(share, change[v], u[v]);
    return u;
  }

  template <class T, class StateAt>
  T shock_among(std::size_t count, const StateAt& state) const {
    if constexpr (is_gas)
      if (settings.flux == FluxKind::hllc_hll && count > 1) {
        T least = equation_.pressure(state(0)), greatest = least;
        for (std::size_t j = 1; j < count; ++j) {
          T p = equation_.pressure(state(j));
          least = min(least, p);
          greatest = max(greatest, p);
        }
        return shock_strength(least, greatest);
      }
    return T(0.0);
  }

  static Pack step_speed(const E& equation, const State& u, const Face<Pack>& face) {
    if constexpr (requires { equation.step_speed(u, face); })
      return equation.step_speed(u, face);
    else
      return equation.speeds(u, u, face).largest();
  }

  Pack safe_share(const State& mean, const State& u) const {
    return select(equation_.safe(mean, u), Pack(1.0), equation_.safe_fraction(mean, u));
  }

  template <class Variables, class MeanAt, class Use>
  void for_each_pack(const Variables& variables, const CellRow& row, const MeanAt& mean_at,
                     const Use& use) const;
  template <class Variables, class Frames>
  void reconstruct_across(Variables variables, Frames frame_at, const CellRow& row,
                          const CellRow::Axis& axis, const BoxReconstruction& reconstruction) const;
  template <class Variables>
  void reconstruct_plane(Variables variables, const CellRow& row,
                         const BoxReconstruction& reconstruction) const;
  template <class Variables, class Radius>
  void split_in(Variables variables, Radius radius, const SplitRow& row,
                const UpwindReconstruction& reconstruction) const;

  /// `origin` is in the order of `from`, and not yet turned.
  template <class Frame, class Waves>
  static void decompose_by(Frame frame, Waves waves, State origin, Columns<E, const double> from,
                           std::span<const std::ptrdiff_t> offsets, Columns<E, double> fields) {
    origin = negated(origin);
    std::ptrdiff_t place = 0;
    for (const std::ptrdiff_t offset : offsets) {
      fields.write(waves.amplitudes(frame.turned(plus(from.read(offset), origin))), place);
      place += lanes;
    }
  }

  template <class Frame, class Waves>
  Pack compose_by(Frame frame, Waves waves, State mean, Columns<E, const double> fields, int count,
                  Columns<E, double> states, std::ptrdiff_t stride) const {
    const E equation = equation_;
    const auto change = [&](std::ptrdiff_t j) { return waves.change(fields.read(j * lanes)); };
    Mask safe(true);
    for (std::ptrdiff_t j = 0; j < count; ++j) {
      State u = plus(mean, change(j));
      frame.write(u, states, j * stride);
      safe = safe & equation.safe(mean, u);
    }
    Pack kept(1.0);
    const bool cautious = settings.cautious || bounded;
    if (!settings.positivity || (all(safe) && !cautious)) [[likely]]
      return kept;
    for (int j = 0; j < count; ++j) {
      kept = min(kept, safe_share(mean, plus(mean, change(j))));
      if (cautious) kept = min(kept, safe_share(mean, moved(mean, Pack(-0.5), change(j))));
    }
    for (int j = 0; j < count; ++j) frame.write(moved(mean, kept, change(j)), states, j * stride);
    return kept;
  }

  /// Calls use(variables) with those that the settings name.
  template <class Use>
  void with_variables(const Use& use) const {
    if constexpr (has_waves)
      if (settings.characteristic) return use(WaveVariables<E>(equation_, settings));
    use(ConservedVariables<E>(settings));
  }

  /// Calls use(variables, frame). Conserved components are reconstructed as they lie.
  template <class Use>
  void with_frame(const Direction& direction, const Use& use) const {
    with_variables([&]<class Variables>(const Variables& variables) {
      if constexpr (Variables::directed)
        in_frame<E>(direction, [&](const auto& frame) { use(variables, frame); });
      else
        use(variables, AlignedFrame<E>{0});
    });
  }

  /// Calls use(frame, waves) with what find_waves() found.
  template <class Use>
  void with_waves(const CellBasis& basis, const Use& use) const {
    with_frame(basis.direction,
               [&]<class Variables>(const Variables& /*variables*/, const auto& frame) {
                 using Waves = typename Variables::Waves;
                 use(frame, *std::launder(reinterpret_cast<const Waves*>(basis.waves.data())));
               });
  }

  /// Calls use(riemann) with the flux of that kind as riemann(left, right, face, shock).
  template <class T, class Use>
  void with_flux(FluxKind kind, const Use& use) const {
    using S = const StateOf<E, T>&;
    using F = const Face<T>&;
    const E e = equation_;
    if (kind == FluxKind::rusanov)
      return use([&](S l, S r, F face, const T&) { return rusanov(e, l, r, face); });
    if (kind == FluxKind::lax_friedrichs)
      return use([&](S l, S r, F face, const T&) {
        return lax_friedrichs(e, l, r, face, T(settings.global_speed));
      });
    if constexpr (is_gas)
      if (kind == FluxKind::hllc || kind == FluxKind::hllc_hll)
        return use(
            [&](S l, S r, F face, const T& shock) { return hllc_hll(e, l, r, face, shock); });
    if constexpr (has_roe)
      if (kind == FluxKind::roe)
        return use([&](S l, S r, F face, const T&) { return roe(e, l, r, face); });
    // With one wave, HLLC and Roe's flux with an entropy fix are HLL.
    use([&](S l, S r, F face, const T&) { return hll(e, l, r, face); });
  }

  /// Loops work on a copy, which the compiler knows that no store can change.
  E equation_;
};

}  // namespace rankine

#include "rankine/space/cell_row.hpp"
#include "rankine/space/split_flux.hpp"
