// The state beyond a boundary that goes on unchanged.
//
// A triangle with an open face may get all of its gas through that face. If that were a copy of the
// triangle itself, a jump that runs along the boundary would never reach it. So the copy also takes
// the jumps across the cell's slanted inner faces, where the normal leads on into a neighbour.
// They vanish in smooth flow, and a rectangle has no such faces.

#include "space/stencil/stencil_scheme.hpp"

namespace rankine {
namespace {

/// From this sine on a face's jump counts in full. Those of a fair triangle have more.
constexpr double full_slant = 0.4;

}  // namespace

bool StencilScheme::is_open(int cell, int face) const {
  const int side = plex_.cells[cell].across[face].side;
  if (side < 0) return false;
  const Point middle = plex_.cells[cell].shape.face_quadrature(face, 1)[0].position;
  return boundaries.is_open(*boundaries.find(side, middle)->condition);
}

void StencilScheme::find_slanted_points() {
  for (const BoundaryFace& open : boundary_points_) {
    if (!is_open(open.cell, open.face)) continue;
    const MeshCell& cell = plex_.cells[open.cell];
    const Point outward = open.point.area / norm(open.point.area);
    const std::vector<FacePoint> points = face_points(open.cell);
    const std::size_t first = slanted_points_.size();
    double shadow = 0;  // of the faces opposite, on the open one
    for (int q = 0; q < std::ssize(points); ++q) {
      const Across& across = cell.across[q / per_face_];
      const double facing = -dot(points[q].area, outward);
      if (!(facing > 0)) continue;
      shadow += facing;
      const double sine = norm(cross(points[q].area, outward)) / norm(points[q].area);
      if (across.cell < 0 || across.turns != 0 || sine < 1e-9) continue;
      slanted_points_.push_back({static_cast<int>(open.place), state_row(open.cell, q),
                                 state_row(across.cell, across.face * per_face_ + q % per_face_),
                                 facing * min(1.0, sine / full_slant)});
    }
    for (SlantedPoint& slanted : std::span(slanted_points_).subspan(first))
      slanted.weight /= shadow;
  }
}

/// To the outer states of a batch.
void StencilScheme::add_slanted_jumps(const FaceBatch& faces) const {
  const int first = starts_[faces.number].point;
  auto slanted = std::ranges::lower_bound(slanted_points_, first, {}, &SlantedPoint::open);
  while (slanted != slanted_points_.end() && slanted->open < first + faces.count) {
    const int open = slanted->open;
    Components outer{};
    for (int v = 0; v < components; ++v) outer[v] = faces.right.at(v)[open - first];
    const Components copy = outer;
    for (; slanted != slanted_points_.end() && slanted->open == open; ++slanted) {
      const Components own = row_of(face_states_, slanted->own),
                       other = row_of(face_states_, slanted->other);
      for (int v = 0; v < components; ++v) outer[v] += slanted->weight * (other[v] - own[v]);
    }
    outer = physics.toward(copy, outer);
    for (int v = 0; v < components; ++v) faces.right.at(v)[open - first] = outer[v];
  }
}

}  // namespace rankine
