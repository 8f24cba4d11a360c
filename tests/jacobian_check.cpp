// Compares a case's analytic Jacobian with central differences of its residual.
// Usage: jacobian_check CASE [KEY=VALUE]...

#include <fmt/format.h>

#include "app/commands.hpp"
#include "app/simulation.hpp"
#include "mesh/random.hpp"
#include "parallel/collective.hpp"

namespace {

using namespace rankine;
using Vector = Owned<Vec, VecDestroy>;

Vector like(Vec model) {
  Vector result;
  check(VecDuplicate(model, result.out()));
  return result;
}

/// The relative difference of the two derivatives along a random direction.
double mismatch(Simulation& simulation, Mat matrix, std::uint64_t seed) {
  Discretization& space = *simulation.space;
  Vec state = simulation.stepper.state;
  const Vector direction = like(state), moved = like(state), rate = like(state), sum = like(state);
  const int size = space.components;
  {
    const Writing entries(direction);
    for (int i = 0; i < space.mesh.owned * size; ++i)
      entries[i] = space.sizes().largest[i % size] *
                   hashed_uniform(seed, space.mesh.key(i / size) * size + i % size);
  }
  // The direction is rough, so the step must stay too small to turn the weights of an absent wave.
  constexpr double step = 1e-9;
  check(MatMult(matrix, direction, sum));  // which is minus the derivative
  double exact = 0, difference = 0;
  check(VecNorm(sum, NORM_2, &exact));
  for (const double sign : {1.0, -1.0}) {
    check(VecWAXPY(moved, sign * step, direction, state));
    space.residual(0, Reading(moved), Writing(rate));
    check(VecAXPY(sum, sign / (2 * step), rate));
  }
  check(VecNorm(sum, NORM_2, &difference));
  return difference / exact;
}

}  // namespace

int main(int argc, char** argv) {
  const Session session(1, argv);
  std::vector<std::string> assignments{argv + 2, argv + argc};
  assignments.emplace_back("time.integrator=dirk-l3");
  Case setup = read_case(argv[1], assignments, data_folder() / "cases");
  setup.problem.scheme.tuning.bounded = false;  // The Jacobian holds the limiter's shares fixed.
  Simulation simulation(std::move(setup));
  Discretization& space = *simulation.space;
  space.begin_step(simulation.stepper.survey, false);
  const auto jacobian = space.exact_jacobian();
  jacobian->assemble(0, Reading(simulation.stepper.state), 0);
  MatInfo info;
  check(MatGetInfo(jacobian->matrix, MAT_GLOBAL_SUM, &info));
  double worst = 0;
  for (std::uint64_t seed = 0; seed < 3; ++seed)
    worst = std::max(worst, mismatch(simulation, jacobian->matrix, seed));
  if (this_rank() == 0)
    fmt::print("{{\"mismatch\": {}, \"unused\": {}, \"reallocations\": {}}}\n", worst,
               info.nz_unneeded, info.mallocs);
}
