#include <fmt/format.h>

#include <fmt/ranges.h>
#include "app/commands.hpp"
#include "app/interruption.hpp"
#include "app/log.hpp"
#include "rankine/error.hpp"
#include "start/remap.hpp"

namespace rankine {
namespace {

/// A finished run on one mesh of the series.
struct Level {
  int cells;  ///< along x
  std::unique_ptr<Simulation> run;
  double seconds;
};

Case read_with(const Arguments& arguments, const std::vector<std::string>& assignments) {
  return read_case(arguments.case_name, assignments, data_folder() / "cases");
}

/// The other axes keep their proportion to x.
Level run_level(const Arguments& arguments, const Case& base, int cells) {
  std::vector<std::int64_t> counts(base.mesh.dimension);
  for (int k = 0; k < base.mesh.dimension; ++k)
    counts[k] = std::max(1LL, std::llround(1.0 * cells * base.mesh.cells[k] / base.mesh.cells[0]));
  std::vector<std::string> assignments = arguments.assignments;
  assignments.push_back(fmt::format("mesh.cells=[{}]", fmt::join(counts, ",")));
  auto run = std::make_unique<Simulation>(read_with(arguments, assignments));
  const double start = elapsed();
  while (!run->finished()) run->stepper.step(run->setup.time.end);
  if (run->setup.time.steady && !run->stepper.converged())
    throw RunError(fmt::format("the steady run on {} cells did not converge", cells));
  return {cells, std::move(run), elapsed() - start};
}

/// In the first field, with the finer run averaged over the coarser one's cells.
Norms difference(const Level& coarse, const Level& fine) {
  Simulation &from = *fine.run, &to = *coarse.run;
  if (!to.setup.time.steady && from.clock() != to.clock())
    throw RunError(
        fmt::format("the runs on {} and {} cells ended at different times. Raise time.max_steps",
                    coarse.cells, fine.cells));
  const Reading state(from.stepper.state);
  const std::size_t size = static_cast<std::size_t>(from.mesh->owned) * from.space->components;
  StoredFlow flow = flow_of(from.setup, *from.mesh, {static_cast<const double*>(state), size});
  const std::vector<double> averaged = remap(std::move(flow), to.setup, *to.mesh);
  return to.differences(primitive_fields(to.space->physics, averaged)).front();
}

/// Prints the rows as they come.
class OrderTable {
 public:
  void add(const Level& level, const Norms& now) {
    const Simulation& run = *level.run;
    if (!previous_)
      log_.print(fmt::format(
          "{}: {} in {} at t = {:g}\n{:>8} {:>11} {:>6} {:>11} {:>6} {:>11} {:>6} {:>8} {:>9}\n",
          run.setup.title, run.setup.problem.exact ? "error" : "difference from the next mesh",
          now.field, run.stepper.progress.time, "cells", "L1", "order", "L2", "order", "Linf",
          "order", "steps", "seconds"));
    std::string row = fmt::format("{:8}", level.cells);
    for (const auto norm : {&Norms::l1, &Norms::l2, &Norms::linf})
      row += fmt::format(
          " {:11.4e} {:>6}", now.*norm,
          previous_ ? fmt::format("{:.2f}", std::log((*previous_).*norm / now.*norm) /
                                                std::log(1.0 * level.cells / previous_cells_))
                    : "-");
    log_.print(fmt::format("{} {:8} {:9.2f}\n", row, run.stepper.progress.steps, level.seconds));
    previous_ = now;
    previous_cells_ = level.cells;
  }

 private:
  Log log_{false};
  std::optional<Norms> previous_;
  int previous_cells_ = 0;
};

}  // namespace

int converge_command(const Arguments& arguments) {
  const Case base = read_with(arguments, arguments.assignments);
  if (base.mesh.type == MeshType::file)
    throw InputError(
        base.mesh.origin +
        ": a mesh file cannot be refined. Run each mesh, and compare the errors in summary.json");
  std::vector<int> series = arguments.cells;
  if (const int own = static_cast<int>(base.mesh.cells[0]); series.empty())
    series = {own, 2 * own, 4 * own};
  const bool is_exact = static_cast<bool>(base.problem.exact);
  if (!is_exact && (series.size() < 2 ||
                    std::ranges::adjacent_find(series, std::greater_equal{}) != series.end()))
    throw InputError(arguments.case_name +
                     " has no [exact] table, so each mesh is compared with the next. Give --cells "
                     "two or more rising numbers");

  OrderTable table;
  std::optional<Level> coarser;
  for (const int cells : series) {
    Level level = run_level(arguments, base, cells);
    if (is_exact) {
      table.add(level, level.run->errors().front());
      continue;
    }
    if (coarser) table.add(*coarser, difference(*coarser, level));
    coarser = std::move(level);
  }
  return 0;
}

}  // namespace rankine
