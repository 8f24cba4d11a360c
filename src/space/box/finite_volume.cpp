#include "space/box/finite_volume.hpp"

#include <algorithm>

#include "rankine/math/quadrature.hpp"

namespace rankine {

BoxFiniteVolume::BoxFiniteVolume(const Problem& the_problem, const BoxMesh& box)
    : BoxScheme(the_problem, box, stencil_radius(the_problem.scheme)),
      gauss_(stencil_radius(problem.scheme) + 1),
      points_(integer_power(gauss_, box.dimension - 1)),
      gauss_weights_(gauss_rule(gauss_).weights),
      skips_(problem.scheme.skip > 0 && gauss_ > 1) {
  const SchemeOptions& scheme = problem.scheme;
  auto make = scheme.reconstruction > Reconstruction::weno_ao ? along_lines
              : box.uniform                                   ? uniform_tensor
                                                              : fitted_tensor;
  allow_for_stencils((1 << box.dimension) + 1);
  reconstruction_ = make(scheme, box, [this](double width) { return epsilon(width, 1); });
  for (int axis = 0; axis < box.dimension; ++axis) plan_axis(axis);

  const std::size_t row_size = (std::size_t{2} * points_ * law.size + 1) * row_length;
  rows_.resize(2 * row_size);
  row_ = {Row{rows_.data(), points_, law.size}, Row{&rows_[row_size], points_, law.size}};
  changes_.resize(axes_[0].stencil.size() * law.size);
  values_.resize(std::size_t{2} * points_ * law.size);
  if (skips_) constant_.resize(layout_.size);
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

/// Ghosts never count as constant, so that boundary faces take the full path.
void BoxFiniteVolume::begin_tile() {
  if (!skips_) return;
  Pack skipped(0.0);
  const IndexBox cells = tile_.grown(box_.dimension, 1, 1);
  cells.flattened(0).for_each([&](Index3 first) {
    for (; first[0] < cells.upper[0]; first[0] += lanes) {
      const std::ptrdiff_t slot = layout_.slot(first);
      const Mask constant = is_constant(slot, axes_[0].stencil);
      store(&constant_[slot], select(constant, load(&fluid_[slot]), Pack(0.0)));
      if (any(constant)) skipped += select(constant, live(first), Pack(0.0));
    }
  });
  counters.skipped += xsimd::hadd(skipped);
}

/// Whether a pack of faces lies between constant cells, so that all their points have one flux.
bool BoxFiniteVolume::is_quiet(int axis, std::ptrdiff_t slot) const {
  return skips_ && axes_[axis].drifts.empty() &&
         all(min(load(&constant_[slot]), load(&constant_[slot - layout_.stride[axis]])) > 0.0);
}

/// Halfway between the normals of the cell's two faces.
Direction BoxFiniteVolume::cell_direction(int axis, std::ptrdiff_t slot) const {
  Direction direction = Direction::along(axis);
  if (box_.cartesian()) return direction;
  direction.axis = -1;
  Pack length(0.0);
  for (int k = 0; k < box_.dimension; ++k) {
    const double* normal = &axes_[axis].faces[(1 + k) * layout_.size + slot];
    direction.normal[k] = load(normal) + load(normal + layout_.stride[axis]);
    length = madd(direction.normal[k], direction.normal[k], length);
  }
  Pack scale = 1.0 / sqrt(length);
  for (Pack& component : direction.normal) component *= scale;
  return direction;
}

/// Gives a pack of constant cells their means as face values, if any face will read them. Returns
/// whether it is one.
bool BoxFiniteVolume::fill_if_constant(int axis, std::ptrdiff_t slot, const Row& row, int i) const {
  if (!skips_ || !all(load(&constant_[slot]) > 0.0)) return false;
  const std::ptrdiff_t above = slot + layout_.stride[axis];
  if (is_quiet(axis, above) && is_quiet(axis, axis == 0 ? above - lanes : slot)) return true;
  for (int v = 0; v < law.size; ++v)
    for (int q = 0; q < 2 * points_; ++q)
      store(row.states(i).at(v, q), load(field_.at(slot).at(v)));
  store(row.shock(i), Pack(0.0));
  return true;
}

/// Eigenvectors are a long chain of divisions and roots, so they are found one pack ahead.
void BoxFiniteVolume::reconstruct_row(int axis, const Index3& first, int count, const Row& row) {
  const Axis& plan = axes_[axis];
  const int size = law.size;
  const std::ptrdiff_t start = layout_.slot(first);
  const auto constant_at = [&](int i) {
    return skips_ ? load(&constant_[start + i]) > 0.0 : Mask(false);
  };
  const auto prepare_next = [&](int i, CellBasis& basis) {
    while (i < count && fill_if_constant(axis, start + i, row, i)) i += lanes;
    if (i >= count) return i;
    const PackSource state = field_.at(start + i);
    for (int v = 0; v < size; ++v) basis.mean[v] = load(state.at(v));
    if (!box_.cartesian()) basis.direction = cell_direction(axis, start + i);
    law.find_waves(basis);
    store(row.shock(i), select(constant_at(i), Pack(0.0), law.shock(state, plan.across)));
    return i;
  };

  std::array<CellBasis, 2> bases;
  bases[0].direction = bases[1].direction = Direction::along(axis);
  for (int i = prepare_next(0, bases[0]), turn = 0, next = 0; i < count;
       i = next, turn = 1 - turn) {
    const CellBasis& basis = bases[turn];
    const Index3 cell = shifted(first, 0, i);
    next = prepare_next(i + lanes, bases[1 - turn]);
    law.decompose(basis, field_.at(start + i), plan.stencil, basis.mean, changes_.data());
    reconstruction_->apply(axis, cell, changes_.data(), basis.unit.data(), size, values_.data());
    if (Mask constant = constant_at(i); any(constant))
      for (Pack& value : values_) value = select(constant, Pack(0.0), value);
    Mask limited = law.compose(basis, values_.data(), 2 * points_, row.states(i)) < 1.0;
    if (any(limited))
      counters.limited += xsimd::hadd(select(limited, live(cell), Pack(0.0))) / box_.dimension;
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

/// Gauss quadrature of values `step` apart, with mirrored points added first.
RANKINE_INLINE Pack BoxFiniteVolume::face_mean(const Pack* values, std::ptrdiff_t step) const {
  if (points_ == 1) return values[0];
  const auto line_mean = [this](const Pack* line, std::ptrdiff_t apart)
      __attribute__((always_inline)) {
    if (gauss_ == 3) return madd(Pack(5.0 / 18), line[0] + line[2 * apart], 4.0 / 9 * line[apart]);
    const int middle = gauss_ / 2;
    Pack sum = gauss_ % 2 == 1 ? gauss_weights_[middle] * line[middle * apart] : Pack(0.0);
    for (int q = 0; q < middle; ++q)
      sum = madd(Pack(gauss_weights_[q]), line[q * apart] + line[(gauss_ - 1 - q) * apart], sum);
    return sum;
  };
  if (points_ == gauss_) return line_mean(values, step);
  std::array<Pack, max_gauss_points> lines;
  for (std::ptrdiff_t k = 0; k < gauss_; ++k)
    lines[k] = line_mean(values + k * gauss_ * step, step);
  return line_mean(lines.data(), 1);
}

void BoxFiniteVolume::face_row(int axis, const Index3& face, PackTarget fluxes) {
  const int count = tile_.size(0) + (axis == 0 ? 1 : 0), size = law.size;
  if (axis == 0 || face[axis] == tile_.lower[axis])
    reconstruct_row(axis, shifted(face, axis, -1), count + (axis == 0 ? 1 : 0), row_[1]);
  if (axis > 0) {
    std::swap(row_[0], row_[1]);
    reconstruct_row(axis, face, count, row_[1]);
  }
  const Row below = row_[axis == 0 ? 1 : 0];
  const Row above{row_[1].data + (axis == 0 ? 1 : 0), points_, size};
  const std::ptrdiff_t slot = layout_.slot(face);
  apply_boundaries(axis, slot, count, below, above);

  const Axis& plan = axes_[axis];
  FacePoints points{{}, {}, 0, Direction::along(axis), {nullptr, 0, layout_.size}, {}};
  if (!box_.cartesian()) points.direction.axis = -1;
  Pack* at_points = values_.data();
  for (int i = 0; i < count; i += lanes) {
    const bool quiet = is_quiet(axis, slot + i);
    points.left = quiet ? field_.at(slot + i - layout_.stride[axis]) : below.side(1, i);
    points.right = quiet ? field_.at(slot + i) : above.side(0, i);
    points.shock = quiet ? Pack(0.0) : max(load(below.shock(i)), load(above.shock(i)));
    if (!plan.drifts.empty()) points.drift.data = &plan.drifts[slot + i];
    for (int k = 0; !box_.cartesian() && k < box_.dimension; ++k)
      points.direction.normal[k] = load(&plan.faces[(1 + k) * layout_.size + slot + i]);
    points.count = quiet ? 1 : points_;
    law.flux(points, at_points);
    for (std::ptrdiff_t v = 0; v < size; ++v) {
      Pack mean = quiet ? face_mean(at_points + v, 0) : face_mean(at_points + v * points_, 1);
      store(fluxes.at(v) + i, box_.uniform ? mean : mean * load(&plan.faces[slot + i]));
    }
  }
}

}  // namespace rankine
