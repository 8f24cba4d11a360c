#pragma once

#include "space/boundaries/boundaries.hpp"
#include "space/stencil/stencils.hpp"

namespace rankine {

/// The places where the mesh is beyond what least-squares fits can follow. A run may converge
/// there, and yet be wrong.
class MeshFaults {
 public:
  /// Of the cell that `builder` has just built without layers.
  void note_bent_walls(std::span<const MeshCell> cells, int cell, const Boundaries& boundaries,
                       StencilBuilder& builder);
  void note_growth(const MeshCell& own, double growth);

  /// Collective.
  std::vector<std::string> warnings(const Mesh& mesh) const;

 private:
  struct Fault {
    double factor;
    std::int64_t key;  ///< of the cell, which decides between equals on any rank count
    Point place;
  };
  /// Their number on all ranks, and the worst.
  static std::pair<std::int64_t, Fault> gathered(const std::vector<Fault>& faults);

  std::vector<Fault> bends_, growths_;
};

}  // namespace rankine
