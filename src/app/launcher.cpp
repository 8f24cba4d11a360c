#include "app/launcher.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>

#include "parallel/collective.hpp"

namespace rankine {
namespace {

/// The variable in which the launcher counts several processes, if there is one. srun's counts only
/// in the processes that it started itself, since a shell or a script on its way may run others.
const char* count_variable() {
  std::string parent;
  std::ifstream(fmt::format("/proc/{}/comm", getppid())) >> parent;
  std::vector names{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
  if (parent == "slurmstepd") names.push_back("SLURM_STEP_NUM_TASKS");
  for (const char* name : names)
    if (const char* count = std::getenv(name);
        count != nullptr && std::strtol(count, nullptr, 10) > 1)
      return name;
  return nullptr;
}

std::string mpi_name() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  check(MPI_Get_library_version(text.data(), &length));
  const std::string version = text.data();
  return version.substr(0, std::min(version.find_first_of(",\n"), version.find(" Version")));
}

}  // namespace

bool launched_first() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"})
    if (const char* rank = std::getenv(name)) return std::string_view(rank) == "0";
  return true;
}

std::string launcher_fault() {
  const char* variable = count_variable();
  if (rank_count() > 1 || variable == nullptr) return "";
  return fmt::format(
      "the launcher started {} processes, but each is alone and would run the whole case. Rankine "
      "was built with {}: start it with that MPI's own mpirun, or with srun and the option --mpi "
      "that suits it. For a run of one rank, unset {}",
      std::getenv(variable), mpi_name(), variable);
}

}  // namespace rankine
