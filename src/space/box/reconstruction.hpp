#pragma once

#include "mesh/box/box_mesh.hpp"
#include "rankine/space/box_kernels.hpp"
#include "rankine/weno/adaptive_order.hpp"
#include "space/treatment/plan.hpp"

namespace rankine {

/// How far a scheme's stencil reaches.
inline int stencil_radius(const SchemeOptions& scheme) {
  return scheme.reconstruction->family == Family::constant ? 0 : scheme.order / 2;
}

/// Whether any cells take the linear scheme of linear.hpp.
inline bool has_linear_scheme(const SchemeOptions& scheme, const BoxMesh& box) {
  return (scheme.smooth == Smooth::upwind || scheme.weights == Weights::linear) &&
         scheme.order == 5 && (box.uniform || scheme.method == Method::finite_difference);
}

/// Whether the limiter follows the reconstruction. It needs a roughness, which the line schemes
/// have only where the indices show it, and it would cost those of higher order their short waves.
inline bool is_bounded(const SchemeOptions& scheme, const BoxMesh& box) {
  return scheme.tuning.bounded && scheme.order == 5 &&
         (box.uniform || box.geometry.options.pointwise || !scheme.reconstruction->along_lines());
}

/// Along each axis of a face. With the linear scheme, two points that keep the face's mean are
/// exact for a linear flux, and otherwise leave an error of fourth order with a small factor.
inline int gauss_points(const SchemeOptions& scheme, const BoxMesh& box) {
  return has_linear_scheme(scheme, box) ? 2 : stencil_radius(scheme) + 1;
}

/// Whether SWENOZ-AO takes the star of weno/star.hpp, and not the papers' whole block.
inline bool takes_star(const SchemeOptions& scheme, const BoxMesh& box) {
  return scheme.reconstruction->has_star && box.dimension > 1 && has_linear_scheme(scheme, box) &&
         is_bounded(scheme, box);
}

/// From a cell to each member of its stencil, with the axis across the faces first.
std::vector<Index3> stencil_steps(const SchemeOptions& scheme, const BoxMesh& box);

std::unique_ptr<BoxReconstruction> uniform_star(const SchemeOptions& scheme, const BoxMesh& box,
                                                const EpsilonOf& epsilon);
/// For tracers, which have a limiter of their own.
std::unique_ptr<BoxReconstruction> unbounded_star(const SchemeOptions& scheme, const BoxMesh& box,
                                                  const EpsilonOf& epsilon);
template <Weighting W>
std::unique_ptr<BoxReconstruction> uniform_tensor(const SchemeOptions& scheme, const BoxMesh& box,
                                                  const EpsilonOf& epsilon);
template <Weighting W>
std::unique_ptr<BoxReconstruction> fitted_tensor(const SchemeOptions& scheme, const BoxMesh& box,
                                                 const EpsilonOf& epsilon);
std::unique_ptr<BoxReconstruction> tensor_by_rule(const SchemeOptions& scheme, const BoxMesh& box,
                                                  const EpsilonOf& epsilon);
std::unique_ptr<BoxReconstruction> constant_cells(const SchemeOptions& scheme, const BoxMesh& box,
                                                  const EpsilonOf& epsilon);
template <template <class> class Kernel>
std::unique_ptr<BoxReconstruction> any_order_lines(const SchemeOptions& scheme, const BoxMesh& box,
                                                   const EpsilonOf& epsilon);
template <template <class> class Kernel>
std::unique_ptr<UpwindReconstruction> any_order_upwind(const SchemeOptions& scheme,
                                                       const BoxMesh& box,
                                                       const EpsilonOf& epsilon);

/// A reconstruction with the limiter after it. It has that many `points` on a cell's two faces.
std::unique_ptr<BoxReconstruction> bounded(std::unique_ptr<BoxReconstruction> unbounded,
                                           const double& noise, int dimension, int points);
std::unique_ptr<UpwindReconstruction> bounded(std::unique_ptr<UpwindReconstruction> unbounded,
                                              const double& noise, int fields);

}  // namespace rankine
