#pragma once

#include "math/formula.hpp"
#include "math/transpose.hpp"
#include "rankine/space/packs.hpp"

namespace rankine {

/// Points in a pack of cells.
struct TermPoints {
  double t;
  int components;
  std::span<const std::array<Pack, 4>> places;  ///< the coordinates, and then the weight
  const PackComponents* states;                 ///< at each; null if no term reads them
};

/// A term s(x, t, u) of the equation that takes no derivative. It gives its value at a point;
/// CellTerms averages it over each cell, and differentiates it for Jacobians.
class CellTerm {
 public:
  virtual ~CellTerm() = default;

  /// A term that reads neither is averaged only once, and one that reads no state is given none.
  bool reads_time = false, reads_state = false;

  Formula formula;  ///< the user's, if it has one; a failed step looks there for a value that is
                    ///< missing

  /// By the time itself, or by the integrals that its formula reads.
  bool varies_in_time() const { return reads_time || formula.uses_parameters; }

  /// A term that is linear in the state, the same everywhere and always, may list its matrix. Its
  /// mean is then its value at the cell's mean, which is exact and costs next to nothing.
  struct Entry {
    int row, column;
    double factor;
  };
  std::vector<Entry> matrix;

  /// The rate of change of each conserved component.
  virtual Components at(const Point& x, double t, const Components& state) const = 0;
  /// Adds that to the rates at many points. A term may do so faster than lane by lane.
  virtual void add_at(const TermPoints& points, PackComponents* rates) const {
    for (std::size_t q = 0; q < points.places.size(); ++q)
      for (int lane = 0; lane < lanes; ++lane) {
        Components state;
        for (int v = 0; v < points.components && reads_state; ++v)
          state[v] = lane_of(points.states[q][v], lane);
        const auto along = [&](int k) { return lane_of(points.places[q][k], lane); };
        const Components rate = at({along(0), along(1), along(2)}, points.t, state);
        for (int v = 0; v < points.components; ++v) lane_of(rates[q][v], lane) += rate[v];
      }
  }

  /// A term that does not know its own step_rate() lists the components whose rates may depend on
  /// the state. The step then resolves the eigenvalues, which differences find.
  std::vector<int> reacting;
  /// One over the longest explicit step that the term allows a pack of cells.
  virtual Pack step_rate(const PackComponents& /*state*/) const { return Pack(0.0); }
};

}  // namespace rankine
