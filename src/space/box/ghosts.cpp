// Which cell each ghost of a box takes its state from. The choice depends on global indices alone,
// so ranks that share a ghost fill it alike.

#include <algorithm>

#include "space/boundaries/outflow.hpp"
#include "space/box/field.hpp"

namespace rankine {

struct BoxField::GhostPlan {
  /// A ghost looks along an axis to the nearest filled cell, `distance` cells away.
  struct View {
    int axis, sign, distance;
    const BoundaryCondition* condition;
  };

  const BoxMesh& mesh;
  const BoxLayout& layout;
  const Problem& problem;
  Boundaries& boundaries;
  int depth;
  std::vector<bool> filled;

  bool is_filled(const Index3& index) const {
    return mesh.known.contains(index) && filled[layout.slot(index)];
  }

  /// The face between the ghost and the cell it looks to, with its normal out of the fluid.
  FacePoint face(const Index3& ghost, const View& view) const {
    Index3 upper = shifted(ghost, view.axis, view.sign > 0 ? view.distance : 1 - view.distance);
    const IndexBox& whole = mesh.geometry.whole;
    for (int k = 0; k < mesh.dimension; ++k)
      if (k != view.axis)
        upper[k] = std::clamp(mesh.geometry.wrapped(upper)[k], 0, whole.size(k) - 1);
    const FacePoint point = mesh.geometry.face_quadrature(upper, view.axis, 1)[0];
    return {point.position, -view.sign * point.area / norm(point.area)};
  }

  /// Solid ghosts look to the nearest wall. Ghosts beyond a corner of the box look across the side
  /// with the later kind of Beyond, all walls alike, so that transposed cases fill them alike.
  std::vector<View> views(const Index3& ghost) const {
    static const Outflow copy;
    const Index3 image = mesh.geometry.wrapped(ghost);
    const bool solid = mesh.geometry.whole.contains(image);
    std::vector<View> found;
    for (int side = 0; side < 2 * mesh.dimension; ++side) {
      View view{side / 2, side % 2 == 0 ? 1 : -1, 1, nullptr};
      const int along = image[view.axis], count = mesh.geometry.whole.size(view.axis);
      if (solid) {
        while (view.distance <= depth &&
               !is_filled(shifted(ghost, view.axis, view.sign * view.distance)))
          ++view.distance;
      } else {
        view.distance = view.sign > 0 ? -along : along - count + 1;
      }
      if (view.distance < 1 || view.distance > depth) continue;
      const Boundary* boundary =
          boundaries.find(solid ? solid_side : side, face(ghost, view).position);
      view.condition = boundary != nullptr ? boundary->condition.get() : &copy;
      found.push_back(view);
    }
    const auto merit = [&](const View& view) {
      return solid ? -view.distance
                   : static_cast<int>(std::min(view.condition->beyond, Beyond::reflected));
    };
    if (found.empty()) return found;
    const int best = merit(*std::ranges::max_element(found, {}, merit));
    std::erase_if(found, [&](const View& view) { return merit(view) < best; });
    return found;
  }

  /// A wall's ghost is the mirror image; the others follow from the nearest cell.
  Index3 source(const Index3& ghost, const View& view) const {
    Index3 cell = shifted(ghost, view.axis, view.sign * view.distance);
    if (view.condition->beyond < Beyond::reflected) return cell;
    for (int step = 1; step < view.distance; ++step)
      if (is_filled(shifted(cell, view.axis, view.sign))) cell[view.axis] += view.sign;
    return cell;
  }

  /// Whether the ghost should be extrapolated, and the cells for that are there.
  bool extrapolates(const Index3& ghost, const View& view) const {
    if (!mesh.cartesian() || (mesh.geometry.solid(ghost) && !view.condition->holds.closed()) ||
        boundaries.ghosts_serve(*view.condition, face(ghost, view)))
      return false;
    for (int j = 0; j < Extrapolation::cells; ++j) {
      const Index3 cell = shifted(ghost, view.axis, view.sign * (view.distance + j));
      const int along = mesh.geometry.wrapped(cell)[view.axis];
      if (!is_filled(cell) || mesh.geometry.solid(cell) || along < 0 ||
          along >= mesh.geometry.whole.size(view.axis))
        return false;
    }
    return true;
  }

