#include "parallel/petsc.hpp"

#include <fmt/format.h>
#include <petsclog.h>

#include <array>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "rankine/error.hpp"

static_assert(std::is_same_v<PetscScalar, double>, "Rankine needs a real, double-precision PETSc");

namespace rankine {
namespace {

std::string first_message;
std::array<PetscLogEvent, Phase::count> events;

/// Keeps PETSc's message for check(), in place of a traceback from every rank.
PetscErrorCode remember(MPI_Comm /*comm*/, int /*line*/, const char* /*function*/,
                        const char* /*file*/, PetscErrorCode code, PetscErrorType type,
                        const char* message, void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL && message != nullptr) first_message = message;
  return code;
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
  setenv("SCOTCH_PTHREAD_NUMBER", "1", 1);            // or partitions differ from run to run
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);        // which many cluster file systems lack
  check(PetscOptionsSetValue(nullptr, "-no_signal_handler", "true"));
  check(PetscInitialize(&argc, &argv, nullptr, nullptr));
  check(PetscPushErrorHandler(remember, nullptr));
  PetscClassId id = 0;
  check(PetscClassIdRegister("Rankine", &id));
  constexpr std::array names{"RankineSetUp",  "RankineResidual", "RankineExchange",
                             "RankineSurvey", "RankineJacobian", "RankineOutput"};
  for (int i = 0; i < Phase::count; ++i) check(PetscLogEventRegister(names[i], id, &events[i]));
}

Session::~Session() { static_cast<void>(PetscFinalize()); }

Phase::Phase(Name name) : name_(name) { check(PetscLogEventBegin(events[name], 0, 0, 0, 0)); }

Phase::~Phase() { static_cast<void>(PetscLogEventEnd(events[name_], 0, 0, 0, 0)); }

}  // namespace rankine
