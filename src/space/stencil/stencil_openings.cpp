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
    // Angles count in the cell's frame, or the long faces of a thin cell would all be slanted.
    const Shape flat{cell.shape.type, cell.shape.corners};
    const LocalFrame frame = cell_frame(flat.corners, flat.centroid(), plex_.dimension);
    const auto area_of = [&](int face) {
      return frame.area(flat.face_quadrature(face, 1)[0].area);
    };
    const Point outward = area_of(open.face) / norm(area_of(open.face));
    const std::vector<FacePoint> points = face_points(open.cell);
    const std::size_t first = slanted_points_.size();
    double shadow = 0;  // of the faces opposite, on the open one
    for (int q = 0; q < std::ssize(points); ++q) {
      const Across& across = cell.across[q / per_face_];
      const Point area = area_of(q / per_face_);
      const double share =
          norm(points[q].area) / norm(cell.shape.face_quadrature(q / per_face_, 1)[0].area);
      const double facing = -share * dot(area, outward);
      if (!(facing > 0)) continue;
      shadow += facing;
      const double sine = norm(cross(area, outward)) / norm(area);
      if (across.cell < 0 || across.turns != 0 || sine < 1e-9) continue;
      const Link& link = links_[first_link_[open.cell] + q / per_face_];
      slanted_points_.push_back({static_cast<int>(open.place),
                                 {link.first_point + q % per_face_, link.side},
                                 state_row(open.cell, q),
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
