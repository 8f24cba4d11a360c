#include "space/box/diffusion.hpp"
#include "math/transpose.hpp"

namespace rankine {

BoxDiffusion::BoxDiffusion(const BoxMesh& box, const BoxField& field, const Problem& problem,
                           Boundaries& boundaries, const Index3& largest)
    : box_(box),
      layout_(field.layout),
      diffusion_(*problem.diffusion),
      boundaries_(boundaries),
      variables_(box, field, problem, boundaries),
      pointwise_(problem.scheme.method == Method::finite_difference),
      pitch_(padded(largest[0] + 3 + 2 * lanes)),
      values_(diffusion_.size * pitch_),
      slopes_(3 * values_.size()) {
  for (int axis = 0; axis < box.dimension; ++axis) {
    const auto spacing = [&](double index) { return box.geometry.stretch(axis, index); };
    for (int i = box.known.lower[axis]; i < box.known.upper[axis] + 2 * lanes; ++i) {
      per_cell_[axis].push_back(1 / spacing(i + 0.5));
      // Beyond a side the map is extrapolated, and may come to rest.
      per_face_[axis].push_back(1 / max(spacing(i), min(spacing(i - 0.5), spacing(i + 0.5)) / 2));
    }
    // The sweep takes rows along `inner` in turn, and then goes on along the other axis.
    Kept& kept = kept_[axis];
    const int inner = axis == 2 ? 2 : 1, outer = 3 - inner;
    const bool keeps_planes = box.dimension == 3 && !pointwise_;
    kept.count[inner] = keeps_planes ? largest[inner] + 3 : 3;
    kept.count[outer] = keeps_planes ? 3 : 1;
    kept.slots.resize(static_cast<std::size_t>(kept.count[1]) * kept.count[2]);
    kept.fluxes.resize(kept.slots.size() * values_.size());
  }
}

void BoxDiffusion::update(bool cautious) {
  cautious_ = cautious;
  variables_.update(cautious);
}

void BoxDiffusion::begin_tile() {
  for (Kept& kept : kept_) std::ranges::fill(kept.slots, -1);
}

void BoxDiffusion::find_slopes(int axis, const Index3& first, int packs) {
  const PackSource w = variables_.at(layout_.slot(first));
  const PackTarget slopes{slopes_.data(), 3 * pitch_, pitch_};
  const std::ptrdiff_t s = layout_.stride[axis], count = std::ptrdiff_t{packs} * lanes;
  const double high = cautious_ ? 0 : 1;
  // Calls loop(metric), where metric(i) is one over the spacing along k in the pack at i.
  const auto with_metric = [&](const AlignedVector<double>& table, int k, const auto& loop) {
    const double* entry = &table[first[k] - box_.known.lower[k]];
    if (k == 0) return loop([entry](std::ptrdiff_t i) { return load(entry + i); });
    loop([same = Pack(*entry)](std::ptrdiff_t /*i*/) { return same; });
  };

  with_metric(per_face_[axis], axis, [&](const auto& metric) {
    const Pack near_value(0.5 + high / 16), far_value(high / 16);
    const Pack near_slope(1 + high / 8), far_slope(high / 24);
    for (int v = 0; v < diffusion_.size; ++v) {
      const double* own = w.at(v);
      double *value = &values_[v * pitch_], *slope = slopes.at(v, axis);
      // Beside a jump a coefficient's cubic dips, and might stop all flux.
      const bool is_coefficient = diffusion_.is_coefficient[v];
      for (std::ptrdiff_t i = 0; i < count; i += lanes) {
        Pack a = load(own + i - 2 * s), b = load(own + i - s), c = load(own + i),
             d = load(own + i + s);
        Pack middle = msub(near_value, b + c, far_value * (a + d));
        store(value + i,
              is_coefficient ? max(middle, (1 - tuning::most_correction) * min(b, c)) : middle);
        store(slope + i, metric(i) * msub(near_slope, c - b, far_slope * (d - a)));
      }
    }
  });
  if (!diffusion_.couples_axes) return;

  // Along the face: the second-order slope interpolated to fourth order, and its own correction to
  // second. That takes 12 cells of the 16.
  const Pack near(0.25 + high * (1.0 / 32 + 1.0 / 12)), far(high / 32), wide(high / 24);
  for (int k = 0; k < box_.dimension; ++k) {
    if (k == axis) continue;
    const std::ptrdiff_t t = layout_.stride[k];
    with_metric(per_cell_[k], k, [&](const auto& metric) {
      for (const int v : {1 + axis, 1 + k}) {
        const double* own = w.at(v);
        double* slope = slopes.at(v, k);
        for (std::ptrdiff_t i = 0; i < count; i += lanes) {
          const auto across = [&](std::ptrdiff_t at, std::ptrdiff_t step) {
            return load(own + i + at + step) - load(own + i + at - step);
          };
          Pack sum = near * (across(-s, t) + across(0, t));
          sum = nmadd(far, across(-2 * s, t) + across(s, t), sum);
          store(slope + i, metric(i) * nmadd(wide, across(-s, 2 * t) + across(0, 2 * t), sum));
        }
      }
    });
  }
}

/// At the middles of `count` faces, and of one more at each end if the correction needs those.
const double* BoxDiffusion::point_fluxes(int axis, const Index3& first, int count) {
  Kept& kept = kept_[axis];
  const auto place = [&](int k) { return (first[k] + kept.count[k]) % kept.count[k]; };
  const std::size_t row = place(1) + kept.count[1] * place(2);
  const int margin = corrects_along(axis, 0) ? 1 : 0;
  double* fluxes = &kept.fluxes[row * values_.size()];
  if (const std::ptrdiff_t slot = layout_.slot(first);
      std::exchange(kept.slots[row], slot) != slot) {
    const int packs = packs_for(count + 2 * margin);
    find_slopes(axis, shifted(first, 0, -margin), packs);
    diffusion_.flux({.packs = packs,
                     .values = {values_.data(), pitch_},
                     .slopes = {slopes_.data(), 3 * pitch_, pitch_},
                     .axis = axis},
                    {fluxes, pitch_});
  }
  return fluxes + margin;
}

void BoxDiffusion::find_fluxes(int axis, const Index3& first, FaceBatch& faces) {
  const int count = faces.count;
  const double* own = point_fluxes(axis, first, count);
  std::array<std::array<const double*, 2>, 2> beside{};
  int pairs = 0;
  for (int k = 0; k < box_.dimension; ++k)
    if (corrects_along(axis, k) && !cautious_)
      beside[pairs++] = k == 0 ? std::array{own - 1, own + 1}
                               : std::array{point_fluxes(axis, shifted(first, k, -1), count),
                                            point_fluxes(axis, shifted(first, k, 1), count)};
  const PackTarget out = faces.diffusive;
  const Pack share((pointwise_ ? -1.0 : 1.0) / 24);
  with_size<3>(pairs + 1, [&](auto terms) {
    for (int v = 0; v < diffusion_.size; ++v)
      for (std::ptrdiff_t i = 0, j = v * pitch_; i < count; i += lanes, j += lanes) {
        Pack flux = load(own + j), second(0.0);
        for (int k = 0; k < terms - 1; ++k)
          second += nmadd(Pack(2.0), flux, load(beside[k][0] + j) + load(beside[k][1] + j));
        store(out.at(v) + i, madd(share, second, flux));
      }
  });
  close_boundaries(faces);
}

void BoxDiffusion::close_boundaries(FaceBatch& faces) const {
  for (const BoundaryFace& face : faces.boundary) {
    const BoundaryCondition& condition = boundaries_.condition(face.first_site);
    if (!condition.holds.closed()) continue;
    const Components flux = faces.outward(faces.diffusive, face), inner = faces.inner_mean(face);
    const int points = condition.values ? std::max(faces.points, 1) : 1;
    Components mean{};
    for (int q = 0; q < points; ++q) {
      const Components closed = boundaries_.diffusive_flux(face.first_site + q, inner, flux);
      for (int v = 0; v < diffusion_.size; ++v)
        mean[v] += (points == 1 ? 1 : faces.weight(q)) * closed[v];
    }
    for (int v = 0; v < diffusion_.size; ++v)
      faces.diffusive.at(v)[faces.index(face)] = face.inside_is_right ? -mean[v] : mean[v];
  }
}

}  // namespace rankine
