#include "space/box/faces.hpp"

namespace rankine {

BoxFaces::BoxFaces(const BoxMesh& box, const BoxField& field, Boundaries& boundaries, int gauss)
    : box_(box), layout_(field.layout) {
  for (int axis = 0; axis < box.dimension; ++axis) {
    if (!box.uniform) measure(axis);
    find_boundary(axis, field, boundaries, gauss);
  }
}

/// With one more face at each end, for the cells that are reconstructed there.
void BoxFaces::measure(int axis) {
  const BoxGeometry& geometry = box_.geometry;
  AlignedVector<double>& table = geometry_[axis];
  table.resize((1 + box_.dimension) * layout_.size);
  std::fill_n(&table[(1 + axis) * layout_.size], layout_.size, 1.0);
  const IndexBox faces{shifted(box_.mine.lower, axis, -1), shifted(box_.mine.upper, axis, 2)};
  faces.for_each([&](const Index3& index) {
    const Point area = geometry.face_quadrature(geometry.wrapped(index), axis, 1)[0].area;
    double* entry = &table[layout_.slot(index)];
    entry[0] = norm(area);
    for (int k = 0; k < box_.dimension; ++k) entry[(1 + k) * layout_.size] = area[k] / entry[0];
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
                               .area = norm(middle.area),
                               .mean = field.at(layout_.slot(inside)).data,
                               .first_site = boundaries.site_count()});
    if (gauss == 0) return;
    const BoundaryCondition& condition = *boundaries.find(side, middle.position)->condition;
    const Point outward = (fluid_above ? -1 : 1) * middle.area / norm(middle.area);
    for (const FacePoint& point : geometry.face_quadrature(above, axis, gauss))
      boundaries.add_site(condition, outward, {{point.position, 1}});
  });
}

}  // namespace rankine
