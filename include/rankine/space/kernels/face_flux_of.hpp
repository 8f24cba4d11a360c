#pragma once

// Internal: FaceFlux for one equation.

#include <functional>

#include "rankine/math/dual.hpp"
#include "rankine/space/face_flux.hpp"
#include "rankine/space/kernels/states.hpp"

namespace rankine::kernels {

template <class E>
class FaceFluxOf final : public FaceFlux {
  static constexpr int n = E::size;
  using State = StateOf<E, Pack>;

 public:
  explicit FaceFluxOf(E equation) : equation_(std::move(equation)) {}

  std::vector<FluxKind> kinds() const override {
    std::vector<FluxKind> all;
    if (IsGas<E>) all.push_back(FluxKind::hllc_hll);
    for (const FluxKind kind : {FluxKind::rusanov, FluxKind::lax_friedrichs, FluxKind::hll})
      all.push_back(kind);
    if (IsGas<E> || n == 1) all.push_back(FluxKind::hllc);
    if (HasRoeAverage<E> || n == 1) all.push_back(FluxKind::roe);
    return all;
  }

  void flux(const FluxSettings& settings, const FacePoints& points,
            const PackTarget& out) const override {
    in_frames<E>(points.axis, points.normals, [&](auto frame_at) {
      const auto use = [&](auto riemann) { solve(riemann, frame_at, points, out); };
      if constexpr (IsMixture<E>)
        with_flux<Pack>(equation_.with_volume(), settings, use);
      else
        with_flux<Pack>(equation_, settings, use);
    });
  }

  void derivatives(const FluxSettings& settings, const FacePoints& point,
                   Pack* slopes) const override {
    using Number = Dual<Pack>;
    auto frame = oblique_frame<E>(point.normals, 0);
    Pack zero(0.0);
    Face<Number> face{{}, {load_if(point.normal_velocity, 0), zero}};
    for (int k = 0; k < 3; ++k) face.normal[k] = {frame.face(zero).normal[k], zero};
    std::array<State, 2> states{seen_in(frame, point.left), seen_in(frame, point.right)};
    for (int input = 0; input <= 2 * n; ++input) {
      State slope;
      slope.fill(zero);
      if (input < 2 * n || settings.senses_shocks()) {
        std::array<StateOf<E, Number>, 2> dual;
        for (int side = 0; side < 2; ++side) {
          for (int v = 0; v < n; ++v) slope[v] = Pack(input == side * n + v ? 1.0 : 0.0);
          State seed = frame.turned(slope);
          for (int v = 0; v < n; ++v) dual[side][v] = {states[side][v], seed[v]};
        }
        const Number shock{load_if(point.shock, 0), Pack(input == 2 * n ? 1.0 : 0.0)};
        if constexpr (!IsMixture<E>)  // which takes no implicit steps
          with_flux<Number>(equation_, settings, [&](const auto& riemann) {
            auto f = riemann(dual[0], dual[1], face, shock);
            for (int v = 0; v < n; ++v) slope[v] = f[v].slope;
          });
      }
      frame.write(slope, frame.columns(by_component(slopes + std::ptrdiff_t{input} * n, 1)));
    }
  }

  [[gnu::flatten]] void shock(const FluxSettings& settings, const PackSource& from,
                              std::span<const std::ptrdiff_t> offsets, std::span<const int> starts,
                              double* out) const override {
    const Columns<E, const double> states(from);
    with_usual<3>(static_cast<int>(offsets.size()), [&](auto count) {
      for (const int i : starts)
        store(out + i, shock_among<Pack>(settings, count, [&](std::size_t j) {
                return states.read(i + offsets[j]);
              }));
    });
  }

  void shock_derivatives(const FluxSettings& settings, const PackSource& from,
                         std::span<const std::ptrdiff_t> offsets, Pack* slopes) const override {
    for (std::size_t input = 0; input < offsets.size() * n; ++input)
      slopes[input] =
          shock_among<Dual<Pack>>(settings, offsets.size(), [&](std::size_t j) {
            StateOf<E, Dual<Pack>> u;
            for (int v = 0; v < n; ++v)
              u[v] = {load(from.at(v) + offsets[j]), Pack(j * n + v == input ? 1.0 : 0.0)};
            return u;
          }).slope;
  }

