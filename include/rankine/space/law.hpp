#pragma once

// Internal: the equation as the discretizations see it. They call these kernels a pack at a time
// and know no equation by type, so equations and schemes add up in the build and do not multiply.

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

/// The doubles from one component of a row's buffer to the next.
inline constexpr std::ptrdiff_t row_pitch = 536;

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

/// From a cell's stencil to the Gauss points of its two faces across an axis, for a pack of cells.
/// Stencils and points run along that axis fastest, then along the next ones, cyclically.
class BoxReconstruction {
 public:
  virtual ~BoxReconstruction() = default;

  /// `changes` is [field][(2 radius + 1)^D], less the cell's own average, and `values` is
  /// [field][point][lower face, upper face], likewise. `first` is the cell in lane 0.
  virtual void apply(int axis, const std::array<int, 3>& first, const Pack* changes,
                     const Pack* unit, int fields, Pack* values) const = 0;

  /// False if it keeps tables for fixed packs: those from the first cell of each row of a sweep.
  virtual bool starts_anywhere() const { return true; }
};

/// Packs of cells in a row of a box, to be reconstructed. Its arrays begin at the cell `first`.
struct CellRow {
  struct Axis {
    int number;
    std::span<const std::ptrdiff_t> stencil;  ///< as offsets in `means`
    Normals normals;
    double* states;  ///< on the faces across it: [point][component], row_pitch apart
    Mask* limited;   ///< for each pack
  };

  std::span<const Axis> axes;  ///< any one, or both of a uniform plane
  std::array<int, 3> first;
  std::span<const int> starts;  ///< of the packs
  PackSource means;
  int width, points;       ///< of a stencil, and on two faces
  Pack *changes, *values;  ///< room for the fields: of all axes, and of one

  std::array<int, 3> cell(int i) const { return {first[0] + i, first[1], first[2]}; }
};

/// A reconstruction along a uniform line, for finite differences.
class UpwindReconstruction {
 public:
  static constexpr int most_fields = 24;
  /// Data come in multiples of 2 U, in which Jiang and Shu's indicator needs no factor.
  static constexpr double unit = 4;

  explicit UpwindReconstruction(int stencil_radius) : radius(stencil_radius) {}
  virtual ~UpwindReconstruction() = default;

  const int radius;

  /// Each of `count` fields has two lines of 2 radius differences. A line gives the value at its
  /// middle cell's upper face, less that cell's. Writes the first line's less the second's.
  virtual void jumps(const Pack* steps, int count, Pack* values) const = 0;
};

/// A row of faces across an axis, and the 2 radius + 2 points along that axis about each.
struct SplitRow {
  static constexpr int most_points = 10;

  int axis, packs;
  std::array<const double*, most_points> points;  ///< from Law::point_flux
  const Mask* constant;                           ///< these lanes take the first-order flux
  double* out;                                    ///< its components are row_pitch apart
  Mask* limited;                                  ///< set by Law::split_flux
};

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
  /// All from find_waves() to compose(), for a row of a box.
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
