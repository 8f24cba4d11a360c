#pragma once

#include "mesh/mesh.hpp"
#include "parallel/exact_sum.hpp"
#include "parallel/petsc.hpp"
#include "space/boundaries/boundaries.hpp"
#include "space/normal_velocity.hpp"
#include "space/terms/cell_term.hpp"
#include "space/terms/cell_terms.hpp"

namespace rankine {

/// What one pass over the state finds, for all ranks together.
struct Survey {
  bool admissible;
  double stable_step;  ///< at CFL 1
  double wave_step;    ///< of a gas on a uniform box: in which no wave crosses more than a cell
  double stiffness;    ///< of the sources: about their largest eigenvalue
  double fastest;      ///< wave speed
  Components least, greatest;  ///< of the primitive components, as they are shown
  Components totals;           ///< of the conserved ones, likewise
  Components least_conserved, greatest_conserved;
  double least_given, greatest_given;  ///< of the first component, at the boundaries so far
  double divergence;                   ///< the largest in size, of `equation.velocity`
  bool diffuses;                       ///< no diffusivity is negative or without a value
};

/// Makes that pass, once per step.
class Surveyor {
 public:
  Surveyor(const Problem& problem, const Mesh& mesh, const Boundaries& boundaries,
           CellTerms& terms);
  Surveyor(const Surveyor&) = delete;
  Surveyor& operator=(const Surveyor&) = delete;

  /// Writes one over each cell's own stable step to `rates`, unless that is null. Collective.
  Survey operator()(double t, const double* state, Pack* rates);

 private:
  /// The faces of some cells, a pack of cells at a time.
  struct FaceTable {
    explicit FaceTable(const Formula& velocity) : normal_velocity(velocity) {}

    int faces = 0;  ///< per cell
    std::vector<int> cells;
    bool shared = false;                         ///< one pack's entries serve all
    AlignedVector<std::array<Pack, 3>> normals;  ///< unless shared
    AlignedVector<Direction> directions;         ///< of the pack at hand
    AlignedVector<Pack> weights;                 ///< area / (2 volume)
    NormalVelocity normal_velocity;
  };

  double largest_divergence() const;
  void tabulate(FaceTable& table) const;
  struct Strictest {
    Pack rate = Pack(0.0), wave_rate = Pack(0.0), speed = Pack(0.0);
  };
  Pack limit_step(FaceTable& table, int pack, const PackComponents& state, Strictest& strictest);

  const Problem& problem_;
  const Mesh& mesh_;
  const Boundaries& boundaries_;
  CellTerms& terms_;
  FaceTable inside_;
  AlignedVector<Pack> volumes_;
  /// The states given at boundaries bound the step as well.
  FaceTable inflow_;
  std::vector<std::pair<const Formula*, Point>> given_;
  std::vector<double> given_states_;
  double divergence_ = 0;
  double sound_excess_ = 0;  ///< the sum of 1 / width over the axes, less the root of their squares
  double most_weight_ = 0;   ///< of a cell: the sum over its faces of area / (2 volume)
  bool surveyed_ = false, diffuses_ = true;
  AlignedVector<ExactSum> sums_;
  double volume_ = 0;  ///< of the mesh
};

}  // namespace rankine
