#include "space/face_batch.hpp"

#include <algorithm>

#include "rankine/math/quadrature.hpp"
#include "rankine/math/tensor.hpp"

namespace rankine {
namespace {

/// The packs of point fluxes, per component, that stay in the first-level cache with their states.
constexpr int packs_in_cache = 48;

}  // namespace

FaceBatch::FaceBatch(int components, int face_dimension, int gauss, std::ptrdiff_t pitch)
    : points(gauss == 0 ? 0 : integer_power(gauss, face_dimension)),
      longest_run(std::max(1, packs_in_cache / std::max(points, 3))),
      fluxes{nullptr, pitch},
      components_(components),
      face_dimension_(face_dimension),
      gauss_(gauss),
      gauss_weights_(gauss_rule(gauss).weights),
      point_fluxes_(static_cast<std::size_t>(points) * components * longest_run),
      term_fluxes_(components * pitch) {
  runs.reserve(pitch / lanes + 1);
}

void FaceBatch::start(std::ptrdiff_t first, int faces,
                      std::span<const BoundaryFace> all_boundary_faces, double* flux_storage) {
  const auto begin = std::ranges::lower_bound(all_boundary_faces, first, {}, &BoundaryFace::place);
  const auto is_beyond = [&](const BoundaryFace& face) { return face.place >= first + faces; };
  first_ = first;
  count = faces;
  boundary = {begin, std::find_if(begin, all_boundary_faces.end(), is_beyond)};
  fluxes.data = flux_storage;
  runs.clear();
  has_flux_ = false;
}

void FaceBatch::add(const FluxTerm& term, const SchemeSettings& settings) {
  if (split == nullptr && runs.empty()) return;
  add([&](const PackTarget& own) {
    if (split != nullptr) term.split_flux(settings, *split, own.data);
    for (const FaceRun& run : runs) integrate(term, settings, run, from(own, run.first));
  });
}

void FaceBatch::add_stored() const {
  const PackSource own{term_fluxes_.data(), fluxes.component_stride};
  const PackTarget sum = fluxes;
  const int faces = count;
  for (int v = 0; v < components_; ++v)
    for (int i = 0; i < faces; i += lanes)
      store(sum.at(v) + i, load(sum.at(v) + i) + load(own.at(v) + i));
}

/// Gauss quadrature over each face of a run, one axis of the face after the other.
void FaceBatch::integrate(const FluxTerm& term, const SchemeSettings& settings, const FaceRun& run,
                          const PackTarget& means) {
  if (run.level) {
    FaceRun first = run;
    first.level = false;
    first.points.packs = 1;
    integrate(term, settings, first, means);
    for (int v = 0; v < components_; ++v) {
      double* row = means.at(v);
      Pack flux = load(row);
      for (std::ptrdiff_t p = 1, packs = run.points.packs; p < packs; ++p)
        store(row + p * lanes, flux);
    }
    return;
  }
  if (points == 1) return term.flux(settings, run.points, means);
  FacePoints at = run.points;
  const int packs = at.packs, block = packs * components_;
  Pack* values = point_fluxes_.data();
  for (std::ptrdiff_t q = 0; q < (run.quiet ? 1 : points); ++q) {
    term.flux(settings, at, by_component(values + q * block, packs));
    at.left.data += at.left.item_stride;
    at.right.data += at.right.item_stride;
    if (at.normal_velocity != nullptr) at.normal_velocity += velocity_stride;
    if (run.areas == nullptr) continue;
    for (int k = 0; k <= face_dimension_; ++k) at.normals[k] += curve_stride;
    for (int v = 0; v < components_; ++v)
      for (std::ptrdiff_t p = 0; p < packs; ++p)
        values[q * block + v * packs + p] *= load(run.areas + q * curve_stride + p * lanes);
  }
  const std::ptrdiff_t step = run.quiet ? 0 : block;
  if (gauss_ == 2) return plain_means(values, step, packs, means);
  if (face_dimension_ == 2)
    for (std::ptrdiff_t k = 0; k < (run.quiet ? 1 : gauss_); ++k)
      line_means(values + k * gauss_ * step, step, block, doubles(values + k * step));
  for (int v = 0; v < components_; ++v) line_means(values + v * packs, step, packs, means.at(v));
}

/// With two points along each axis all have one weight, and the mean takes a single pass.
void FaceBatch::plain_means(const Pack* values, std::ptrdiff_t step, int packs,
                            const PackTarget& means) const {
  const bool has_four = face_dimension_ == 2;
  for (int v = 0; v < components_; ++v) {
    double* mean = means.at(v);
    for (std::ptrdiff_t p = 0; p < packs; ++p, ++values) {
      Pack sum = values[0] + values[step];
      store(mean + p * lanes,
            has_four ? 0.25 * (sum + (values[2 * step] + values[3 * step])) : 0.5 * sum);
    }
  }
}

/// Gauss quadrature of values[p + q step] over q, for each pack p, with mirrored points added
/// first. The means may overwrite the first point's values.
void FaceBatch::line_means(const Pack* values, std::ptrdiff_t step, int packs,
                           double* means) const {
  with_usual<3>(gauss_, [&](auto gauss) {
    const int middle = gauss / 2;
    std::array<Pack, max_gauss_points> weights;
    for (int q = 0; q <= middle; ++q) weights[q] = Pack(gauss_weights_[q]);
    for (std::ptrdiff_t p = 0; p < packs; ++p) {
      const Pack* line = values + p;
      Pack sum = gauss % 2 == 1 ? weights[middle] * line[middle * step] : Pack(0.0);
      for (int q = 0; q < middle; ++q)
        sum = madd(weights[q], line[q * step] + line[(gauss - 1 - q) * step], sum);
      store(means + p * lanes, sum);
    }
  });
}

}  // namespace rankine
