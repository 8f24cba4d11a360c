#pragma once

#include <petscvec.h>

#include "space/discretization.hpp"

namespace rankine {

/// A closed domain has a steady state for each mass, and for each energy unless a wall sets the
/// temperature. Local steps conserve neither, so those of the start are restored after each. Every
/// method is collective.
class ClosedDomain {
 public:
  /// It does nothing for an open one. Throws InputError if the state would still be undecided.
  ClosedDomain(Discretization& space, Vec state);

  /// Whether a state with these totals holds another mass or energy.
  bool is_off(const Components& totals) const;
  void restore(Vec state) const;

 private:
  Discretization& space_;
  std::optional<double> mass_, energy_;
  std::map<int, double> tracers_;  ///< the totals of those with no source, by component
};

}  // namespace rankine
