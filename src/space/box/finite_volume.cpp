#include "space/box/finite_volume.hpp"

#include <algorithm>

#include "rankine/math/quadrature.hpp"
#include "rankine/math/tensor.hpp"

namespace rankine {

BoxFiniteVolume::BoxFiniteVolume(const Problem& the_problem, const BoxMesh& box)
    : BoxScheme(the_problem, box, stencil_radius(the_problem.scheme)),
      gauss_(stencil_radius(problem.scheme) + 1),
      points_(integer_power(gauss_, box.dimension - 1)),
      gauss_weights_(gauss_rule(gauss_).weights),
      batch_(std::clamp(48 / points_, 1, 16)),
      skips_(problem.scheme.skip > 0 && gauss_ > 1),
      paired_(box.uniform && box.dimension == 2) {
  const SchemeOptions& scheme = problem.scheme;
  auto make = !is_tensor_scheme(scheme.reconstruction) ? along_lines
              : box.uniform                            ? uniform_tensor
                                                       : fitted_tensor;
  allow_for_stencils((1 << box.dimension) + 1);
  reconstruction_ = make(scheme, box, [this](double width) { return epsilon(width, 1); });
  for (int axis = 0; axis < box.dimension; ++axis) plan_axis(axis);

  const std::size_t row_size = (std::size_t{2} * points_ * law.size + 1) * row_pitch;
  rows_.resize(3 * row_size + lanes);
  const auto row = [&](int k) { return Row{&rows_[k * row_size + lanes], points_, law.size}; };
  row_ = {row(0), row(1)};
  row_along_x_ = row(2);
  changes_.resize(axes_[0].stencil.size() * law.size * (paired_ ? 2 : 1));
  values_.resize(std::size_t{2} * points_ * law.size);
  point_fluxes_.resize(static_cast<std::size_t>(points_) * law.size * batch_);
  if (!box.cartesian()) normals_.resize(box.dimension * row_pitch);
  for (const float fluid : fluid_) kinds_.push_back(fluid > 0 ? varying : ghost);

  // Teng's test runs along the grid lines. The nearest diagonals show what varies only off them.
  IndexBox::of({}).grown(box.dimension, gauss_ - 1, gauss_ - 1).for_each([&](const Index3& step) {
    const auto axes = std::ranges::count_if(step, [](int k) { return k != 0; });
    if (axes == 1 || (axes > 1 && std::ranges::all_of(step, [](int k) { return k * k <= 1; })))
      tested_.push_back(layout_.slot(step) - layout_.slot({}));
  });
}

void BoxFiniteVolume::plan_axis(int axis) {
  Axis& plan = axes_[axis];
  const int dimension = box_.dimension;
  const auto stride = [&](int k) { return layout_.stride[(axis + k) % dimension]; };
  IndexBox::of({}).grown(dimension, gauss_ - 1, gauss_ - 1).for_each([&](const Index3& step) {
    plan.stencil.push_back(step[0] * stride(0) + step[1] * stride(1) + step[2] * stride(2));
  });
  plan.across = {0};
  for (int k = 1; k < dimension; ++k)
    plan.across.insert(plan.across.end(), {-stride(k), stride(k)});

  const BoxGeometry& geometry = box_.geometry;
  if (!box_.uniform) {
    plan.faces.resize((1 + dimension) * layout_.size);
    std::fill_n(&plan.faces[(1 + axis) * layout_.size], layout_.size, 1.0);
    IndexBox{shifted(box_.mine.lower, axis, -1), shifted(box_.mine.upper, axis, 2)}.for_each(
        [&](const Index3& index) {
          const Point area = geometry.face_quadrature(geometry.wrapped(index), axis, 1)[0].area;
          double* entry = &plan.faces[layout_.slot(index)];
          entry[0] = norm(area);
          for (int k = 0; k < dimension; ++k) entry[(1 + k) * layout_.size] = area[k] / entry[0];
        });
  }
  if (problem.velocity) plan.drifts.resize(points_ * layout_.size);

  faces_along(axis).for_each([&](const Index3& above) {
    const Index3 below = shifted(above, axis, -1);
    const bool fluid_above = box_.row(above) >= 0;
    if (fluid_above == (box_.row(below) >= 0) || !box_.mine.contains(fluid_above ? above : below))
      return;
    const int side =
        geometry.solid(fluid_above ? below : above) ? solid_side : 2 * axis + (fluid_above ? 0 : 1);
    const FacePoint middle = geometry.face_quadrature(above, axis, 1)[0];
    const Boundary& boundary = *boundaries.find(side, middle.position);
    const Point outward = (fluid_above ? -1 : 1) * middle.area / norm(middle.area);
    plan.boundary.push_back({layout_.slot(above), fluid_above, rules_.size()});
    for (const FacePoint& point : geometry.face_quadrature(above, axis, gauss_))
      rules_.push_back(boundaries.rule(boundary, outward, {{point.position, 1}}));
  });
}

void BoxFiniteVolume::prepare(double t) {
  const Formula& velocity = problem.velocity;
  if (!velocity_is_due(t)) return;
  for (int axis = 0; axis < box_.dimension; ++axis)
    faces_along(axis).for_each([&](const Index3& index) {
      double* drift = &axes_[axis].drifts[layout_.slot(index)];
      std::ptrdiff_t q = 0;
      for (const FacePoint& point :
           box_.geometry.face_quadrature(box_.geometry.wrapped(index), axis, gauss_))
        drift[q++ * layout_.size] =
            dot(velocity.vector(point.position, t), point.area) / norm(point.area);
    });
}

void BoxFiniteVolume::begin_tile() {
  if (!skips_) return;
  Pack skipped(0.0);
  const IndexBox cells = tile_.grown(box_.dimension, 1, 1);
  cells.flattened(0).for_each([&](Index3 first) {
    for (; first[0] < cells.upper[0]; first[0] += lanes) {
      const std::ptrdiff_t slot = layout_.slot(first);
      Mask level = is_constant(slot, tested_);
      store(&kinds_[slot], select(level, Pack(constant), Pack(varying)) * load(&fluid_[slot]));
      if (any(level)) skipped += select(level, live(first), Pack(0.0));
    }
  });
  counters.skipped += xsimd::hadd(skipped);
}

/// Whether each of a pack of faces has one flux for all its points: it lies between two constant
/// cells, or between two ghosts, where nothing reads it.
bool BoxFiniteVolume::is_quiet(int axis, std::ptrdiff_t slot) const {
  if (!skips_ || problem.velocity) return false;
  Pack above = load(&kinds_[slot]), below = load(&kinds_[slot - layout_.stride[axis]]);
  return all((above == below) & (above != Pack(varying)));
}

/// Halfway between the normals of each cell's two faces.
Normals BoxFiniteVolume::cell_normals(int axis, std::ptrdiff_t slot, std::span<const int> starts) {
  Normals normals{};
  if (box_.cartesian()) return normals;
  for (const int i : starts) {
    std::array<Pack, 3> sum;
    Pack length(0.0);
    for (int k = 0; k < box_.dimension; ++k) {
      const double* normal = &axes_[axis].faces[(1 + k) * layout_.size + slot + i];
      sum[k] = load(normal) + load(normal + layout_.stride[axis]);
      length = madd(sum[k], sum[k], length);
    }
    Pack scale = 1.0 / sqrt(length);
    for (int k = 0; k < box_.dimension; ++k) store(&normals_[k * row_pitch + i], scale * sum[k]);
  }
  for (int k = 0; k < box_.dimension; ++k) normals[k] = &normals_[k * row_pitch];
  return normals;
}

/// Gives those lanes of a pack of cells their means as face values.
RANKINE_INLINE void BoxFiniteVolume::keep_means(const Mask& which, std::ptrdiff_t slot,
                                                const Row& row) const {
  const bool whole = all(which);
  const auto set = [&](double* place, const Pack& value) {
    store(place, whole ? value : select(which, value, load(place)));
  };
  for (int v = 0; v < law.size; ++v) {
    Pack mean = load(field_.at(slot).at(v));
    for (int q = 0; q < 2 * points_; ++q) set(row.states(0).at(v, q), mean);
  }
  set(row.shock(0), Pack(0.0));
}

/// Does so for constant cells, where a face will read them.
void BoxFiniteVolume::fill_constant(int axis, std::ptrdiff_t start, int count,
                                    const Row& row) const {
  for (int i = 0; i < count; i += lanes) {
    const std::ptrdiff_t slot = start + i, above = slot + layout_.stride[axis];
    if (!any(is(constant, slot)) ||
        (is_quiet(axis, above) && is_quiet(axis, axis == 0 ? above - lanes : slot)))
      continue;
    keep_means(Mask(true), slot, row.from(i));
  }
}

/// Reconstructs the tile's row through `index` across an axis, into row_along_x_ or the upper of
/// row_. With `paired_`, it does axis 0 along with axis 1.
void BoxFiniteVolume::reconstruct_row(int axis, const Index3& index) {
  const int margin = axis == 0 || paired_ ? 1 : 0, count = tile_.size(0) + 2 * margin;
  const Index3 first{tile_.lower[0] - margin, index[1], index[2]};
  const std::ptrdiff_t start = layout_.slot(first);
  const bool anywhere = reconstruction_->starts_anywhere();
  std::array<int, packs_for(row_pitch)> places;
  std::size_t packs = 0;
  for (int i = 0; i < count; i += lanes) {
    if (!any(is(varying, start + i))) continue;
    while (anywhere && kinds_[start + i] != varying) ++i;
    if (i < count) places[packs++] = i;
  }
  const auto starts = std::span(places).first(packs);

  const auto row_of = [&](int k) { return (k == 0 ? row_along_x_ : row_[1]).from(-margin); };
  std::array<std::array<Mask, packs_for(row_pitch)>, 2> limited;
  std::array<CellRow::Axis, 2> both;
  const auto axes = std::span(both).first(paired_ ? 2 : 1);
  for (int a = 0; a < std::ssize(axes); ++a) {
    const int k = paired_ ? a : axis, inset = k == 0 ? 0 : margin;
    const Row row = row_of(k);
    if (skips_) fill_constant(k, start + inset, count - 2 * inset, row.from(inset));
    law.shock(field_.at(start), axes_[k].across, starts, row.shock(0));
    axes[a] = {k, axes_[k].stencil, cell_normals(k, start, starts), row.data, limited[a].data()};
  }
  law.reconstruct({axes, first, starts, field_.at(start), 2 * gauss_ - 1, 2 * points_,
                   changes_.data(), values_.data()},
                  *reconstruction_);

  for (const CellRow::Axis& each : axes)
    for (std::size_t p = 0; p < packs; ++p) {
      const int i = starts[p];
      Mask level = is(constant, start + i), cut = each.limited[p] & !level;
      if (any(level)) keep_means(level, start + i, row_of(each.number).from(i));
      if (any(cut))
        counters.limited +=
            xsimd::hadd(select(cut, live(shifted(first, 0, i)), Pack(0.0))) / box_.dimension;
    }
}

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

/// Gauss quadrature, with mirrored points added first. A pack's values are `step` apart, and the
/// next pack's follow them. The means may overwrite the first point's values.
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
    std::array<Pack, 16> shock;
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