 private:
  /// Each kind of flux gets a loop of its own. Its arguments are copies, which no store can alias.
  template <class Riemann, class Frames>
  [[gnu::flatten, gnu::noinline]] static void solve(Riemann riemann, Frames frame_at,
                                                    const FacePoints& points,
                                                    const PackTarget& out) {
    const std::ptrdiff_t end = std::ptrdiff_t{points.packs} * lanes;
    const double *normal_velocity = points.normal_velocity, *shock = points.shock;
    const auto left = frame_at(0).columns(points.left), right = frame_at(0).columns(points.right);
    const auto target = frame_at(0).columns(out);
    for (std::ptrdiff_t i = 0; i < end; i += lanes) {
      auto frame = frame_at(i);
      const auto between = [&](const auto& as_solved) RANKINE_INLINED {
        return riemann(as_solved(frame.read(left, i)), as_solved(frame.read(right, i)),
                       frame.face(load_if(normal_velocity, i)), load_if(shock, i));
      };
      if constexpr (IsMixture<E>) {
        auto f = between(resized<n + 1, n>);
        frame.write(resized<n>(f), target, i);
        store(out.at(n) + i, f[n]);
      } else {
        frame.write(between(std::identity{}), target, i);
      }
    }
  }

  /// Cut short, or filled with ones.
  template <std::size_t To, std::size_t From>
  static std::array<Pack, To> resized(const std::array<Pack, From>& from) {
    std::array<Pack, To> to;
    RANKINE_UNROLL
    for (std::size_t v = 0; v < To; ++v) to[v] = v < From ? from[v % From] : Pack(1.0);
    return to;
  }

  template <class T, class StateAt>
  T shock_among([[maybe_unused]] const FluxSettings& settings, [[maybe_unused]] std::size_t count,
                [[maybe_unused]] const StateAt& state) const {
    if constexpr (IsGas<E>)
      if (settings.senses_shocks() && count > 1) {
        T least = equation_.pressure(state(0)), greatest = least;
        for (std::size_t j = 1; j < count; ++j) {
          T p = equation_.pressure(state(j));
          least = min(least, p);
          greatest = max(greatest, p);
        }
        // A jump is weak beside a liquid's stiffness.
        if constexpr (requires { equation_.tensile_limit(state(0)); }) {
          T limit = equation_.tensile_limit(state(0));
          for (std::size_t j = 1; j < count; ++j)
            limit = max(limit, equation_.tensile_limit(state(j)));
          return shock_strength(least + limit, greatest + limit);
        }
        return shock_strength(least, greatest);
      }
    return T(0.0);
  }

  /// Calls use(riemann) with the flux that the settings name, as riemann(left, right, face, shock).
  template <class T, class Solved, class Use>
  static void with_flux(const Solved& equation, const FluxSettings& settings, const Use& use) {
    using S = const StateOf<Solved, T>&;
    using F = const Face<T>&;
    const Solved e = equation;  // NOLINT(performance-unnecessary-copy-initialization)
    const FluxKind kind = settings.kind;
    const double global_speed = settings.global_speed;
    if (kind == FluxKind::rusanov)
      return use([=](S l, S r, F face, const T&) { return rusanov(e, l, r, face); });
    if (kind == FluxKind::lax_friedrichs)
      return use([=](S l, S r, F face, const T&) {
        return lax_friedrichs(e, l, r, face, T(global_speed));
      });
    if constexpr (IsGas<E>) {
      const double least_mach = settings.least_mach;
      const bool smears = settings.smears_shocks;
      if (settings.is_hllc() && least_mach == 1 && !smears) [[likely]]
        return use(
            [=](S l, S r, F face, const T& shock) { return hllc_hll(e, l, r, face, shock); });
      if constexpr (!IsMixture<E>)  // which has no steady runs
        if (settings.is_hllc())
          return use([=](S l, S r, F face, const T& shock) {
            return hllc_hll(e, l, r, face, shock, least_mach, smears);
          });
    }
    if constexpr (HasRoeAverage<E>)
      if (kind == FluxKind::roe)
        return use([=](S l, S r, F face, const T&) { return roe(e, l, r, face); });
    // With one wave, HLLC and Roe's flux with an entropy fix are HLL.
    use([=](S l, S r, F face, const T&) { return hll(e, l, r, face); });
  }

  E equation_;
};

}  // namespace rankine::kernels
