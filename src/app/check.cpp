#include <fmt/format.h>

#include "app/commands.hpp"
#include "app/log.hpp"
#include "app/memory.hpp"

namespace rankine {

int check_command(const Arguments& arguments) {
  const Simulation simulation(
      read_case(arguments.case_name, arguments.assignments, data_folder() / "cases"));
  const double bytes = estimate_memory(simulation.setup);
  Log log(false);
  log.print(simulation.description());
  const double steps =
      std::min(std::ceil(simulation.setup.time.end / simulation.stepper.usual_step()),
               static_cast<double>(simulation.setup.time.max_steps.value_or(INT64_MAX)));
  if (!simulation.setup.time.steady)
    log.print(fmt::format("steps       about {:.0f} at that size\n", steps));
  log.print(
      fmt::format("memory      about {} over all ranks "
                  "({:.0f} bytes)\nthe case is ready to run\n",
                  bytes_text(bytes), bytes));
  return 0;
}

}  // namespace rankine
