#include "space/box/near_boundary_cells.hpp"
#include <algorithm>
#include <set>
#include "mesh/geometry/moments.hpp"

namespace rankine {

namespace {

SchemeOptions as_ml_weno(SchemeOptions scheme) {
  scheme.reconstruction = &ml_weno();
  scheme.indicator = Indicator::sigma_p;
  return scheme;
}

/// The outward normal of a side of a mapped box, if it is a flat mirror along the stencil of a
/// cell. The ghosts' vertices are mirrored in the chords about them, so one more face counts at
/// each end.
std::optional<Point> mirror_normal(const BoxGeometry& box, const Boundaries& boundaries,
                                   Index3 cell, int side) {
  const int axis = side / 2, along = 1 - axis;
  cell[axis] = side % 2 == 0 ? 0 : box.whole.size(axis) - 1;
  std::optional<Point> normal;
  for (int step = -3; step <= 3; ++step) {
    const Index3 inside = box.wrapped(shifted(cell, along, step));
    if (!box.whole.contains(inside)) continue;
    for (auto [position, area] : box.face_quadrature(shifted(inside, axis, side % 2), axis, 3)) {
      area = (side % 2 == 0 ? -1 : 1) / norm(area) * area;
      const Mirror mirror = boundaries.mirror(side, {position, area});
      if (mirror == Mirror::none || norm(area - normal.value_or(area)) > Mirrors::leeway(mirror))
        return std::nullopt;
      normal = area;
    }
  }
  return normal;
}

/// Whether the ghosts in a stencil on a mapped box are the cells of the mirrored whole.
bool has_true_images(const BoxGeometry& box, const Boundaries& boundaries, const Index3& cell) {
  std::array<Point, 2> normals{};
  for (int side = 0; side < 4; ++side) {
    if (box.whole.contains(box.wrapped(shifted(cell, side / 2, side % 2 == 0 ? -2 : 2)))) continue;
    const std::optional<Point> normal = mirror_normal(box, boundaries, cell, side);
    if (!normal) return false;
    normals[side / 2] = *normal;
  }
  return abs(dot(normals[0], normals[1])) <= Mirrors::leeway(Mirror::if_flat);
}

/// Whether a cell's tensor-product stencil holds a ghost that does not serve. Without a map the
/// sides are flat and meet squarely.
bool needs_one_sided_stencils(const BoxMesh& box, const Boundaries& boundaries,
                              const Index3& cell) {
  const BoxGeometry& geometry = box.geometry;
  bool has_ghost = false, has_solid = false;
  IndexBox::of(cell).grown(2, 2, 2).for_each([&](const Index3& member) {
    has_ghost = has_ghost || box.row(member) < 0;
    has_solid = has_solid || geometry.solid(member);
  });
  if (!has_ghost) return false;
  if (geometry.options.map) return has_solid || !has_true_images(geometry, boundaries, cell);
  for (int side = 0; side < 4; ++side) {
    const int axis = side / 2, sign = side % 2 == 0 ? -1 : 1;
    const int distance = box.row(shifted(cell, axis, sign)) < 0 ? 1 : 2;
    const Index3 ghost = shifted(cell, axis, sign * distance);
    if (box.row(ghost) >= 0) continue;
    const Index3 inside = geometry.wrapped(shifted(ghost, axis, -sign));
    const auto [centre, area] =
        geometry.face_quadrature(shifted(inside, axis, side % 2), axis, 1)[0];
    const Boundary* boundary = boundaries.find(geometry.solid(ghost) ? solid_side : side, centre);
    if (boundary != nullptr &&
        !boundaries.ghosts_serve(*boundary->condition, {centre, area / norm(area)}))
      return true;
  }
  return false;
}

}  // namespace

NearBoundaryCells::NearBoundaryCells(const BoxMesh& box, const BoxField& field,
                                     const Problem& problem, const SchemeSettings& settings,
                                     Boundaries& boundaries, const CellTerms& terms,
                                     const BoxReconstruction& tensor, const Tolerance& tolerance,
                                     const EpsilonOf& epsilon)
    : box_(box),
      field_(field),
      layout_(problem.physics().layout),
      components_(problem.physics().layout.size),
      scheme_(as_ml_weno(problem.scheme)),
      kernel_(problem, scheme_, settings, tolerance, basis_),
      open_faces_(boundaries, layout_),
      wall_slopes_(boundaries, problem.physics()) {
  // The case's own epsilon may suit weights of fewer factors, and underflow in these.
  const auto floored = [&](double width) { return max(epsilon(width), 1e-28); };
  std::vector<Index3> layer;
  box.mine.grown(2, 1, 1).for_each([&](const Index3& index) {
    if (box.row(index) < 0) return;
    const bool at_boundary = needs_one_sided_stencils(box, boundaries, index);
    if (!at_boundary && tensor.serves(index)) return;
    layer.push_back(index);
    if (!at_boundary && box.mine.contains(index)) ++bent_cells;
  });
  const BoxPatch patch(box, layer, reach);
  for (const Index3& index : patch.indices) patch_slots_.push_back(field.layout.slot(index));
  StencilBuilder builder(patch.cells, basis_, boundaries.mirrors());
  builder.follows_layers = problem.has_wall();
  builder.suit(scheme_);
  const StencilTable::Common common(patch.cells, basis_, scheme_, components_, floored, arena_);

  const auto is_late = [&](const Index3& index) {
    bool late = false;
    IndexBox::of(index).grown(2, reach, reach).for_each([&](const Index3& member) {
      late = late || (box.row(member) >= 0 && !box.mine.contains(box.geometry.wrapped(member)));
    });
    return late;
  };
  std::array<std::set<Index3>, 2> early_and_late;
  for (const Index3& index : layer)
    early_and_late[is_late(index) ? 1 : 0].insert(box.geometry.wrapped(index));
  std::map<Index3, int> places;
  for (const std::set<Index3>& group : early_and_late) {
    early_packs_ = tables_.size();
    const std::vector<Index3> indices(group.begin(), group.end());
    for (int i = 0; i < std::ssize(indices); ++i)
      places[indices[i]] = static_cast<int>(tables_.size()) * lanes + i;
    tabulate(indices, patch, builder, terms, common);
  }
  images_ = std::move(builder.images);
  state_.resize((patch.cells.size() + images_.all.size()) * components_);
  for (const Index3& index : layer)
    cells_.push_back({field.layout.slot(index), places.at(box.geometry.wrapped(index))});
  face_states_.resize(tables_.size() * components_ * point_count);
  shocks_.resize(tables_.size());
}

void NearBoundaryCells::tabulate(std::span<const Index3> indices, const BoxPatch& patch,
                                 StencilBuilder& builder, const CellTerms& terms,
                                 const StencilTable::Common& common) {
  for (std::size_t first = 0; first < indices.size(); first += lanes) {
    std::array<int, lanes> numbers{};
    std::array<CellStencils, lanes> fits;
    std::array<std::vector<Point>, lanes> points;
    mine_.emplace_back(0.0);
    for (int lane = 0; lane < lanes; ++lane) {
      const Index3& index = indices[std::min(first + lane, indices.size() - 1)];
      const int number = numbers[lane] = patch.number(index);
      const CellStencils& fit = fits[lane] = builder.build(number);
      std::array<FacePoint, point_count> on_faces{};
      for (int side = 0; side < 4; ++side) {
        const auto on_face =
            box_.geometry.face_quadrature(shifted(index, side / 2, side % 2), side / 2, 3);
        for (int q = 0; q < 3; ++q)
          on_faces[side / 2 * 6 + 2 * q + side % 2] = {on_face[q].position,
                                                       (2 * (side % 2) - 1) * on_face[q].area};
      }
      for (const FacePoint& point : on_faces) points[lane].push_back(point.position);
      const int place = static_cast<int>(tables_.size()) * lanes + lane;
      open_faces_.add(place, number, patch.cells[number], fit.frame);
      wall_slopes_.add(place, patch.cells[number], fit, on_faces,
                       [&](int q) { return patch.face_at(index, q / 6 * 2 + q % 2); });
      if (first + lane >= indices.size() || !box_.mine.contains(index)) continue;
      lane_of(mine_.back(), lane) = 1;
      if (const int cell = static_cast<int>(box_.row(index) - box_.first_row);
          terms.read_interior())
        interiors_[cell] = {place, point_weights(fit.stencils[0].fit, basis_, fit.frame, fit.means,
                                                 fit.placed_all(terms.points(cell)))};
    }
    kernel_.reserve(tables_.emplace_back(numbers, fits, points, common));
  }
}

std::span<const NearBoundaryCells::Cell> NearBoundaryCells::cells(std::ptrdiff_t first,
                                                                  std::ptrdiff_t end) const {
  return {std::ranges::lower_bound(cells_, first, {}, &Cell::slot),
          std::ranges::lower_bound(cells_, end, {}, &Cell::slot)};
}

double NearBoundaryCells::reconstruct(bool late) {
  const std::size_t first = late ? early_packs_ : 0, end = late ? tables_.size() : early_packs_;
  if (first == end) return 0;
  double* entry = state_.data();
  for (const std::ptrdiff_t slot : patch_slots_)
    for (int v = 0; v < components_; ++v) *entry++ = *field_.at(slot).at(v);
  images_.fill(layout_, state_.data());
  Pack limited(0.0);
  const int size = components_ * point_count;
  for (std::size_t pack = first; pack < end; ++pack) {
    kernel_.ahead = Prefetcher(tables_[(pack + 1) % tables_.size()].memory(Treatment::weighted));
    kernel_.run(tables_[pack], state_.data(), open_faces_.restraints(pack, state_.data()));
    wall_slopes_.apply(pack, point_count, kernel_);
    std::copy_n(kernel_.face_states.begin(), size, &face_states_[pack * size]);
    shocks_[pack] = kernel_.plan.hll_share;
    limited += select(kernel_.kept < 1.0, mine_[pack], Pack(0.0));
  }
  return lane_sum(limited);
}

double NearBoundaryCells::copy(const Cell& cell, int axis, const PackTarget& states) const {
  const std::size_t pack = cell.place / lanes;
  const Pack* values = &face_states_[pack * components_ * point_count + axis * point_count / 2];
  for (int v = 0; v < components_; ++v)
    for (int q = 0; q < point_count / 2; ++q)
      *states.at(v, q) = lane_of(values[v * point_count + q], cell.place % lanes);
  return lane_of(shocks_[pack], cell.place % lanes);
}

bool NearBoundaryCells::interior_states(int cell, Components* states) const {
  const auto found = interiors_.find(cell);
  if (found == interiors_.end()) return false;
  const auto& [place, weights] = found->second;
  tables_[place / lanes].interior_states(place % lanes, weights, state_.data(), components_,
                                         states);
  return true;
}

}  // namespace rankine
