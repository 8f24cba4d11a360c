#include "parallel/petsc.hpp"

#include <fmt/format.h>
#include <malloc.h>
#include <petsclog.h>

#include <array>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "rankine/error.hpp"

static_assert(std::is_same_v<PetscScalar, double>, "Rankine needs a real, double-precision PETSc");

namespace rankine {
namespace {

std::string first_message, scratch_folder;
std::array<PetscLogEvent, Phase::count> events;

/// Keeps PETSc's message for check(), in place of a traceback from every rank.
PetscErrorCode remember(MPI_Comm /*comm*/, int /*line*/, const char* /*function*/,
                        const char* /*file*/, PetscErrorCode code, PetscErrorType type,
                        const char* message, void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL && message != nullptr) first_message = message;
  return code;
}

/// A run without a launcher needs no daemon. OpenMPI then gives all such runs one scratch folder,
/// which the first to end removes under the others, so each gets its own.
void prepare_lone_run() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"})
    if (std::getenv(name) != nullptr) return;
  const char* base = std::getenv("TMPDIR");
  std::string folder = std::string(base != nullptr ? base : "/tmp") + "/rankine.XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) return;
  scratch_folder = folder;
  setenv("OMPI_MCA_orte_top_session_dir", folder.c_str(), 0);
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
}

/// SuperLU_DIST, which comes with PETSc, tells malloc never to give memory back. The large arrays
/// of a set-up would then leave holes that count for the whole run.
void let_memory_return() {
#if defined(__GLIBC__)
  mallopt(M_MMAP_MAX, 1 << 16);
  mallopt(M_MMAP_THRESHOLD, 8 << 20);
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
}

}  // namespace

void check(int code, const std::source_location& where) {
  if (code == 0) return;
  // Every rank has the same options, so every rank gets this one.
  if (code == PETSC_ERR_ARG_UNKNOWN_TYPE) throw InputError("PETSc options: " + first_message);
  throw std::runtime_error(fmt::format("PETSc or MPI failed with code {} in {}: {}", code,
                                       where.function_name(), first_message));
}

Session::Session(int argc, char** argv) {
  prepare_lone_run();
  let_memory_return();
  // Or partitions differ from run to run.
  setenv("SCOTCH_PTHREAD_NUMBER", "1", 1);
  setenv("SCOTCH_DETERMINISTIC", "1", 1);
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);  // which many cluster file systems lack
  check(PetscOptionsSetValue(nullptr, "-no_signal_handler", "true"));
  check(PetscInitialize(&argc, &argv, nullptr, nullptr));
  check(PetscPushErrorHandler(remember, nullptr));
  PetscClassId id = 0;
  check(PetscClassIdRegister("Rankine", &id));
  for (const auto& [phase, name] : {std::pair{Phase::setup, "RankineSetUp"},
                                    {Phase::residual, "RankineResidual"},
                                    {Phase::exchange, "RankineExchange"},
                                    {Phase::survey, "RankineSurvey"},
                                    {Phase::jacobian, "RankineJacobian"},
                                    {Phase::output, "RankineOutput"}})
    check(PetscLogEventRegister(name, id, &events[phase]));
}

Session::~Session() {
  static_cast<void>(PetscFinalize());
  std::error_code ignored;
  if (!scratch_folder.empty()) std::filesystem::remove_all(scratch_folder, ignored);
}

Phase::Phase(Name name) : name_(name) { check(PetscLogEventBegin(events[name], 0, 0, 0, 0)); }

Phase::~Phase() { static_cast<void>(PetscLogEventEnd(events[name_], 0, 0, 0, 0)); }

}  // namespace rankine
