#include "space/box/closure.hpp"
#include "space/terms/cell_term.hpp"

namespace rankine {
namespace {

/// Whether a cell term may push along an axis, tried on the initial state at times of all sizes.
bool pushes(const Problem& problem, const Point& position, int axis) {
  if (problem.cell_terms.empty() || axis >= problem.physics().layout.vector_size) return false;
  Components primitive{};
  problem.initial.evaluate(position, 0, nullptr, primitive.data());
  const Components state = problem.physics().conserved(primitive);
  for (const auto& term : problem.cell_terms)
    for (const double t : {0.0, 0.618e-6, 0.618e-3, 0.618, 618.034})
      if (term->at(position, t, state)[1 + axis] != 0) return true;
  return false;
}

}  // namespace

bool plain_ghosts_serve(const Problem& problem, const BoundaryCondition& condition,
                        const Point& position, int axis) {
  const SchemeOptions& scheme = problem.scheme;
  if (scheme.reconstruction == Reconstruction::constant) return true;
  if (condition.sticks) return false;
  // A mirror gives the pressure no normal gradient, so cannot bear a weight.
  if (condition.mirrors) return !condition.closed || !pushes(problem, position, axis);
  // A formula in the normal coordinate is taken to continue the flow. Finite differences have no
  // other way to take in a given state.
  return condition.ignores_inside &&
         (condition.state.uses_axis[axis] || scheme.method == Method::finite_difference);
}

}  // namespace rankine
