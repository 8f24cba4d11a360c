#include "space/box/finite_volume.hpp"

#include <algorithm>

#include "rankine/math/quadrature.hpp"

namespace rankine {

BoxFiniteVolume::BoxFiniteVolume(const Problem& the_problem, const BoxMesh& box)
    : BoxScheme(the_problem, box, stencil_radius(the_problem.scheme)),
      gauss_(stencil_radius(problem.scheme) + 1),
      points_(integer_power(gauss_, box.dimension - 1)),
      gauss_weights_(gauss_rule(gauss_).weights),
      batch_(std::clamp(3 * largest_batch / points_, 1, largest_batch)),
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

}  // namespace rankine
