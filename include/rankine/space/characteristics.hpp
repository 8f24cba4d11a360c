#pragma once

// Internal: the way from states to the fields that are reconstructed, and back, for a pack of
// cells. The fields are the amplitudes of the waves, or the conserved components themselves.

#include "rankine/space/packs.hpp"

namespace rankine {

struct ReconstructionSettings {
  bool characteristic = true;  ///< only for an equation with waves
  bool positivity = true;
  /// Also keep safe the state inside the cell that balances each face value. With that, a step at
  /// CFL 1/6 cannot fail (Zhang and Shu 2010).
  bool cautious = false;
  /// U of each component: `scheme.value_scale`, or with local scales the size of noise. With
  /// `relative`, the waves take value_scale[0] times the local density. That of a tracer is
  /// per mass.
  Components value_scale{1, 1, 1, 1, 1, 1, 1, 1};
  bool relative = false;
  /// Of each of the integrator's forward Euler steps, and the share of the speed of sound with
  /// which the flux may carry a fluid out of a cell at rest. They bound a mixture's face values.
  double courant = 1, sound_share = 1;
};

/// The variables in which a pack of cells is reconstructed.
struct CellBasis {
  PackComponents mean;         ///< set by the caller
  Direction direction;         ///< set by the caller
  PackComponents sigma_scale;  ///< 1 / U^2 of each field, which frees its indicator of units
  std::array<Pack, 32> waves;  ///< room for the equation's own type
};

class Characteristics {
 public:
  virtual ~Characteristics() = default;

  /// Whether the equation gives its eigenvectors.
  virtual bool has_waves() const = 0;

  /// A mixture alters the `changes` to its stencil's members beyond an interface, which are
  /// [component][member], before anything is fitted to them. Other equations do nothing.
  virtual void soften(const PackComponents& mean, int count, Pack* changes) const = 0;

  /// Completes `basis` from its mean and direction.
  virtual void find_waves(const ReconstructionSettings& settings, CellBasis& basis) const = 0;
  /// Writes, as [field][item], the fields of each change from `origin` to the state at `from` +
  /// offsets[item].
  virtual void decompose(const ReconstructionSettings& settings, const CellBasis& basis,
                         const PackSource& from, std::span<const std::ptrdiff_t> offsets,
                         const PackComponents& origin, Pack* fields) const = 0;
  /// Writes the mean plus each change in `fields` as a state, drawn toward the mean until all are
  /// safe. Returns the share of the changes that was kept.
  virtual Pack compose(const ReconstructionSettings& settings, const CellBasis& basis,
                       const Pack* fields, int count, const PackTarget& states) const = 0;
  /// The way back from decompose(), with no mean and no limit.
  virtual void compose_changes(const ReconstructionSettings& settings, const CellBasis& basis,
                               const Pack* fields, int count, const PackTarget& changes) const = 0;
};

}  // namespace rankine
