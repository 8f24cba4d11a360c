// Finite volumes on a box: from the states on the faces to their mean fluxes.

#include "rankine/math/quadrature.hpp"
#include "rankine/math/tensor.hpp"
#include "space/box/finite_volume.hpp"

namespace rankine {

/// The state outside a boundary face follows from the one inside, not from the ghosts' stencils.
void BoxFiniteVolume::apply_boundaries(int axis, std::ptrdiff_t slot, int count, const Row& below,
                                       const Row& above) {
  const std::vector<BoundaryFace>& faces = axes_[axis].boundary;
  for (auto face = std::ranges::lower_bound(faces, slot, {}, &BoundaryFace::slot);
       face != faces.end() && face->slot < slot + count; ++face) {
    const int i = static_cast<int>(face->slot - slot);
    PackTarget inner = below.side(1, i), outer = above.side(0, i);
    if (face->fluid_above) std::swap(inner, outer);
    *(face->fluid_above ? below : above).shock(i) = 0;
    const Components mean =
        field_.state(face->slot - (face->fluid_above ? 0 : layout_.stride[axis]));
    for (int q = 0; q < points_; ++q) {
      Components u{};
      for (int v = 0; v < law.size; ++v) u[v] = *inner.at(v, q);
      u = boundaries.outer(rules_[face->first_rule + q], u, mean);
      for (int v = 0; v < law.size; ++v) *outer.at(v, q) = u[v];
    }
  }
}

/// Gauss quadrature of values[p + q step] over q, for each pack p, with mirrored points added
/// first. The means may overwrite the first point's values.
void BoxFiniteVolume::line_means(const Pack* values, std::ptrdiff_t step, int packs,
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

/// The mean fluxes through `points.packs` packs of faces. On quiet faces, one point serves for all.
void BoxFiniteVolume::mean_fluxes(FacePoints points, bool quiet, const PackTarget& fluxes) {
  if (points_ == 1) return law.flux(points, fluxes);
  const int packs = points.packs, block = packs * law.size;
  Pack* values = point_fluxes_.data();
  for (std::ptrdiff_t q = 0; q < (quiet ? 1 : points_); ++q) {
    law.flux(points, by_component(values + q * block, packs));
    points.left.data += points.left.item_stride;
    points.right.data += points.right.item_stride;
    if (points.drift != nullptr) points.drift += layout_.size;
  }
  const std::ptrdiff_t step = quiet ? 0 : block;
  if (box_.dimension == 3)
    for (std::ptrdiff_t k = 0; k < (quiet ? 1 : gauss_); ++k)
      line_means(values + k * gauss_ * step, step, block, doubles(values + k * step));
  for (int v = 0; v < law.size; ++v) line_means(values + v * packs, step, packs, fluxes.at(v));
}

void BoxFiniteVolume::face_row(int axis, const Index3& face, const PackTarget& fluxes) {
  const int count = tile_.size(0) + (axis == 0 ? 1 : 0), size = law.size;
  if (axis > 0) {
    if (face[axis] == tile_.lower[axis]) reconstruct_row(axis, shifted(face, axis, -1));
    std::swap(row_[0], row_[1]);
  }
  if (axis > 0 || !paired_) reconstruct_row(axis, face);
  const Row below = axis == 0 ? row_along_x_.from(-1) : row_[0];
  const Row above = axis == 0 ? row_along_x_ : row_[1];
  const std::ptrdiff_t slot = layout_.slot(face);
  apply_boundaries(axis, slot, count, below, above);

  const Axis& plan = axes_[axis];
  for (int i = 0, packs = 0; i < count; i += packs * lanes) {
    const bool quiet = is_quiet(axis, slot + i);
    for (packs = 1; packs < batch_ && i + packs * lanes < count; ++packs)
      if (is_quiet(axis, slot + i + packs * lanes) != quiet) break;

    FacePoints points{packs, below.side(1, i), above.side(0, i), axis, {}, nullptr, nullptr};
    for (int k = 0; !box_.cartesian() && k < box_.dimension; ++k)
      points.normals[k] = &plan.faces[(1 + k) * layout_.size + slot + i];
    if (!plan.drifts.empty()) points.drift = &plan.drifts[slot + i];
    std::array<Pack, largest_batch> shock;
    if (quiet) {
      points.left = field_.at(slot + i - layout_.stride[axis]);
      points.right = field_.at(slot + i);
    } else {
      for (int p = 0; p < packs; ++p)
        shock[p] = max(load(below.shock(i + p * lanes)), load(above.shock(i + p * lanes)));
      points.shock = doubles(shock.data());
    }
    mean_fluxes(points, quiet, {fluxes.data + i, fluxes.component_stride});
  }
  for (int v = 0; !box_.uniform && v < size; ++v)
    for (int i = 0; i < count; i += lanes)
      store(fluxes.at(v) + i, load(fluxes.at(v) + i) * load(&plan.faces[slot + i]));
}

}  // namespace rankine
