#pragma once

#include "mesh/box_mesh.hpp"
#include "space/problem.hpp"

namespace rankine {

/// From a cell's stencil to the Gauss points of its two faces across an axis, for a pack of cells.
/// Stencils and points run along that axis fastest, then along the next ones, cyclically.
class BoxReconstruction {
 public:
  virtual ~BoxReconstruction() = default;

  /// `changes` is [field][(2 radius + 1)^D], less the cell's own average, and `values` is
  /// [field][point][lower face, upper face], likewise. `first` is the cell in lane 0.
  virtual void apply(int axis, const Index3& first, const Pack* changes, const Pack* unit,
                     int fields, Pack* values) const = 0;

  /// False if it keeps tables for fixed packs: those from the first cell of each row of a sweep.
  virtual bool starts_anywhere() const { return true; }
};

/// How far a scheme's stencil reaches. Its faces have one more Gauss point than that along each
/// axis.
inline int stencil_radius(const SchemeOptions& scheme) {
  return scheme.reconstruction == Reconstruction::constant ? 0 : scheme.order / 2;
}

/// `epsilon` maps a cell's squared width to the epsilon of its weights.
using EpsilonOf = std::function<double(double)>;

std::unique_ptr<BoxReconstruction> uniform_tensor(const SchemeOptions& scheme, const BoxMesh& box,
                                                  const EpsilonOf& epsilon);
std::unique_ptr<BoxReconstruction> fitted_tensor(const SchemeOptions& scheme, const BoxMesh& box,
                                                 const EpsilonOf& epsilon);
std::unique_ptr<BoxReconstruction> along_lines(const SchemeOptions& scheme, const BoxMesh& box,
                                               const EpsilonOf& epsilon);
std::unique_ptr<UpwindReconstruction> upwind_line(const SchemeOptions& scheme, const BoxMesh& box,
                                                  const EpsilonOf& epsilon);

}  // namespace rankine
