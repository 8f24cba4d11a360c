#include <fmt/format.h>

#include <fmt/ranges.h>
#include "app/commands.hpp"
#include "app/interruption.hpp"
#include "app/log.hpp"
#include "rankine/error.hpp"

namespace rankine {

int converge_command(const Arguments& arguments) {
  const auto read = [&](const std::vector<std::string>& assignments) {
    return read_case(arguments.case_name, assignments, data_folder() / "cases");
  };
  const Case base = read(arguments.assignments);
  if (!base.problem.exact)
    throw InputError(arguments.case_name +
                     " has no [exact] table, so there is no error to measure");
  if (base.mesh.type == MeshType::file)
    throw InputError(
        base.mesh.origin +
        ": a mesh file cannot be refined. Run each mesh, and compare the errors in summary.json");

  Log log(false);
  std::optional<Norms> previous;
  int previous_cells = 0;
  for (const int cells : arguments.cells) {
    // `cells` counts along x; the other axes keep their proportion.
    std::vector<std::int64_t> counts(base.mesh.dimension);
    for (int k = 0; k < base.mesh.dimension; ++k)
      counts[k] =
          std::max(1LL, std::llround(1.0 * cells * base.mesh.cells[k] / base.mesh.cells[0]));
    std::vector<std::string> assignments = arguments.assignments;
    assignments.push_back(fmt::format("mesh.cells=[{}]", fmt::join(counts, ",")));
    Simulation simulation(read(assignments));
    const double start = elapsed();
    while (!simulation.finished()) simulation.stepper.step(simulation.setup.time.end);
    if (simulation.setup.time.steady && !simulation.stepper.converged())
      throw RunError(fmt::format("the steady run on {} cells did not converge", cells));
    const double seconds = elapsed() - start;

    const Norms now = simulation.errors().front();
    if (!previous)
      log.print(fmt::format(
          "{}: error in {} at t = {:g}\n{:>8} {:>11} {:>6} {:>11} {:>6} {:>11} {:>6} {:>8} {:>9}\n",
          base.title, now.field, simulation.stepper.progress.time, "cells", "L1", "order", "L2",
          "order", "Linf", "order", "steps", "seconds"));
    std::string row = fmt::format("{:8}", cells);
    for (const auto norm : {&Norms::l1, &Norms::l2, &Norms::linf})
      row +=
          fmt::format(" {:11.4e} {:>6}", now.*norm,
                      previous ? fmt::format("{:.2f}", std::log((*previous).*norm / now.*norm) /
                                                           std::log(1.0 * cells / previous_cells))
                               : "-");
    log.print(fmt::format("{} {:8} {:9.2f}\n", row, simulation.stepper.progress.steps, seconds));
    previous = now;
    previous_cells = cells;
  }
  return 0;
}

}  // namespace rankine
