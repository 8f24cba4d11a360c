#pragma once

// Internal: the kernels of Law for one equation.

#include <new>

#include "rankine/math/dual.hpp"
#include "rankine/riemann/fluxes.hpp"
#include "rankine/space/frames.hpp"

namespace rankine {

template <class E>
class LawOf final : public Law {
  static constexpr int n = E::size;
  static constexpr int batch = UpwindReconstruction::most_fields / n;  ///< packs, in split_flux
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
      ObliqueFrame<E> frame(Direction::of(outward));
      auto waves = equation_.waves(frame.read(view(packed)));
      State w = waves.amplitudes(frame.read(view(change)));
      for (int k = 0; k < n; ++k) w[k] = select(waves.speed(k) < 0.0, w[k], Pack(0.0));
      frame.write(waves.change(w), by_component(change.data(), 1));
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
    u = ObliqueFrame<E>(direction).read(view(u));
    return any(equation_.speeds(u, u, Face<Pack>{direction.normal, Pack(drift)}).slowest < 0.0);
  }

  [[gnu::flatten]] void find_waves(CellBasis& basis) const override {
    if constexpr (has_waves)
      if (settings.characteristic) {
        std::fill_n(basis.unit.begin(), n, wave_unit(basis.mean[0]));
        return in_frame<E>(basis.direction, [&](const auto& frame) {
          using Waves = decltype(equation_.waves(State{}));
          static_assert(sizeof(Waves) <= sizeof(basis.waves));
          new (basis.waves.data()) Waves(equation_.waves(frame.read(view(basis.mean))));
        });
      }
    for (int v = 0; v < n; ++v) basis.unit[v] = Pack(1 / square(settings.unit[v]));
  }

  [[gnu::flatten]] void decompose(const CellBasis& basis, const PackSource& source,
                                  std::span<const std::ptrdiff_t> offsets,
                                  const PackComponents& origin, Pack* fields) const override {
    const PackSource from = source;
    with_waves(basis, [&](const auto& frame, const auto& waves) {
      State zero = frame.read(view(origin));
      const int count = static_cast<int>(offsets.size());
      for (int j = 0; j < count; ++j)
        unrotated().write(waves.amplitudes(minus(frame.read(from, offsets[j]), zero)),
                          by_component(fields, count), j);
    });
  }

  [[gnu::flatten]] void compose_changes(const CellBasis& basis, const Pack* fields, int count,
                                        const PackTarget& changes) const override {
    with_waves(basis, [&](const auto& frame, const auto& waves) {
      for (int j = 0; j < count; ++j) frame.write(waves.change(item(fields, count, j)), changes, j);
    });
  }

  [[gnu::flatten]] Pack compose(const CellBasis& basis, const Pack* fields, int count,
                                const PackTarget& target) const override {
    const E equation = equation_;
    const PackTarget states = target;
    Pack kept(1.0);
    const bool cautious = settings.cautious || bounded;
    with_waves(basis, [&](const auto& frame, const auto& waves) {
      State mean = frame.read(view(basis.mean));
      const auto at = [&](int j, const Pack& share) {
        return moved(mean, share, waves.change(item(fields, count, j)));
      };
      Mask safe(true);
      for (int j = 0; j < count; ++j) {
        State u = at(j, Pack(1.0));
        frame.write(u, states, j);
        safe = safe & equation.safe(mean, u);
      }
      if (!settings.positivity || (all(safe) && !cautious)) return;
      for (int j = 0; j < count; ++j) {
        kept = min(kept, safe_share(mean, at(j, Pack(1.0))));
        if (cautious) kept = min(kept, safe_share(mean, at(j, Pack(-0.5))));
      }
      for (int j = 0; j < count; ++j) frame.write(at(j, kept), states, j);
    });
    return kept;
  }

