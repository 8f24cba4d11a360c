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

// The linker sends this program's calls here (--wrap): those of operator new, and those of the C
// functions that AlignedVector and Arena use. MPI and PETSc keep their own pools, and do not count.
// NOLINTBEGIN: the linker's names
extern "C" {
#define COUNTED(Result, name, parameters, arguments) \
  Result __real_##name parameters;                   \
  Result __wrap_##name parameters {                  \
    ++allocations;                                   \
    return __real_##name arguments;                  \
  }
COUNTED(void*, malloc, (std::size_t size), (size))
COUNTED(void*, aligned_alloc, (std::size_t alignment, std::size_t size), (alignment, size))
COUNTED(int, posix_memalign, (void** memory, std::size_t alignment, std::size_t size),
        (memory, alignment, size))
}
// NOLINTEND

// Replaced, so that the calls from within the standard library come here too.
[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(size);
}
[[gnu::noinline]] void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void* operator new(std::size_t size, std::align_val_t alignment) {
  const auto step = static_cast<std::size_t>(alignment);
  if (void* memory = std::aligned_alloc(step, (size + step - 1) / step * step)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/,
                                       std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}

namespace {

/// The calls of a function that allocate.
template <class Work>
[[gnu::noinline]] std::size_t counted(const Work& work) {
  const std::size_t before = allocations;
  work();
  asm volatile("" : : : "memory");  // The compiler takes malloc() to leave the count alone.
  return allocations - before;
}

}  // namespace

int main(int argc, char** argv) {
  using namespace rankine;
  const Session session(1, argv);
  Simulation simulation(read_case(argv[1], {argv + 2, argv + argc}, data_folder() / "cases"));
  std::vector<double> rate(static_cast<std::size_t>(simulation.mesh->owned) *
                           simulation.space->components);
  simulation.space->residual(0, Reading(simulation.stepper.state), rate.data());
  const std::size_t residual = counted(
      [&] { simulation.space->residual(1e-3, Reading(simulation.stepper.state), rate.data()); });
  // The controls: it sees both kinds of vector.
  AlignedVector<double> aligned;
  const std::size_t plain_vector = counted([&] { rate.resize(2 * rate.capacity()); });
  const std::size_t aligned_vector = counted([&] { aligned.resize(rate.size()); });
  fmt::print("{{\"residual\": {}, \"vector\": {}, \"aligned_vector\": {}}}\n", residual,
             plain_vector, aligned_vector);
}
