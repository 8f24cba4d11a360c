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

  /// What this process has received and spent in begin_fetch() and end_fetch() of any exchange.
  struct Traffic {
    double seconds = 0;  ///< of the processor, which spins while it waits
    double messages = 0, bytes = 0;
  };
  static Traffic traffic;

 private:
  void check_range(int width) const;
  MPI_Datatype row_type(int width);

  std::size_t owned_count_, wanted_count_;
  double sources_ = 0, remote_rows_ = 0;  ///< the other ranks that are asked, and the rows
  std::map<int, Owned<MPI_Datatype, MPI_Type_free>> row_types_;
  Owned<PetscSF, PetscSFDestroy> forest_;
};

}  // namespace rankine
