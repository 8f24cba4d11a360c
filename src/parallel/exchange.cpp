#include "parallel/exchange.hpp"

#include <petscis.h>
#include <algorithm>
#include <stdexcept>
#include "parallel/collective.hpp"

namespace rankine {

Exchange::Traffic Exchange::traffic;

Exchange::Exchange(int owned, std::span<const PetscInt> wanted)
    : owned_count_(owned), wanted_count_(wanted.size()) {
  Owned<PetscLayout, PetscLayoutDestroy> layout;
  check(PetscLayoutCreateFromSizes(PETSC_COMM_WORLD, owned, PETSC_DECIDE, 1, layout.out()));
  check(PetscSFCreate(PETSC_COMM_WORLD, forest_.out()));
  check(PetscSFSetGraphLayout(forest_, layout, static_cast<PetscInt>(wanted.size()), nullptr,
                              PETSC_COPY_VALUES, wanted.data()));
  check(PetscSFSetUp(forest_));
  const PetscInt* starts = nullptr;
  check(PetscLayoutGetRanges(layout, &starts));
  std::vector<bool> is_source(rank_count());
  const int here = this_rank();
  for (const PetscInt row : wanted) {
    if (row >= starts[here] && row < starts[here + 1]) continue;
    is_source[std::upper_bound(starts, starts + is_source.size(), row) - starts - 1] = true;
    ++remote_rows_;
  }
  sources_ = static_cast<double>(std::ranges::count(is_source, true));
}

/// PetscSF multiplies a row's number by its width in a PetscInt.
void Exchange::check_range(int width) const {
  if (std::cmp_greater(std::max(owned_count_, wanted_count_) * width, PetscInt{PETSC_MAX_INT}))
    throw std::length_error(
        "a rank's share is beyond the index range of this PETSc. Use more ranks");
}

MPI_Datatype Exchange::row_type(int width) {
  auto [entry, is_new] = row_types_.try_emplace(width);
  if (is_new) {
    check_range(width);
    check(MPI_Type_contiguous(width, MPI_DOUBLE, entry->second.out()));
    check(MPI_Type_commit(entry->second.out()));
  }
  return entry->second;
}

void Exchange::begin_fetch(const double* owned, int width, double* wanted) {
  const Phase phase(Phase::exchange);
  traffic.seconds -= processor_seconds();
  check(PetscSFBcastBegin(forest_, row_type(width), owned, wanted, MPI_REPLACE));
  traffic.seconds += processor_seconds();
  traffic.messages += sources_;
  traffic.bytes += remote_rows_ * width * sizeof(double);
}

void Exchange::end_fetch(const double* owned, int width, double* wanted) {
  const Phase phase(Phase::exchange);
  traffic.seconds -= processor_seconds();
  check(PetscSFBcastEnd(forest_, row_type(width), owned, wanted, MPI_REPLACE));
  traffic.seconds += processor_seconds();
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
