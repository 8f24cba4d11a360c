#pragma once

#include <petscsf.h>

#include <map>
#include <span>
#include <vector>

#include "parallel/petsc.hpp"

namespace rankine {

/// Moves rows of doubles between an array spread over the ranks and the rows that each rank wants.
class Exchange {
 public:
  /// This rank holds `owned` rows, after those of the lower ranks; `wanted` are global row numbers.
  Exchange(int owned, std::span<const PetscInt> wanted);

  void begin_fetch(const double* owned, int width, double* wanted);
  void end_fetch(const double* owned, int width, double* wanted);
  std::vector<double> fetch(std::span<const double> owned, int width);
  /// The other way. Rows that nobody sends keep their values.
  void send(const double* wanted, int width, double* owned);

 private:
  MPI_Datatype row_type(int width);

  std::size_t wanted_count_;
  std::map<int, Owned<MPI_Datatype, MPI_Type_free>> row_types_;
  Owned<PetscSF, PetscSFDestroy> forest_;
};

}  // namespace rankine
