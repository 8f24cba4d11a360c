#pragma once

#include <petscvec.h>

#include <exception>

#include "parallel/petsc.hpp"

namespace rankine {

/// A vector's local entries, for as long as this lives.
template <class Double, auto Get, auto Restore>
class Entries {
 public:
  explicit Entries(Vec vector) : vector_(vector) { check(Get(vector, &data_)); }
  Entries(const Entries&) = delete;
  Entries& operator=(const Entries&) = delete;
  ~Entries() { static_cast<void>(Restore(vector_, &data_)); }
  operator Double*() const { return data_; }  // NOLINT: stands in for the array

 private:
  Vec vector_;
  Double* data_ = nullptr;
};
using Reading = Entries<const double, VecGetArrayRead, VecRestoreArrayRead>;
using Writing = Entries<double, VecGetArray, VecRestoreArray>;

/// No exception may pass through PETSc's C frames.
template <class Work>
PetscErrorCode for_petsc(const Work& work) {
  try {
    work();
    return static_cast<PetscErrorCode>(0);
  } catch (const std::exception& error) {
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_LIB, "%s", error.what());
  }
}

}  // namespace rankine