  [[gnu::flatten]] Pack shock(const PackSource& from,
                              std::span<const std::ptrdiff_t> offsets) const override {
    return shock_among<Pack>(offsets.size(),
                             [&](std::size_t j) { return unrotated().read(from, offsets[j]); });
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

  [[gnu::flatten]] void flux(const FacePoints& points, Pack* out) const override {
    const PackSource lefts = points.left, rights = points.right;
    const int count = points.count;
    in_frame<E>(points.direction, [&](const auto& frame) {
      with_flux<Pack>(settings.flux, [&](const auto& riemann) {
        for (int q = 0; q < count; ++q) {
          Face<Pack> face{points.direction.normal, drift_at(points, q)};
          State left = frame.read(lefts, q * lefts.item_stride);
          State right = frame.read(rights, q * rights.item_stride);
          frame.write(riemann(left, right, face, points.shock), by_component(out, count), q);
        }
      });
    });
  }

  void flux_derivatives(FluxKind kind, const FacePoints& point, Pack* slopes) const override {
    using Number = Dual<Pack>;
    ObliqueFrame<E> frame(point.direction);
    Pack zero(0.0);
    Face<Number> face{{}, {drift_at(point, 0), zero}};
    for (int k = 0; k < 3; ++k) face.normal[k] = {point.direction.normal[k], zero};
    std::array<State, 2> states{frame.read(point.left), frame.read(point.right)};
    for (int input = 0; input <= 2 * n; ++input) {
      State slope;
      slope.fill(zero);
      if (input < 2 * n || kind == FluxKind::hllc_hll) {
        std::array<StateOf<E, Number>, 2> dual;
        for (int side = 0; side < 2; ++side) {
          for (int v = 0; v < n; ++v) slope[v] = Pack(input == side * n + v ? 1.0 : 0.0);
          State seed = frame.read(view(slope));
          for (int v = 0; v < n; ++v) dual[side][v] = {states[side][v], seed[v]};
        }
        const Number shock{point.shock, Pack(input == 2 * n ? 1.0 : 0.0)};
        with_flux<Number>(kind, [&](const auto& riemann) {
          auto f = riemann(dual[0], dual[1], face, shock);
          for (int v = 0; v < n; ++v) slope[v] = f[v].slope;
        });
      }
      frame.write(slope, by_component(slopes + std::ptrdiff_t{input} * n, 1));
    }
  }

  [[gnu::flatten]] void point_flux(const PackSource& source, int axis, const double* drift,
                                   int packs, double* out) const override {
    const E equation = equation_;
    const PackSource state = source;
    const Direction direction = Direction::along(axis);
    AlignedFrame<E> frame(direction);
    for (std::ptrdiff_t at = 0; at < std::ptrdiff_t{packs} * lanes; at += lanes) {
      Face<Pack> face{direction.normal, drift != nullptr ? load(drift + at) : Pack(0.0)};
      State u = frame.read(state, at);
      store(out + at + n * SplitRow::pitch, step_speed(equation, u, face));
      unrotated().write(equation.flux(u, face), {out + at, SplitRow::pitch});
    }
  }

  void split_flux(const SplitRow& row, const UpwindReconstruction& reconstruction) const override;

  [[gnu::flatten]] CellSurvey survey(const PackComponents& state) const override {
    State u = unrotated().read(view(state));
    CellSurvey result;
    unrotated().write(equation_.primitive(u), by_component(result.primitive.data(), 1));
    result.admissible = equation_.admissible(u);
    return result;
  }

  [[gnu::flatten]] void step_speeds(const PackComponents& state,
                                    std::span<const Direction> directions, const Pack* drifts,
                                    Pack* speeds) const override {
    for (std::size_t k = 0; k < directions.size(); ++k)
      speeds[k] = in_frame<E>(directions[k], [&](const auto& frame) {
        return step_speed(equation_, frame.read(view(state)), {directions[k].normal, drifts[k]});
      });
  }

 private:
  template <int Size, class Array>
  static std::array<double, Size> resized(const Array& from) {
    std::array<double, Size> to{};
    std::copy_n(from.begin(), n, to.begin());
    return to;
  }
  template <std::size_t Size>
  static PackSource view(const std::array<Pack, Size>& packs) {
    return {doubles(packs.data()), lanes};
  }
  static AlignedFrame<E> unrotated() { return AlignedFrame<E>(Direction::along(0)); }
  static Pack drift_at(const FacePoints& points, int q) {
    return points.drift.data != nullptr ? load(points.drift.at(0, q)) : Pack(0.0);
  }
  static State minus(State a, const State& b) {
    RANKINE_UNROLL
    for (int v = 0; v < n; ++v) a[v] -= b[v];
    return a;
  }
  static State moved(State u, const Pack& share, const State& change) {
    RANKINE_UNROLL
    for (int v = 0; v < n; ++v) u[v] = madd(share, change[v], u[v]);
    return u;
  }

  Pack wave_unit(const Pack& first_component) const {
    return settings.relative ? 1.0 / square(settings.unit[0] * first_component)
                             : Pack(1 / square(settings.unit[0]));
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

  static State item(const Pack* fields, int count, int j) {
    State w;
    RANKINE_UNROLL
    for (int v = 0; v < n; ++v) w[v] = fields[v * count + j];
    return w;
  }

  /// The fields are the conserved components themselves.
  struct NoWaves {
    static State amplitudes(const State& change) { return change; }
    static State change(const State& amplitudes) { return amplitudes; }
  };

  /// Calls use(frame, waves) with what find_waves() found.
  template <class Use>
  void with_waves(const CellBasis& basis, const Use& use) const {
    if constexpr (has_waves)
      if (settings.characteristic) {
        using Waves = decltype(equation_.waves(State{}));
        Waves waves = *std::launder(reinterpret_cast<const Waves*>(basis.waves.data()));
        return in_frame<E>(basis.direction, [&](const auto& frame) { use(frame, waves); });
      }
    use(unrotated(), NoWaves{});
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

#include "rankine/space/split_flux.hpp"
