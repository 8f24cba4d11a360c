// Prints the derivative of a small case's residual at its initial state, by central differences, as
// a list of columns. Usage: operator_check CASE [KEY=VALUE]...

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "app/commands.hpp"
#include "app/simulation.hpp"

int main(int argc, char** argv) {
  using namespace rankine;
  const Session session(1, argv);
  Simulation simulation(read_case(argv[1], {argv + 2, argv + argc}, data_folder() / "cases"));
  Discretization& space = *simulation.space;
  space.begin_step(simulation.stepper.survey, false);
  const Writing state(simulation.stepper.state);
  const int size = space.mesh.owned * space.components;
  constexpr double step = 1e-10;  // well below the noise, so that the weights stay linear
  std::vector<double> above(size), below(size);
  for (int j = 0; j < size; ++j) {
    const double value = state[j];
    state[j] = value + step;
    space.residual(0, state, above.data());
    state[j] = value - step;
    space.residual(0, state, below.data());
    state[j] = value;
    for (int i = 0; i < size; ++i) above[i] = (above[i] - below[i]) / (2 * step);
    fmt::print("{}[{:.9g}]", j == 0 ? "[" : ",", fmt::join(above, ","));
  }
  fmt::print("]\n");
}
