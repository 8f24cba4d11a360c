#pragma once

#include "mesh/box_mesh.hpp"
#include "rankine/space/box_kernels.hpp"
#include "space/problem.hpp"

namespace rankine {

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
