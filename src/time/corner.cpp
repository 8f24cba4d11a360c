#include "time/corner.hpp"

#include <algorithm>

#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "space/averages.hpp"

namespace rankine {

CornerTreatment::CornerTreatment(const Problem& problem, const Mesh& mesh, const Point& corner)
    : problem_(problem) {
  const auto refuse = [&] {
    return InputError(problem.scheme.origin +
                      ": scheme.corner must be the top corner of a forward-facing step in a "
                      "two-dimensional gas flow");
  };
  const double nudge = 0.01 * mesh.measure().smallest_width;
  const std::optional<int> reference = mesh.locate(corner - Point{nudge, nudge, 0});
  if (!reference || mesh.dimension != 2 || !problem.gas ||
      mesh.locate(corner + Point{nudge, -nudge, 0}))
    throw refuse();
  reference_ = *reference;
  Point width = reference_ < 0 ? Point{} : 2 * (corner - mesh.shape(reference_).centroid());
  reduce(width, MPI_MAX);
  for (const auto& [i, j] : {std::pair{0, 0}, {1, 0}, {2, 0}, {3, 0}, {0, 1}, {1, 1}}) {
    const auto cell = mesh.locate(corner + Point{(i + 0.5) * width[0], (j + 0.5) * width[1], 0});
    if (!cell) throw refuse();
    if (*cell >= 0) treated_.push_back(*cell);
  }
}

void CornerTreatment::apply(double* state) const {
  const Physics& physics = problem_.physics();
  const int size = physics.layout.size;
  const auto primitive = [&](int cell) { return physics.primitive(cell_state(state, size, cell)); };
  Components reference = reference_ < 0 ? Components{} : primitive(reference_);
  reduce(reference.first(size), MPI_SUM);
  const Gas gas = problem_.gas->about(reference);
  const auto enthalpy = [&](const Components& w) {
    return gas.gamma / (gas.gamma - 1) * (w[3] + gas.stiffness) / w[0];
  };
  const auto kinetic = [](const Components& w) { return (square(w[1]) + square(w[2])) / 2; };
  for (const int cell : treated_) {
    Components w = primitive(cell);
    physics.layout.set_density(
        w, reference[0] *
               std::pow((w[3] + gas.stiffness) / (reference[3] + gas.stiffness), 1 / gas.gamma));
    const double wanted = max(enthalpy(reference) + kinetic(reference) - enthalpy(w), 0.0);
    const double factor = kinetic(w) > 0 ? std::sqrt(wanted / kinetic(w)) : 0;
    w[1] *= factor;
    w[2] *= factor;
    std::copy_n(physics.conserved(w).begin(), size, state + std::ptrdiff_t{cell} * size);
  }
}

}  // namespace rankine
