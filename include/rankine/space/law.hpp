#pragma once

// Internal: the equation as the discretizations see it. They call these kernels on packs, and
// know no equation by type, so equations and schemes add up in the build and do not multiply.

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "rankine/equations/equation.hpp"
#include "rankine/math/pack.hpp"
#include "rankine/math/point.hpp"

namespace rankine {

inline constexpr int max_components = 8;
using Components = std::array<double, max_components>;
using PackComponents = std::array<Pack, max_components>;

/// Packs in memory: component v of item j starts at data[v * component_stride + j * item_stride].
/// Kernels take it by reference and copy it. By value, GCC copies it in wider pieces than it has
/// just written, and the CPU then waits for all earlier work to end.
template <class Double>
struct StridedPacks {
  Double* data;
  std::ptrdiff_t component_stride;
  std::ptrdiff_t item_stride = lanes;

  Double* at(int component, int item = 0) const {
    return data + component * component_stride + item * item_stride;
  }
  operator StridedPacks<const double>() const {  // NOLINT: as a pointer converts
    return {data, component_stride, item_stride};
  }
};
using PackSource = StridedPacks<const double>;
using PackTarget = StridedPacks<double>;

/// A contiguous [component][item] array of packs.
inline PackTarget by_component(Pack* packs, int items) {
  return {doubles(packs), std::ptrdiff_t{items} * lanes};
}
inline PackSource by_component(const Pack* packs, int items) {
  return {doubles(packs), std::ptrdiff_t{items} * lanes};
}

/// A unit normal: a coordinate axis where `axis` >= 0, which needs no rotation.
struct Direction {
  int axis = -1;
  std::array<Pack, 3> normal;

  static Direction of(const Point& n) { return {-1, {Pack(n[0]), Pack(n[1]), Pack(n[2])}}; }
  static Direction along(int axis) {
    Direction result{axis, {Pack(0.0), Pack(0.0), Pack(0.0)}};
    result.normal[axis] = Pack(1.0);
    return result;
  }
};

/// The variables in which a pack of cells is reconstructed.
struct CellBasis {
  PackComponents mean;  ///< set by the caller
  Direction direction;  ///< set by the caller
  PackComponents unit;  ///< 1 / U^2 for each field, U being the size of its jumps
  std::array<Pack, 32> waves;
};

enum class FluxKind { rusanov, lax_friedrichs, hll, hllc, hllc_hll, roe };

/// The components of unit normals, each in a row. They are null beyond the mesh's dimension, and
/// all null for normals along an axis.
using Normals = std::array<const double*, 3>;

/// One point on each face of some packs of faces, which lie side by side.
struct FacePoints {
  int packs;
  PackSource left, right;
  int axis;
  Normals normals;
  const double* drift;  ///< null without a velocity field
  const double* shock;  ///< 0 to 1; null for 0
};

// In box_rows.hpp.
class BoxReconstruction;
class UpwindReconstruction;
struct CellRow;
struct SplitRow;

/// What Law::survey finds in a pack of cells.
struct CellSurvey {
  PackComponents primitive;
  Mask admissible;
};

struct LawSettings {
  FluxKind flux = FluxKind::rusanov;
  bool characteristic = true;
  bool positivity = true;
  /// U of each component; with `relative`, characteristic fields take unit[0] times the local
  /// first component.
  Components unit{1, 1, 1, 1, 1, 1, 1, 1};
  bool relative = false;
  double global_speed = 0;  ///< of the Lax-Friedrichs flux
  /// Also keep safe the state inside the cell that balances each face value. With that, a step at
  /// CFL 1/6 cannot fail (Zhang and Shu 2010).
  bool cautious = false;
};

class Law {
 public:
  virtual ~Law() = default;

  int size = 0;         ///< components of the state
  int vector_size = 0;  ///< of its vector, which starts at component 1; 0 if it has none
  std::vector<Field> primitive_fields, conserved_fields;
  std::vector<FluxKind> fluxes;  ///< those it has, its default first
  bool bounded = false;          ///< a scalar with `scheme.bounds`
  LawSettings settings;

  /// Returns false for an equation that takes no bounds.
  virtual bool set_bounds(double lower, double upper) = 0;

  // One state at a time, for set-up and boundaries.
  virtual Components conserved(const Components& primitive) const = 0;
  virtual Components primitive(const Components& conserved) const = 0;
  virtual bool admissible(const Components& state) const = 0;
  /// The outgoing waves of `inner` with the incoming ones of `given`.
  virtual Components far_field(const Components& inner, const Components& given,
                               const Point& outward) const = 0;
  virtual bool has_incoming_wave(const Components& state, const Point& outward,
                                 double drift) const = 0;
  Components reflected(Components state, const Point& normal) const {
    double along = 0;
    for (int k = 0; k < vector_size; ++k) along += state[k + 1] * normal[k];
    for (int k = 0; k < vector_size; ++k) state[k + 1] -= 2 * along * normal[k];
    return state;
  }

  /// Completes `basis` from its mean and direction.
  virtual void find_waves(CellBasis& basis) const = 0;
  /// Writes, as [field][item], the fields of each change from `origin` to the state at `from` +
  /// offsets[item].
  virtual void decompose(const CellBasis& basis, const PackSource& from,
                         std::span<const std::ptrdiff_t> offsets, const PackComponents& origin,
                         Pack* fields) const = 0;
  /// Writes the mean plus each change in `fields` as a state, drawn toward the mean until all are
  /// safe. Returns the share of the changes that was kept.
  virtual Pack compose(const CellBasis& basis, const Pack* fields, int count,
                       const PackTarget& states) const = 0;
  /// The way back from decompose(), with no mean and no limit.
  virtual void compose_changes(const CellBasis& basis, const Pack* fields, int count,
                               const PackTarget& changes) const = 0;
  /// Decomposes, reconstructs and composes a row of a box.
  virtual void reconstruct(const CellRow& row, const BoxReconstruction& reconstruction) const = 0;

  /// How strong a shock lies among the states at `from` + offsets, 0 to 1. Works on the pack at
  /// each of `starts`, and writes to that place in `out`.
  virtual void shock(const PackSource& from, std::span<const std::ptrdiff_t> offsets,
                     std::span<const int> starts, double* out) const = 0;
  /// Its derivatives by those states, as [item][component].
  virtual void shock_derivatives(const PackSource& from, std::span<const std::ptrdiff_t> offsets,
                                 Pack* slopes) const = 0;
  /// The numerical flux at each point.
  virtual void flux(const FacePoints& points, const PackTarget& fluxes) const = 0;
  /// Derivatives of a flux at one pack of points, as [left component, right component,
  /// shock][component].
  virtual void flux_derivatives(FluxKind kind, const FacePoints& point, Pack* slopes) const = 0;

  /// Writes the state and its exact flux, in the frame of an axis, and then the wave speed. These
  /// 2 size + 1 components are row_pitch apart.
  virtual void point_flux(const PackSource& state, int axis, const double* drift, int packs,
                          double* out) const = 0;
  /// The finite-difference flux by Lax-Friedrichs splitting.
  virtual void split_flux(const SplitRow& row,
                          const UpwindReconstruction& reconstruction) const = 0;

  virtual CellSurvey survey(const PackComponents& state) const = 0;
  /// The wave speed that bounds the step, for each direction.
  virtual void step_speeds(const PackComponents& state, std::span<const Direction> directions,
                           const Pack* drifts, Pack* speeds) const = 0;
};

}  // namespace rankine
