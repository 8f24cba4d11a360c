#pragma once

#include "space/terms/registry.hpp"
#include "space/terms/tracer_flux.hpp"

namespace rankine {

/// The flux of the conservation law itself, by the Riemann solver or the splitting of
/// `scheme.flux`.
class InviscidFlux final : public FluxTerm {
 public:
  static TermType<FluxTerm> type() {
    return {.keys = {},
            .read = [](KeyReader& /*equation*/,
                       const Problem& problem) -> std::shared_ptr<const FluxTerm> {
              return std::make_shared<InviscidFlux>(*problem.law);
            }};
  }

  explicit InviscidFlux(const Law& law) : law_(law), layout_(law.physics->layout) {}

  void flux(const SchemeSettings& settings, const FacePoints& points,
            const PackTarget& fluxes) const override {
    law_.face_flux->flux(settings.flux, points, fluxes);
    if (layout_.has_tracers()) carry_tracers(layout_, points, fluxes);
  }
  void split_flux(const SchemeSettings& settings, const SplitRow& row,
                  double* fluxes) const override {
    law_.box_kernels->split_flux(settings.reconstruction, settings.flux, row, fluxes);
  }
  void derivatives(const SchemeSettings& settings, const FacePoints& point,
                   Pack* slopes) const override {
    if (layout_.has_tracers()) return derivatives_with_tracers(law_, settings.flux, point, slopes);
    law_.face_flux->derivatives(settings.flux, point, slopes);
  }

  /// The Courant condition: the sum over the faces of speed * area / (2 volume).
  StepLimit step_limit(const PackComponents& state, const CellFaces& faces) const override {
    constexpr std::size_t at_once = 8;  // A polygon may have any number of faces.
    std::array<Pack, at_once> speeds;
    StepLimit limit{Pack(0.0), Pack(0.0)};
    for (std::size_t first = 0; first < faces.directions.size(); first += at_once) {
      const std::size_t count = std::min(at_once, faces.directions.size() - first);
      law_.physics->step_speeds(
          state, faces.directions.subspan(first, count),
          faces.normal_velocities != nullptr ? faces.normal_velocities + first * lanes : nullptr,
          speeds.data());
      for (std::size_t f = 0; f < count; ++f) {
        limit.rate += faces.weights[first + f] * speeds[f];
        limit.speed = select(speeds[f] > limit.speed, speeds[f], limit.speed);
      }
    }
    return limit;
  }

  /// With no swirl that is the pressure, which is the flux across any direction that has no flow.
  Pack hoop_stress(const SchemeSettings& /*settings*/, const RingPoint& point) const override {
    const Pack x = load(point.state.at(1)), y = load(point.state.at(2)),
               length = sqrt(x * x + y * y);
    const Mask moves = length > 1e-100;
    const std::array across{select(moves, -y / length, Pack(0.0)),
                            select(moves, x / length, Pack(1.0))};
    PackComponents flux;
    law_.face_flux->flux({.kind = FluxKind::lax_friedrichs},
                         {.left = point.state,
                          .right = point.state,
                          .normals = {doubles(&across[0]), doubles(&across[1])}},
                         by_component(flux.data(), 1));
    return across[0] * flux[1] + across[1] * flux[2];
  }

 private:
  const Law& law_;
  const StateLayout& layout_;
};

}  // namespace rankine
