#include "space/stencil/wall_slopes.hpp"
#include <algorithm>
#include "math/transpose.hpp"

namespace rankine {

namespace {

/// In 1D, with 0.6 or more of the leak taken out, acoustics has no growing mode for any of the
/// stencils. More than this shortens the stable step.
constexpr double mended_share = 0.7;
/// A leak with a higher Mach number is a jump.
constexpr double jump_mach = 0.02;

}  // namespace

void WallSlopes::add(int place, const MeshCell& cell, const CellStencils& fit,
                     std::span<const FacePoint> on_faces, const std::function<int(int)>& face_of) {
  if (physics_.layout.vector_size == 0) return;
  for (int face = 0; face < std::ssize(cell.across); ++face) {
    if (cell.across[face].side < 0 || fit.neighbours[face] >= 0) continue;
    const FacePoint middle = cell.shape.face_quadrature(face, 1)[0];
    const Boundary* boundary = boundaries_.find(cell.across[face].side, middle.position);
    if (boundary == nullptr || !boundary->condition->holds.closed()) continue;
    Wall wall{.place = place, .normal = middle.area / norm(middle.area), .leak = {}, .tilt = {}};
    const std::vector<FacePoint> points = fit.placed_all(on_faces);
    double depth = 0;
    for (int q = 0; q < std::ssize(points); ++q) {
      wall.leak.push_back(face_of(q) == face ? points[q].area / norm(middle.area) : Point{});
      depth += norm(wall.leak.back()) * dot(points[q].position - fit.frame.origin, wall.normal);
    }
    if (!(depth > 0)) continue;
    for (const FacePoint& point : points)
      wall.tilt.push_back(
          -mended_share *
          std::clamp(dot(point.position - fit.frame.origin, wall.normal) / depth, -3.0, 1.4));
    walls_.push_back(std::move(wall));
  }
}

std::span<const WallSlopes::Wall> WallSlopes::between(int first, int end) const {
  return {std::ranges::lower_bound(walls_, first, {}, &Wall::place),
          std::ranges::lower_bound(walls_, end, {}, &Wall::place)};
}

double WallSlopes::leak(const Wall& wall, int point_count, const StencilKernel& kernel) const {
  double sum = 0;
  for (int k = 0; k < physics_.layout.vector_size; ++k)
    for (int q = 0; q < std::ssize(wall.leak); ++q)
      sum += wall.leak[q][k] *
             lane_of(kernel.face_states[(1 + k) * point_count + q], wall.place % lanes);
  return sum;
}

double WallSlopes::mended(const Wall& wall, double leak, const Components& mean) const {
  if (!physics_.layout.has_density()) return leak;
  const PackComponents state = broadcast_state(mean, physics_.layout.flow_size);
  Pack fastest;
  physics_.step_speeds(state, std::array{Direction::of(wall.normal)}, nullptr, &fastest);
  double momentum = 0;
  for (int k = 0; k < physics_.layout.vector_size; ++k) momentum += mean[1 + k] * wall.normal[k];
  const double jump = square(jump_mach * (mean[0] * fastest.get(0) - abs(momentum)));
  return leak == 0 ? 0 : leak * jump / (jump + square(leak));
}

void WallSlopes::apply(std::size_t pack, int point_count, StencilKernel& kernel) const {
  const int first = static_cast<int>(pack) * lanes;
  const auto walls = between(first, first + lanes);
  if (walls.empty()) return;
  const Pack tilted = select(kernel.plan.treatments.keep_mean(), Pack(0.0), Pack(1.0));
  // All leaks come first, so that a corner does not depend on the order of its walls.
  constexpr std::size_t most_walls = 8;  // of a cell
  std::array<double, most_walls * lanes> amounts{};
  const std::size_t count = std::min(walls.size(), amounts.size());
  for (std::size_t i = 0; i < count; ++i) {
    const int lane = walls[i].place % lanes;
    Components mean{};
    for (int v = 0; v < physics_.layout.size; ++v) mean[v] = lane_of(kernel.basis.mean[v], lane);
    if (lane_of(tilted, lane) != 0)
      amounts[i] = mended(walls[i], leak(walls[i], point_count, kernel), mean);
  }
  for (std::size_t i = 0; i < count; ++i)
    for (int k = 0; k < physics_.layout.vector_size; ++k)
      for (int q = 0; q < std::ssize(walls[i].tilt); ++q)
        lane_of(kernel.face_states[(1 + k) * point_count + q], walls[i].place % lanes) +=
            amounts[i] * walls[i].normal[k] * walls[i].tilt[q];
}

}  // namespace rankine
