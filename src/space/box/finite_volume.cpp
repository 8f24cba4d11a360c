#include "space/box/finite_volume.hpp"

#include <algorithm>

#include "math/prefetch.hpp"
#include "rankine/math/quadrature.hpp"

namespace rankine {

BoxFiniteVolume::BoxFiniteVolume(const Problem& the_problem, const BoxMesh& box)
    : BoxScheme(the_problem, box, stencil_radius(the_problem.scheme)),
      gauss_(stencil_radius(problem.scheme) + 1),
      points_(integer_power(gauss_, box.dimension - 1)),
      gauss_weights_(gauss_rule(gauss_).weights),
      skips_(problem.scheme.skip > 0 && gauss_ > 1) {
  const SchemeOptions& scheme = problem.scheme;
  auto make = !is_tensor_scheme(scheme.reconstruction) ? along_lines
              : box.uniform                            ? uniform_tensor
                                                       : fitted_tensor;
  allow_for_stencils((1 << box.dimension) + 1);
  reconstruction_ = make(scheme, box, [this](double width) { return epsilon(width, 1); });
  for (int axis = 0; axis < box.dimension; ++axis) plan_axis(axis);

  const std::size_t row_size = (std::size_t{2} * points_ * law.size + 1) * row_length;
  rows_.resize(2 * row_size);
  row_ = {Row{rows_.data(), points_, law.size}, Row{&rows_[row_size], points_, law.size}};
  changes_.resize(axes_[0].stencil.size() * law.size);
  values_.resize(std::size_t{2} * points_ * law.size);
  point_fluxes_.resize(std::max(points_, quiet_batch) * law.size);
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

/// Halfway between the normals of the cell's two faces.
Direction BoxFiniteVolume::cell_direction(int axis, std::ptrdiff_t slot) const {
  Direction direction = Direction::along(axis);
  if (box_.cartesian()) return direction;
  direction.axis = -1;
  Pack length(0.0);
  for (int k = 0; k < box_.dimension; ++k) {
    const double* normal = &axes_[axis].faces[(1 + k) * layout_.size + slot];
    prefetch(normal + layout_.stride[axis], 3 * sizeof(Pack));  // before the tables' traffic
    direction.normal[k] = load(normal) + load(normal + layout_.stride[axis]);
    length = madd(direction.normal[k], direction.normal[k], length);
  }
  Pack scale = 1.0 / sqrt(length);
  for (Pack& component : direction.normal) component *= scale;
  return direction;
}

/// Gives constant cells their means as face values, where a face will read them.
void BoxFiniteVolume::fill_constant(int axis, std::ptrdiff_t start, int count,
                                    const Row& row) const {
  for (int i = 0; i < count; i += lanes) {
    const std::ptrdiff_t slot = start + i, above = slot + layout_.stride[axis];
    if (!any(is(constant, slot)) ||
        (is_quiet(axis, above) && is_quiet(axis, axis == 0 ? above - lanes : slot)))
      continue;
    for (int v = 0; v < law.size; ++v) {
      Pack mean = load(field_.at(slot).at(v));
      for (int q = 0; q < 2 * points_; ++q) store(row.states(i).at(v, q), mean);
    }
    store(row.shock(i), Pack(0.0));
  }
}

/// Eigenvectors are a long chain of divisions and roots, so they are found one pack ahead.
void BoxFiniteVolume::reconstruct_row(int axis, const Index3& first, int count, const Row& row) {
  const Axis& plan = axes_[axis];
  const int size = law.size;
  const std::ptrdiff_t start = layout_.slot(first);
  const bool anywhere = reconstruction_->starts_anywhere();
  if (skips_) fill_constant(axis, start, count, row);
  const auto prepare_next = [&](int i, CellBasis& basis) {
    while (i < count && !any(is(varying, start + i))) i += lanes;
    while (i < count && anywhere && kinds_[start + i] != varying) ++i;
    if (i >= count) return i;
    const PackSource state = field_.at(start + i);
    prefetch(&kinds_[start + i], 3 * sizeof(Pack));  // stored weights push these out of the cache
    for (int v = 0; v < size; ++v) basis.mean[v] = load(state.at(v));
    if (!box_.cartesian()) basis.direction = cell_direction(axis, start + i);
    law.find_waves(basis);
    store(row.shock(i), select(is(constant, start + i), Pack(0.0), law.shock(state, plan.across)));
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
    Mask limited = law.compose(basis, values_.data(), 2 * points_, row.states(i)) < 1.0;
    if (Mask level = is(constant, start + i); any(level)) {
      limited = limited & !level;
      for (int v = 0; v < size; ++v)
        for (int q = 0; q < 2 * points_; ++q) {
          double* value = row.states(i).at(v, q);
          store(value, select(level, basis.mean[v], load(value)));
        }
    }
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
  const auto line_mean = [this](const Pack* line, std::ptrdiff_t apart) RANKINE_INLINED {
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

void BoxFiniteVolume::face_row(int axis, const Index3& face, const PackTarget& fluxes) {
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
  Pack* at_points = point_fluxes_.data();
  const auto write = [&](int v, int i, const Pack& mean) {
    store(fluxes.at(v) + i, box_.uniform ? mean : mean * load(&plan.faces[slot + i]));
  };
  for (int i = 0; i < count;) {
    for (int k = 0; !box_.cartesian() && k < box_.dimension; ++k)
      points.direction.normal[k] = load(&plan.faces[(1 + k) * layout_.size + slot + i]);
    int quiet = 0;
    while (quiet < (box_.cartesian() ? quiet_batch : 1) && i + quiet * lanes < count &&
           is_quiet(axis, slot + i + quiet * lanes))
      ++quiet;
    if (quiet > 0) {
      points.left = field_.at(slot + i - layout_.stride[axis]);
      points.right = field_.at(slot + i);
      points.shock = Pack(0.0);
      points.count = quiet;
      law.flux(points, at_points);
      for (int p = 0; p < quiet; ++p, i += lanes)
        for (int v = 0; v < size; ++v) write(v, i, face_mean(at_points + v * quiet + p, 0));
    } else {
      points.left = below.side(1, i);
      points.right = above.side(0, i);
      points.shock = max(load(below.shock(i)), load(above.shock(i)));
      if (!plan.drifts.empty()) points.drift.data = &plan.drifts[slot + i];
      points.count = points_;
      law.flux(points, at_points);
      for (int v = 0; v < size; ++v) write(v, i, face_mean(at_points + v * points_, 1));
      i += lanes;
    }
  }
}

}  // namespace rankine
