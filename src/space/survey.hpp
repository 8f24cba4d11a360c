#pragma once

#include "mesh/mesh.hpp"
#include "parallel/petsc.hpp"
#include "space/boundaries.hpp"

namespace rankine {

/// What one pass over the state finds, for all ranks together.
struct Survey {
  bool admissible;
  double stable_step;          ///< at CFL 1
  double fastest;              ///< wave speed
  Components least, greatest;  ///< of the primitive components
  Components totals;           ///< of the conserved ones
};

/// Makes that pass, once per step.
class Surveyor {
 public:
  Surveyor(const Problem& problem, const Mesh& mesh, const Boundaries& boundaries);
  Surveyor(const Surveyor&) = delete;
  Surveyor& operator=(const Surveyor&) = delete;

  /// Collective.
  Survey operator()(double t, const double* state);

 private:
  /// The faces of some cells, a pack of cells at a time.
  struct FaceTable {
    int faces = 0;  ///< per cell
    std::vector<int> cells;
    bool shared = false;  ///< one pack's entries serve all
    AlignedVector<Direction> directions;
    AlignedVector<Pack> weights, drifts;  ///< area / (2 volume), and velocity along the normal
  };
  struct Fastest {
    Pack rate = Pack(0.0), speed = Pack(0.0);
  };

  FaceTable tabulate(std::vector<int> cells) const;
  void update_drifts(FaceTable& table, double t) const;
  void add_speeds(const FaceTable& table, int pack, const PackComponents& state, Fastest& fastest);

  const Problem& problem_;
  const Mesh& mesh_;
  FaceTable inside_;
  AlignedVector<Pack> volumes_, speeds_;
  /// The states given at boundaries bound the step as well.
  FaceTable inflow_;
  std::vector<std::pair<const Formula*, Point>> given_;
  std::vector<double> given_states_;
  double time_ = NAN;
  Owned<MPI_Datatype, MPI_Type_free> record_type_;
  Owned<MPI_Op, MPI_Op_free> merge_;
};

}  // namespace rankine
