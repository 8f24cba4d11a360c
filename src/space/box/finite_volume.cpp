#include "space/box/finite_volume.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "math/transpose.hpp"
#include "parallel/collective.hpp"

namespace rankine {

BoxFiniteVolume::BoxFiniteVolume(const Problem& the_problem, const BoxMesh& box)
    : BoxScheme(the_problem, box, stencil_radius(the_problem.scheme),
                gauss_points(the_problem.scheme, box)),
      radius_(stencil_radius(problem.scheme)),
      gauss_(gauss_points(problem.scheme, box)),
      points_(integer_power(gauss_, box.dimension - 1)),
      shares_axes_(box.uniform && box.dimension == 2),
      face_shocks_(row_pitch) {
  const SchemeOptions& scheme = problem.scheme;
  const auto make = takes_star(scheme, box) ? uniform_star
                    : box.uniform           ? scheme.reconstruction->on_uniform_box
                                            : scheme.reconstruction->on_uneven_box;
  reconstruction_ = make(scheme, box, epsilon_of(*scheme.reconstruction));
  if (is_bounded(scheme, box))
    reconstruction_ =
        bounded(std::move(reconstruction_), settings().noise, box.dimension, 2 * points_);
  if (tracers_ && takes_star(scheme, box))
    tracer_star_ = unbounded_star(scheme, box, epsilon_of(*scheme.reconstruction));
  normal_velocity_.resize(box.dimension * points_ * layout_.size);
  for (int axis = 0; axis < box.dimension; ++axis) plan_axis(axis);
  if (const auto& across_y = axes_[1].stencil; shares_axes_)
    for (const std::ptrdiff_t offset : axes_[0].stencil)
      transposed_.push_back(std::ranges::find(across_y, offset) - across_y.begin());

  const std::size_t row_size = (std::size_t{2} * points_ * components + 1) * row_pitch;
  rows_.resize(3 * row_size + lanes);
  for (int k = 0; k < 3; ++k) kept_[k].row = {&rows_[k * row_size + lanes], points_, components};
  changes_.resize(axes_[0].stencil.size() * components * (shares_axes_ ? 2 : 1));
  values_.resize(std::size_t{2} * points_ * components);
  if (!box.follows_axes()) normals_.resize(box.dimension * row_pitch);
  linear_states_.resize(values_.size());
  if (!box.cartesian() && gauss_ > 1) {
    near_boundary_.emplace(box, field_, problem, settings(), boundaries, cell_terms,
                           *reconstruction_, tolerance_, epsilon_of(ml_weno()));
    for (const NearBoundaryCells::Cell& cell : near_boundary_->cells(0, layout_.size))
      treatments_[cell.slot] = static_cast<double>(Treatment::elsewhere);
  }
  batch_.copies_means = !near_boundary_;

  // The test of Teng et al. runs along the grid lines. The nearest diagonals show what varies only
  // off them.
  IndexBox::of({}).grown(box.dimension, radius_, radius_).for_each([&](const Index3& step) {
    const auto axes = std::ranges::count_if(step, [](int k) { return k != 0; });
    if (axes == 1 || (axes > 1 && std::ranges::all_of(step, [](int k) { return k * k <= 1; })))
      tested_.push_back(layout_.slot(step) - layout_.slot({}));
  });
}

std::vector<std::string> BoxFiniteVolume::report() const {
  const std::int64_t bent = reduce(near_boundary_ ? near_boundary_->bent_cells : 0, MPI_SUM);
  if (bent == 0) return {};
  return {fmt::format(
      "note        {} cells lie where the mesh bends too sharply for this scheme, and take "
      "ml-weno. Errors can grow there in a long run; take more cells along the bend",
      bent)};
}

void BoxFiniteVolume::plan_axis(int axis) {
  Axis& plan = axes_[axis];
  const int dimension = box_.dimension;
  const auto stride = [&](int k) { return layout_.stride[(axis + k) % dimension]; };
  for (const Index3& step : stencil_steps(problem.scheme, box_))
    plan.stencil.push_back(step[0] * stride(0) + step[1] * stride(1) + step[2] * stride(2));
  for (int k = 0; k < dimension; ++k) plan.steps[k] = stride(k);
  plan.along_face = {0};
  for (int k = 1; k < dimension; ++k)
    plan.along_face.insert(plan.along_face.end(), {-stride(k), stride(k)});

  if (!normal_velocity_) return;
  faces_.across(axis).for_each([&](const Index3& index) {
    std::ptrdiff_t table = std::ptrdiff_t{axis} * points_;
    for (const FacePoint& point :
         box_.geometry.face_quadrature(box_.geometry.wrapped(index), axis, gauss_))
      normal_velocity_.set(table++ * layout_.size + layout_.slot(index), point.position, point.area,
                           norm(point.area));
  });
}

void BoxFiniteVolume::start_halo(const double* state) {
  BoxScheme::start_halo(state);
  if (near_boundary_) counters.limited += near_boundary_->reconstruct(false);
}

void BoxFiniteVolume::finish_halo(const double* state) {
  BoxScheme::finish_halo(state);
  if (near_boundary_) counters.limited += near_boundary_->reconstruct(true);
}

void BoxFiniteVolume::interior_states(int cell, Components* states) const {
  if (!near_boundary_ || !near_boundary_->interior_states(cell, states))
    BoxScheme::interior_states(cell, states);
}

/// How many packs of quiet faces from `slot` on, up to `most`, have the first one's states to the
/// bit.
int BoxFiniteVolume::level_packs(int axis, std::ptrdiff_t slot, int most) const {
  const std::ptrdiff_t below = layout_.stride[axis];
  const PackSource first = field_.at(slot);
  int packs = 1;
  in_groups(components, [&](auto from, auto size, auto /*all*/) {
    packs = 1;
    for (std::ptrdiff_t i = lanes; packs < most && is_quiet(axis, slot + i); ++packs, i += lanes) {
      Mask same(true);
      unrolled<size>([&](auto v) RANKINE_INLINED {
        const double* start = first.at(static_cast<int>(from) + v);
        same = same & (load(start + i) == load(start)) &
               (load(start + i - below) == load(start - below));
      });
      if (!all(same)) break;
    }
    most = packs;
  });
  return packs;
}

void BoxFiniteVolume::reconstruct_row(int axis, const Index3& first, FaceBatch& faces) {
  const Row below =
      axis == 0 ? face_states(0, first).from(-1) : face_states(axis, shifted(first, axis, -1));
  const Row above = face_states(axis, first);
  faces.left = below.side(1, 0);
  faces.right = above.side(0, 0);
  faces.velocity_stride = layout_.size;
  faces.curve_stride = faces_.point_stride();
  for (const BoundaryFace& face :
       faces.boundary)  // A ghost is not reconstructed, and has no shock.
    *(face.inside_is_right ? below : above).shock(faces.index(face)) = 0;

  const std::ptrdiff_t start = layout_.slot(first);
  for (int i = 0; i < faces.count; i += faces.runs.back().points.packs * lanes) {
    const std::ptrdiff_t slot = start + i;
    const bool quiet = is_quiet(axis, slot);
    const int most = std::min(faces.longest_run, packs_for(faces.count - i));
    int packs = quiet && box_.uniform ? level_packs(axis, slot, packs_for(faces.count - i)) : 0;
    const bool level = packs > 2;
    if (!level)
      for (packs = 1; packs < most && is_quiet(axis, slot + packs * lanes) == quiet;) ++packs;

    FacePoints points{.packs = packs,
                      .left = below.side(1, i),
                      .right = above.side(0, i),
                      .axis = axis,
                      .normals = faces_.normals(axis, slot),
                      .normal_velocity = normal_velocity_.at(axis * points_ * layout_.size + slot)};
    if (quiet) {
      points.left = field_.at(slot - layout_.stride[axis]);
      points.right = field_.at(slot);
    } else {
      const auto fill = [&](std::ptrdiff_t cells, const Row& row, int upper,
                            int j) RANKINE_INLINED {
        return keep_means(treatments(cells + j).is(Treatment::constant), cells + j,
                          row.side(upper, j), points_, row.shock(j));
      };
      for (int j = i; j < i + packs * lanes; j += lanes)
        store(&face_shocks_[j],
              max(fill(start - layout_.stride[axis], below, 1, j), fill(start, above, 0, j)));
      points.shock = &face_shocks_[i];
    }
    // A quiet face has the bits that it would have in a busy pack, since partitions move the packs.
    // So a curved one takes a flux at each point.
    const bool curved = box_.geometry.curved() && gauss_ > 1;
    if (quiet) points.left.item_stride = points.right.item_stride = 0;
    if (curved) points.normals = faces_.point_normals(axis, slot);
    faces.runs.push_back({.first = i,
                          .points = points,
                          .quiet = quiet && !curved,
                          .level = level,
                          .areas = curved ? faces_.point_areas(axis, slot) : nullptr});
  }
}

}  // namespace rankine
