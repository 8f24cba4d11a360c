#include "space/stencil/open_faces.hpp"

#include <algorithm>

#include "math/transpose.hpp"

namespace rankine {
namespace {

/// Two faces at a lesser sine are parts of one side, and no corner.
constexpr double corner_sine = 0.2;

}  // namespace

void OpenFaces::add(int place, int row, const MeshCell& cell, const LocalFrame& frame) {
  std::vector<Face> faces;
  for (int face = 0; face < std::ssize(cell.across); ++face) {
    if (cell.across[face].side < 0) continue;
    const FacePoint middle = cell.shape.face_quadrature(face, 1)[0];
    const Point normal = middle.area / norm(middle.area);
    const Boundary* boundary = boundaries_.find(cell.across[face].side, middle.position);
    if (boundary == nullptr) continue;
    const BoundaryCondition& condition = *boundary->condition;
    const auto site = [&] { return boundaries_.add_site(condition, {middle.position, normal}); };
    if (boundaries_.is_open(condition))
      faces.push_back({site(), frame.area(normal) / norm(frame.area(normal))});
    else if (!to_inlets_.empty() && !condition.holds.closed())
      inlets_.push_back({place, row, site()});
  }
  if (faces.empty()) return;
  cells_.push_back({place, row, dimension_of(cell.shape.type), std::move(faces)});
}

OpenFaces::Directions OpenFaces::level_directions(const Cell& cell, const double* state) const {
  Directions found;
  for (const auto& [site, normal] : cell.faces) {
    if (!boundaries_.has_incoming_wave(site, cell_state(state, components_, cell.row))) continue;
    Point rest = normal;
    for (const Point& earlier : found.all) rest = rest - dot(rest, earlier) * earlier;
    if (norm(rest) > corner_sine) found.all[found.count++] = rest / norm(rest);
  }
  return found;
}

std::span<const Range> OpenFaces::changes_to_inlets(int first, const double* state) {
  const auto inlets = std::ranges::equal_range(
      inlets_, first / lanes, {}, [](const Inlet& inlet) { return inlet.place / lanes; });
  if (inlets.empty()) return {};
  std::ranges::fill(to_inlets_, Range::zero());
  for (const auto& [place, row, site] : inlets) {
    const Components own = cell_state(state, components_, row);
    const Components outer = boundaries_.outer(site, own, own);
    for (int v = components_ - static_cast<int>(to_inlets_.size()); Range & range : to_inlets_) {
      range.add(select(lane_numbers() == 1.0 * (place - first),
                       Pack(outer[v] / outer[0] - own[v] / own[0]), Pack(0.0)));
      ++v;
    }
  }
  return to_inlets_;
}

Restraints OpenFaces::restraints(std::size_t pack, const double* state) {
  const int first = static_cast<int>(pack) * lanes;
  Restraints result;
  if (!inlets_.empty()) result.inlets = changes_to_inlets(first, state);
  for (auto cell = std::ranges::lower_bound(cells_, first, {}, &Cell::place);
       cell != cells_.end() && cell->place < first + lanes; ++cell) {
    const int lane = cell->place - first;
    const Directions level = level_directions(*cell, state);
    if (level.count == cell->dimension) {
      result.first_order = result.first_order | (lane_numbers() == 1.0 * lane);
      continue;
    }
    for (const Point& direction : std::span(level.all).first(level.count)) {
      if (!result.flattening) result.flattening.emplace().fill(Pack(0.0));
      for (int i = 0; i < 9; ++i)
        lane_of((*result.flattening)[i], lane) += direction[i / 3] * direction[i % 3];
    }
  }
  return result;
}

}  // namespace rankine
