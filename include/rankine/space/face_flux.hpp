#pragma once

// Internal: an equation's numerical fluxes, on packs of faces.

#include "rankine/space/packs.hpp"

namespace rankine {

enum class FluxKind { rusanov, lax_friedrichs, hll, hllc, hllc_hll, roe };

struct FluxSettings {
  FluxKind kind = FluxKind::rusanov;
  double global_speed = 0;  ///< of the Lax-Friedrichs flux
  double least_mach = 1;    ///< under 1, HLLC scales its damping with the Mach number down to this
  bool smears_shocks = false;  ///< hllc-hll takes Rusanov's flux in place of HLL

  bool is_hllc() const { return kind == FluxKind::hllc || kind == FluxKind::hllc_hll; }
  /// Whether the flux reads FacePoints::shock.
  bool senses_shocks() const { return kind == FluxKind::hllc_hll; }
};

/// One point on each face of some packs of faces, which lie side by side.
struct FacePoints {
  int packs = 1;
  PackSource left, right;
  int axis = -1;  ///< of the normal, if `normals` are null
  Normals normals{};
  const double* normal_velocity = nullptr;  ///< of `equation.velocity`; null without it
  const double* shock = nullptr;            ///< 0 to 1; null for 0

  /// The one pack that begins at face i.
  FacePoints pack_at(std::ptrdiff_t i) const {
    FacePoints pack = *this;
    pack.packs = 1;
    for (const double** row :
         {&pack.left.data, &pack.right.data, &pack.normals[0], &pack.normals[1], &pack.normals[2],
          &pack.normal_velocity, &pack.shock})
      if (*row != nullptr) *row += i;
    return pack;
  }
};

class FaceFlux {
 public:
  virtual ~FaceFlux() = default;

  /// The fluxes that the equation has, its default first.
  virtual std::vector<FluxKind> kinds() const = 0;

  /// A mixture writes one more component, the flux of volume.
  virtual void flux(const FluxSettings& settings, const FacePoints& points,
                    const PackTarget& fluxes) const = 0;
  /// Its derivatives at one pack of points, as [left component, right component, shock][component].
  virtual void derivatives(const FluxSettings& settings, const FacePoints& point,
                           Pack* slopes) const = 0;

  /// How strong a shock lies among the states at `from` + offsets, 0 to 1. Works on the pack at
  /// each of `starts`, and writes to that place in `out`.
  virtual void shock(const FluxSettings& settings, const PackSource& from,
                     std::span<const std::ptrdiff_t> offsets, std::span<const int> starts,
                     double* out) const = 0;
  /// Its derivatives by those states, as [item][component].
  virtual void shock_derivatives(const FluxSettings& settings, const PackSource& from,
                                 std::span<const std::ptrdiff_t> offsets, Pack* slopes) const = 0;
};

}  // namespace rankine
