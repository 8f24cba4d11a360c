#pragma once

#include <petscksp.h>
#include <functional>

#include "mesh/mesh.hpp"

namespace rankine {

bool has_option(const char* name);
/// Sets one of PETSc's options, unless the user has.
void default_option(const char* name, const char* value);

/// Additive Schwarz, with the fill of ILU that suits the mesh. PETSc's options override it.
/// Collective.
void use_incomplete_factors(KSP ksp, const Mesh& mesh);

/// A Krylov solver's usual test against its tolerances, and the one place where a long step can be
/// stopped.
class StoppableTest {
 public:
  /// `keep_going` is asked at each iteration.
  StoppableTest(KSP ksp, std::function<bool()> keep_going);
  StoppableTest(const StoppableTest&) = delete;
  StoppableTest& operator=(const StoppableTest&) = delete;

  bool interrupted = false;

 private:
  KSPConvergedReason test(KSP ksp, PetscInt iteration, double norm);

  std::function<bool()> keep_going_;
  double wanted_norm_ = 0;
};

}  // namespace rankine
