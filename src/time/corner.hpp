#pragma once

#include "mesh/mesh.hpp"
#include "space/problem.hpp"

namespace rankine {

/// Woodward and Colella's (1984) treatment of the corner of a forward-facing step: after each step,
/// six cells behind the corner get the entropy and enthalpy of the cell below and before it.
class CornerTreatment {
 public:
  /// Collective.
  CornerTreatment(const Problem& problem, const Mesh& mesh, const Point& corner);
  /// Collective.
  void apply(double* state) const;

 private:
  const Problem& problem_;
  int reference_ = -1;
  std::vector<int> treated_;
};

}  // namespace rankine
