// Prints how often a case's residual allocates once it is warm.
// Usage: allocation_check CASE [KEY=VALUE]...

#include <fmt/format.h>

#include <cstdlib>
#include <new>

#include "app/commands.hpp"
#include "app/simulation.hpp"

namespace {
std::size_t allocations = 0;
}

[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++allocations;
  return std::malloc(size);
}
[[gnu::noinline]] void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

int main(int argc, char** argv) {
  using namespace rankine;
  const Session session(1, argv);
  Simulation simulation(read_case(argv[1], {argv + 2, argv + argc}, data_folder() / "cases"));
  std::vector<double> rate(static_cast<std::size_t>(simulation.mesh->owned) *
                           simulation.space->law.size);
  simulation.space->residual(0, Reading(simulation.stepper.state), rate.data());
  const std::size_t before = allocations;
  simulation.space->residual(1e-3, Reading(simulation.stepper.state), rate.data());
  fmt::print("{{\"set_up\": {}, \"residual\": {}}}\n", before, allocations - before);
}