  Extrapolation extrapolation(const Index3& ghost, const View& view) const {
    const int start = mesh.geometry.wrapped(ghost)[view.axis] + (view.sign > 0 ? 0 : 1);
    const auto edge = [&](int j) {  // counted from the ghost's far side
      return mesh.uniform || mesh.geometry.options.pointwise
                 ? j
                 : view.sign * mesh.geometry.vertex(
                                   shifted({}, view.axis, start + view.sign * j))[view.axis];
    };
    const double wall = edge(view.distance);
    std::array<double, Extrapolation::cells + 1> edges{};
    for (int j = 0; j <= Extrapolation::cells; ++j) edges[j] = edge(view.distance + j) - wall;
    return {edges,
            {edge(0) - wall, edge(1) - wall},
            view.distance - 1,
            problem.scheme.order,
            problem.scheme.method == Method::finite_difference};
  }
};

void BoxField::plan_ghosts(int depth, std::vector<bool>& late) {
  const BoxGeometry& geometry = mesh_.geometry;
  const bool pointwise = problem_.scheme.method == Method::finite_difference;
  GhostPlan plan{mesh_, layout, problem_, boundaries_, depth, std::vector<bool>(layout.size)};
  std::array<std::vector<Index3>, 4> by_axes_outside;
  mesh_.known.for_each([&](const Index3& index) {
    const Index3 image = geometry.wrapped(index);
    int outside = 0;
    for (int k = 0; k < 3; ++k)
      outside += image[k] < 0 || image[k] >= geometry.whole.size(k) ? 1 : 0;
    if (mesh_.row(index) >= 0)
      plan.filled[layout.slot(index)] = true;
    else
      by_axes_outside[outside].push_back(index);
  });

  // A pass reads only what earlier passes filled. Solids need one for each axis, to reach the
  // cells behind their inner corners.
  const auto pass = [&](const std::vector<Index3>& ghosts) {
    std::vector<std::ptrdiff_t> done;
    for (const Index3& ghost : ghosts) {
      const std::ptrdiff_t slot = layout.slot(ghost);
      if (plan.filled[slot]) continue;
      std::vector<Image> images;
      for (const GhostPlan::View& view : plan.views(ghost)) {
        const Index3 source = plan.source(ghost, view);
        if (!mesh_.known.contains(source)) continue;
        std::vector<VolumePoint> points;
        if (view.condition->state || view.condition->values)
          points = geometry.quadrature(geometry.wrapped(ghost), pointwise ? 1 : depth + 1);
        images.push_back({slot, layout.slot(source),
                          boundaries_.add_site(*view.condition, plan.face(ghost, view), points)});
        late[slot] = late[slot] || late[images.back().source];
        if (!plan.extrapolates(ghost, view)) continue;
        const Index3 first = shifted(ghost, view.axis, view.sign * view.distance);
        const std::array key{view.axis, ghost[view.axis], first[view.axis]};
        if (!extrapolations_.contains(key))
          extrapolations_.emplace(key, plan.extrapolation(ghost, view));
        if (!extrapolations_.at(key).is_sound()) continue;
        Image& image = images.back();
        image.extrapolation = &extrapolations_.at(key);
        image.first = layout.slot(first);
        image.step = view.sign * layout.stride[view.axis];
        image.axis = view.axis;
        if (problem_.physics().layout.has_tracers() && !view.condition->holds.closed() &&
            !boundaries_.is_open(*view.condition))
          image.inlet = boundaries_.add_site(*view.condition, plan.face(ghost, view));
        for (int j = 0; j < Extrapolation::cells; ++j)
          late[slot] = late[slot] || late[image.first + j * image.step];
      }
      if (images.empty()) continue;
      std::ranges::copy(images, std::back_inserter(late[slot] ? late_ : early_));
      done.push_back(slot);
    }
    for (const std::ptrdiff_t slot : done) plan.filled[slot] = true;
  };
  for (int k = 0; k < mesh_.dimension; ++k) pass(by_axes_outside[0]);
  for (int outside = 1; outside <= mesh_.dimension; ++outside) pass(by_axes_outside[outside]);
}

}  // namespace rankine
