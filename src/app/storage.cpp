#include "app/storage.hpp"

#include "rankine/math/tensor.hpp"
#include "space/normal_velocity.hpp"
#include "space/stencil/stencils.hpp"

namespace rankine {

namespace {

/// Typical sizes for a kind of cell, with the padding of packs.
struct StencilSizes {
  double faces, large, small_count, small_size;
  double row_length;  ///< of the exact Jacobian, in blocks
};

StencilSizes stencil_sizes(int dimension, double corners, bool every_ring) {
  if (dimension == 1) return {2, 4, 3, 2, 7};
  if (dimension == 3)
    return corners < 6 ? StencilSizes{4, 70, 5, 19, 130} : StencilSizes{6, 74, 9, 20, 230};
  if (corners < 3.5)
    return every_ring ? StencilSizes{3, 24, 13.5, 12.4, 52} : StencilSizes{3, 24, 4.3, 12.4, 42};
  return corners < 5 ? StencilSizes{4, 20, 9, 8, 45} : StencilSizes{6.8, 21, 7.8, 6.6, 38};
}

}  // namespace

Storage stencil_storage(const Problem& problem, int dimension, double corners) {
  const SchemeOptions& scheme = problem.scheme;
  const StencilSizes sizes = stencil_sizes(dimension, corners, !scheme.local_scales());
  const int degree = scheme.order - 1, size = problem.physics().layout.size;
  const double state = 8.0 * size, rows = monomial_count(dimension, degree);
  const bool has_six_points = dimension == 3 && corners == 4 && degree == 4;
  const double points =
      sizes.faces * (has_six_points ? 6 : integer_power(degree / 2 + 1, dimension - 1));
  const double small = degree < 2 || scheme.weights == Weights::linear
                           ? 0
                           : (degree == 2 ? 0.25 : 1) * sizes.small_count * sizes.small_size;
  const double large = dimension == 3 ? max(2.1 * rows, 19)
                       : degree > 2   ? sizes.large
                                      : sizes.small_size;
  double bytes =
      (210 + state / 2) * sizes.faces + state +
      points * (4.0 * dimension + 20 + NormalVelocity::bytes_per_point(problem.velocity) / 2);
  if (degree > 0)
    bytes += points * 8.0 * dimension + 60 * sizes.faces + large * (4 * rows + 4) +
             small * (4 + 4 * StencilBuilder::small_rows(dimension, degree)) +
             rows * (12 + 4 * StencilBuilder::low_rows(dimension, degree));
  if (problem.physics().layout.is_mixture()) bytes += state + 40;
  if (problem.diffusion) bytes += points * 4;
  if (scheme.indicator != Indicator::sigma_p) bytes += 4 * rows * rows;
  if (scheme.indicator == Indicator::sigma_js_base)
    bytes += 4 * (large * large + small * sizes.small_size);
  const double block = state * size + 4;
  return {.bytes = bytes,
          .faces = sizes.faces,
          .exact_jacobian = (2 * sizes.row_length + points) * block + 600};
}

Storage box_storage(const Problem& problem, const MeshOptions& mesh) {
  const SchemeOptions& scheme = problem.scheme;
  const double faces = 2 * mesh.dimension;
  const int points = scheme.method == Method::finite_difference
                         ? 1
                         : integer_power(scheme.order / 2 + 1, mesh.dimension - 1);
  const StateLayout& layout = problem.physics().layout;
  double bytes = 8.0 * layout.size + 16.0 * (layout.size - layout.flow_size);
  if (!mesh.evenly_spaced()) bytes += 110.0 * faces + 40 * mesh.dimension;
  if (mesh.map && mesh.dimension == 2) bytes += 350;  // if it curves the edges
  if (problem.diffusion) bytes += 10.0 * problem.physics().layout.size;
  if (scheme.smooth == Smooth::central) bytes += 10.0 * problem.physics().layout.size;
  if (mesh.solid) bytes += 100.0 * mesh.dimension;
  if (!mesh.evenly_spaced() && scheme.reconstruction->family == Family::tensor)
    bytes += mesh.dimension == 1 ? 120 : scheme.reconstruction->uneven_bytes;
  if (problem.velocity)
    bytes += faces * (points * NormalVelocity::bytes_per_point(problem.velocity) / 2 + 50);
  return {.bytes = bytes, .faces = faces, .exact_jacobian = 0};
}

double first_order_jacobian_bytes(int components, double faces) {
  // The matrix and its factors, each with an index for a block; and the list of faces, as measured.
  return 2 * (8.0 * components * components + 4) * (faces + 1) + 150 * faces;
}

}  // namespace rankine
