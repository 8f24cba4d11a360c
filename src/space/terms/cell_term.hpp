#pragma once

#include "math/formula.hpp"
#include "rankine/space/packs.hpp"

namespace rankine {

/// A term s(x, t, u) of the equation that takes no derivative. It gives its value at a point;
/// CellTerms averages it over each cell, and differentiates it for Jacobians.
class CellTerm {
 public:
  virtual ~CellTerm() = default;

  /// A term that reads neither is averaged only once, and one that reads no state is given none.
  bool reads_time = false, reads_state = false;

  Formula formula;  ///< the user's, if it has one; a failed step looks there for a value that is
                    ///< missing

  /// A term that is linear in the state, the same everywhere and always, may list its matrix. Its
  /// mean is then its value at the cell's mean, which is exact and costs next to nothing.
  struct Entry {
    int row, column;
    double factor;
  };
  std::vector<Entry> matrix;

  /// The rate of change of each conserved component.
  virtual Components at(const Point& x, double t, const Components& state) const = 0;
  /// One over the longest explicit step that the term allows a pack of cells.
  virtual Pack step_rate(const PackComponents& /*state*/) const { return Pack(0.0); }
};

}  // namespace rankine
