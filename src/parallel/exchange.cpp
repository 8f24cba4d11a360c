#include "parallel/exchange.hpp"

#include <petscis.h>

namespace rankine {

Exchange::Exchange(int owned, std::span<const PetscInt> wanted) : wanted_count_(wanted.size()) {
  Owned<PetscLayout, PetscLayoutDestroy> layout;
  check(PetscLayoutCreateFromSizes(PETSC_COMM_WORLD, owned, PETSC_DECIDE, 1, layout.out()));
  check(PetscSFCreate(PETSC_COMM_WORLD, forest_.out()));
  check(PetscSFSetGraphLayout(forest_, layout, static_cast<PetscInt>(wanted.size()), nullptr,
                              PETSC_COPY_VALUES, wanted.data()));
  check(PetscSFSetUp(forest_));
}

MPI_Datatype Exchange::row_type(int width) {
  auto [entry, is_new] = row_types_.try_emplace(width);
  if (is_new) {
    check(MPI_Type_contiguous(width, MPI_DOUBLE, entry->second.out()));
    check(MPI_Type_commit(entry->second.out()));
  }
  return entry->second;
}

void Exchange::begin_fetch(const double* owned, int width, double* wanted) {
  const Phase phase(Phase::exchange);
  check(PetscSFBcastBegin(forest_, row_type(width), owned, wanted, MPI_REPLACE));
}

void Exchange::end_fetch(const double* owned, int width, double* wanted) {
  const Phase phase(Phase::exchange);
  check(PetscSFBcastEnd(forest_, row_type(width), owned, wanted, MPI_REPLACE));
}

std::vector<double> Exchange::fetch(std::span<const double> owned, int width) {
  std::vector<double> wanted(wanted_count_ * width);
  begin_fetch(owned.data(), width, wanted.data());
  end_fetch(owned.data(), width, wanted.data());
  return wanted;
}

void Exchange::send(const double* wanted, int width, double* owned) {
  check(PetscSFReduceBegin(forest_, row_type(width), wanted, owned, MPI_REPLACE));
  check(PetscSFReduceEnd(forest_, row_type(width), wanted, owned, MPI_REPLACE));
}

}  // namespace rankine
