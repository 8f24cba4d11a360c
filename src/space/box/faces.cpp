#include "space/box/faces.hpp"
#include "rankine/math/quadrature.hpp"

namespace rankine {

BoxFaces::BoxFaces(const BoxMesh& box, const BoxField& field, Boundaries& boundaries, int gauss)
    : box_(box), layout_(field.layout) {
  for (int axis = 0; axis < box.dimension; ++axis) {
    if (!box.uniform) measure(axis, gauss);
    find_boundary(axis, field, boundaries, gauss);
  }
}

/// With one more face at each end, for the cells that are reconstructed there.
void BoxFaces::measure(int axis, int gauss) {
  const BoxGeometry& geometry = box_.geometry;
  AlignedVector<double>& table = geometry_[axis];
  table.resize((1 + box_.dimension) * layout_.size);
  std::fill_n(&table[(1 + axis) * layout_.size], layout_.size, 1.0);
  const bool by_point = geometry.curved() && gauss > 1;
  if (by_point)
    for (int q = 0; q < gauss; ++q)
      at_points_[axis].insert(at_points_[axis].end(), table.begin(), table.end());
  const IndexBox faces{shifted(box_.mine.lower, axis, -1), shifted(box_.mine.upper, axis, 2)};
  faces.for_each([&](const Index3& index) {
    const Point area = geometry.face_quadrature(geometry.wrapped(index), axis, 1)[0].area;
    const auto set = [&](double* entry, const Point& vector, double unit) {
      entry[0] = norm(vector) / unit;
      for (int k = 0; k < box_.dimension; ++k)
        entry[(1 + k) * layout_.size] = vector[k] / norm(vector);
    };
    set(&table[layout_.slot(index)], area, 1);
    if (!by_point) return;
    const auto points = geometry.face_quadrature(geometry.wrapped(index), axis, gauss);
    for (int q = 0; q < gauss; ++q)
      set(&at_points_[axis][q * point_stride() + layout_.slot(index)], points[q].area,
          gauss_rule(gauss).weights[q] * norm(area));
  });
}

void BoxFaces::find_boundary(int axis, const BoxField& field, Boundaries& boundaries, int gauss) {
  const BoxGeometry& geometry = box_.geometry;
  across(axis).for_each([&](const Index3& above) {
    const Index3 below = shifted(above, axis, -1);
    const bool fluid_above = box_.row(above) >= 0;
    const Index3& inside = fluid_above ? above : below;
    if (fluid_above == (box_.row(below) >= 0) || !box_.mine.contains(inside)) return;
    const int side =
        geometry.solid(fluid_above ? below : above) ? solid_side : 2 * axis + (fluid_above ? 0 : 1);
    const FacePoint middle = geometry.face_quadrature(above, axis, 1)[0];
    boundary_[axis].push_back({.place = layout_.slot(above),
                               .inside_is_right = fluid_above,
                               .side = side,
                               .cell = static_cast<int>(box_.row(inside) - box_.first_row),
                               .face = 2 * axis + (fluid_above ? 0 : 1),
                               .point = {middle.position, (fluid_above ? -1 : 1) * middle.area},
                               .mean = field.at(layout_.slot(inside)).data,
                               .first_site = boundaries.site_count()});
    const BoundaryCondition& condition = *boundaries.find(side, middle.position)->condition;
    for (const FacePoint& point : geometry.face_quadrature(above, axis, std::max(gauss, 1))) {
      const Point& area = geometry.curved() ? point.area : middle.area;
      boundaries.add_site(condition, {point.position, (fluid_above ? -1 : 1) * area / norm(area)});
    }
  });
}

}  // namespace rankine
