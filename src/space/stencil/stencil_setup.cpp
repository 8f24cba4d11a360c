#include <fmt/format.h>

#include <numeric>

#include "mesh/geometry/moments.hpp"
#include "parallel/collective.hpp"
#include "space/stencil/stencil_scheme.hpp"

namespace rankine {
namespace {

/// The cells of a batch, whose face states then stay in the cache.
constexpr int batch_cells = 32;

bool has_only_tetrahedra(const PlexMesh& plex) {
  const auto is_one = [](const MeshCell& cell) { return cell.shape.type == CellType::tetrahedron; };
  return reduce(std::int64_t{std::ranges::all_of(plex.cells, is_one)}, MPI_MIN) == 1;
}

}  // namespace

StencilScheme::StencilScheme(const Problem& the_problem, const PlexMesh& plex)
    : Discretization(the_problem, plex),
      plex_(plex),
      basis_(plex.dimension, problem.scheme.reconstruction->family == Family::constant
                                 ? 0
                                 : problem.scheme.order - 1),
      gauss_(basis_.degree / 2 + 1),
      per_face_(gauss_ == 3 && has_only_tetrahedra(plex)
                    ? Shape::triangle_points
                    : integer_power(gauss_, plex.dimension - 1)),
      kernel_(problem, problem.scheme, settings(), tolerance_, basis_),
      place_(plex.cells.size(), -1),
      open_faces_(boundaries, physics.layout),
      wall_slopes_(boundaries, physics) {
  std::vector<PetscInt> overlap;
  for (int cell = 0; cell < std::ssize(plex.cells); ++cell) {
    const auto is_mine = [&](const Across& across) {
      return across.cell >= 0 && across.cell < plex.owned;
    };
    if (cell < plex.owned)
      inverse_volumes_.push_back(1 / plex.volume(cell));
    else
      overlap.push_back(plex.cells[cell].row);
    if (cell < plex.owned || std::ranges::any_of(plex.cells[cell].across, is_mine)) {
      place_[cell] = static_cast<int>(reconstructed_.size());
      reconstructed_.push_back(cell);
    }
  }
  exchange_.emplace(plex.owned, overlap);
  if (problem.diffusion)
    face_terms_.emplace_back([this](FaceBatch& faces) {
      faces.add([&](const PackTarget& fluxes) { diffuse(faces, fluxes); });
    });
  if (plex.revolved && physics.layout.vector_size > 0) hoop_.emplace();
  if (problem.turbulence) eddies_.emplace(problem, plex);
  tabulate();
  if (eddies_) {
    eddies_->find_distances(boundaries);
    volume_terms_.emplace_back([this](double /*t*/, const double* /*state*/, double* rate) {
      eddies_->add_to(rate, components);
    });
  }
  connect_faces(form_batches());
  if (hoop_) add_ring_terms();
  find_slanted_points();
  face_terms_.emplace(face_terms_.begin(), [this](FaceBatch& faces) { add_slanted_jumps(faces); });
  normal_velocity_.resize(points_.count());
}

bool StencilScheme::owns_face(int cell, int face) const {
  const Across& across = plex_.cells[cell].across[face];
  return across.cell < 0 ||
         std::pair(plex_.key(cell), face) < std::pair(plex_.key(across.cell), across.face);
}

std::vector<FacePoint> StencilScheme::face_points(int cell, int face) const {
  const Shape& shape = plex_.cells[cell].shape;
  return per_face_ == Shape::triangle_points ? shape.triangle_quadrature(face)
                                             : shape.face_quadrature(face, gauss_);
}

/// Those of all its faces, as their owners have them.
std::vector<FacePoint> StencilScheme::face_points(int cell) const {
  std::vector<FacePoint> points;
  points.reserve(plex_.cells[cell].across.size() * per_face_);
  for (int face = 0; face < std::ssize(plex_.cells[cell].across); ++face) {
    const bool own = owns_face(cell, face);
    const Across owner = own ? Across{cell, face} : plex_.cells[cell].across[face];
    const Point shift = own ? Point{} : plex_.cells[cell].shift(face);
    for (const FacePoint& point : face_points(owner.cell, owner.face))
      points.push_back({plex_.rotation.position(point.position, owner.turns) + shift,
                        (own ? 1 : -1) * plex_.rotation.vector(point.area, owner.turns)});
  }
  return points;
}

void StencilScheme::tabulate() {
  StencilBuilder builder(plex_.cells, basis_, boundaries.mirrors(), plex_.rotation);
  builder.finds_sharp_edges = problem.scheme.tuning.trusts_subsonic_flow;
  builder.favours_near_cells = problem.scheme.tuning.favours_near_cells;
  builder.follows_layers = problem.has_wall();
  builder.suit(problem.scheme);
  const StencilTable::Common common(plex_.cells, basis_, problem.scheme, components,
                                    epsilon_of(*problem.scheme.reconstruction), arena_);
  const int count = static_cast<int>(reconstructed_.size());
  degree_counts_.resize(basis_.degree + 1);
  tables_.reserve(packs_for(count));
  for (int first = 0; first < count; first += lanes) {
    std::array<int, lanes> cells{};
    std::array<CellStencils, lanes> fits;
    std::array<std::vector<Point>, lanes> points;
    for (int lane = 0; lane < lanes; ++lane) {
      const int cell = cells[lane] = reconstructed_[std::min(first + lane, count - 1)];
      fits[lane] = builder.build(cell);
      const std::vector<FacePoint> on_faces =
          has_one_state() ? std::vector{FacePoint{plex_.cells[cell].centroid, {}}}
                          : face_points(cell);
      points[lane].reserve(on_faces.size());
      for (const FacePoint& point : on_faces) points[lane].push_back(point.position);
      if (hoop_)
        std::ranges::copy(hoop_->add(plex_.cells[cell], on_faces),
                          std::back_inserter(points[lane]));
      if (eddies_)
        std::ranges::copy(eddies_->add(plex_.cells[cell].shape, points[lane].size()),
                          std::back_inserter(points[lane]));
      if (first + lane < count && basis_.degree > 0)
        wall_slopes_.add(first + lane, plex_.cells[cell], fits[lane], on_faces,
                         [&](int q) { return q / per_face_; });
      if (first + lane < count)
        open_faces_.add(first + lane, cell, plex_.cells[cell], fits[lane].frame);
      if (first + lane >= plex_.owned) continue;
      if (problem.diffusion && !fits[lane].layers && basis_.degree > 0)
        faults_.note_bent_walls(plex_.cells, cell, boundaries, builder);
      if (basis_.degree > 1) faults_.note_growth(plex_.cells[cell], fits[lane].growth);
      const CellStencils& fit = fits[lane];
      ++degree_counts_[fit.stencils[0].fit.degree];
      if (cell_terms.read_interior())
        interior_weights_.push_back(point_weights(fit.stencils[0].fit, basis_, fit.frame, fit.means,
                                                  fit.placed_all(cell_terms.points(cell))));
    }
    kernel_.reserve(tables_.emplace_back(cells, fits, points, common));
  }
  // The nonlinear weights serve well in 2D, where an edge fixes the circulation. There the linear
  // scheme would be unstable far along a thin trailing edge, unless viscosity damps it.
  const auto is_sharp = [](const StencilTable& table) { return any(table.sharp_edge != 0.0); };
  if (plex_.dimension == 2 && !problem.diffusion &&
      reduce(std::int64_t{std::ranges::any_of(tables_, is_sharp)}, MPI_MAX) == 1)
    for (StencilTable& table : tables_) table.sharp_edge = Pack(1.0);
  images_ = std::move(builder.images);
  state_.resize((plex_.cells.size() + images_.all.size()) * components);
  for (std::int64_t& cells : degree_counts_) cells = reduce(cells, MPI_SUM);
}

std::vector<std::string> StencilScheme::warnings() const { return faults_.warnings(plex_); }

/// Returns the batch of each pack.
std::vector<int> StencilScheme::form_batches() {
  const auto in_overlap = [&](const auto& row) { return std::ranges::max(row) >= plex_.owned; };
  std::vector<int> batch_of_pack(tables_.size());
  for (const bool late : {false, true}) {
    inner_batches_ = static_cast<int>(starts_.size());
    int taken = 0;
    for (int pack = 0; pack < std::ssize(tables_); ++pack) {
      const StencilTable& table = tables_[pack];
      if (late != (std::ranges::any_of(table.members, in_overlap) ||
                   std::ranges::any_of(table.neighbours, in_overlap)))
        continue;
      if (taken++ % packs_for(batch_cells) == 0)
        starts_.push_back({.pack = static_cast<int>(pack_order_.size()), .point = 0, .cell = 0});
      pack_order_.push_back(pack);
      batch_of_pack[pack] = static_cast<int>(starts_.size()) - 1;
    }
  }
  batches_ = static_cast<int>(starts_.size());
  starts_.push_back({.pack = static_cast<int>(pack_order_.size()), .point = 0, .cell = 0});
  return batch_of_pack;
}

/// Gives each pack rows in face_states_, which a later pack takes over after the batch that reads
/// them last. So they stay in the cache.
void StencilScheme::share_rows(const std::vector<int>& last_reader) {
  int height = 0, rows = 0;
  for (const StencilTable& table : tables_) height = std::max(height, table.point_count * lanes);
  first_state_.resize(tables_.size());
  std::vector<int> spare;
  std::vector<std::vector<int>> freed_by(batches_);
  for (int batch = 0; batch < batches_; ++batch) {
    for (int turn = starts_[batch].pack; turn < starts_[batch + 1].pack; ++turn) {
      if (spare.empty()) spare.push_back(std::exchange(rows, rows + height));
      const int pack = pack_order_[turn];
      freed_by[last_reader[pack]].push_back(first_state_[pack] = spare.back());
      spare.pop_back();
    }
    std::ranges::copy(freed_by[batch], std::back_inserter(spare));
  }
  face_states_.resize(static_cast<std::size_t>(rows) * components);
}

/// A face belongs to the later of its cells' batches, and a cell is summed after its last face.
/// An open face reads the cell's other faces, so it comes with the last.
void StencilScheme::connect_faces(const std::vector<int>& batch_of_pack) {
  const auto batch_of = [&](int cell) {
    return cell < 0 ? 0 : batch_of_pack[place_[cell] / lanes];
  };
  std::vector<std::vector<std::array<int, 2>>> faces(batches_);
  std::vector<std::vector<int>> complete(batches_);
  std::vector<int> last_reader = batch_of_pack;
  first_link_ = {0};
  for (const int cell : reconstructed_) {
    const std::vector<Across>& across = plex_.cells[cell].across;
    first_link_.push_back(first_link_.back() + across.size());
    int last = batch_of(cell);
    for (const Across& other : across)
      last = std::max(last, cell < plex_.owned ? batch_of(other.cell) : 0);
    for (int face = 0; face < std::ssize(across); ++face) {
      const int other = across[face].cell;
      if (cell >= plex_.owned && (other < 0 || other >= plex_.owned)) continue;
      const int batch = is_open(cell, face) ? last : std::max(batch_of(cell), batch_of(other));
      if (owns_face(cell, face)) faces[batch].push_back({cell, face});
      const auto read_until_then = [&](int read) {
        if (int& reader = last_reader[place_[read] / lanes]; reader < batch) reader = batch;
      };
      read_until_then(cell);
      for (const Across& beside : across)
        if (beside.cell >= 0 && is_open(cell, face)) read_until_then(beside.cell);
    }
    if (cell < plex_.owned) complete[last].push_back(cell);
  }
  links_.resize(first_link_.back());
  share_rows(last_reader);

  const auto for_each_array = [&](const auto& visit) {
    for (auto& rows : points_.state) visit(rows);
    for (auto& places : points_.cell) visit(places);
    for (int k = 0; k < plex_.dimension; ++k) visit(points_.normal[k]);
    visit(points_.area);
    visit(points_.nearness);
    visit(points_.right_share);
    visit(points_.inverse_radius);
  };
  std::ptrdiff_t pitch = lanes;
  for (int batch = 0; batch < batches_; ++batch) {
    for (const auto& [cell, face] : faces[batch]) add_face(cell, face);
    for_each_array([](auto& array) {
      while (array.size() % lanes != 0) array.push_back(array.back());
    });
    std::ranges::copy(complete[batch], std::back_inserter(cell_order_));
    starts_[batch + 1].point = points_.count();
    starts_[batch + 1].cell = static_cast<int>(cell_order_.size());
    pitch = std::max<std::ptrdiff_t>(pitch, points_.count() - starts_[batch].point);
  }
  for_each_array([](auto& array) { array.shrink_to_fit(); });
  // The cell on the right of a turned face links to its own copy of the fluxes.
  std::map<int, int> row_of_point;
  int rows = points_.count();
  for (TurnedPoint& turned : turned_points_) row_of_point[turned.point] = turned.row = rows++;
  for (Link& link : links_)
    if (link.side == 1 && row_of_point.contains(link.first_point))
      link.first_point = row_of_point[link.first_point];
  for (Link& link : links_) link.row = link.first_point / per_face_;
  const int flux_size = physics.layout.flux_size();
  fluxes_.resize(static_cast<std::size_t>(rows / per_face_ + 1) * flux_size);
  if (physics.layout.is_mixture()) {
    balances_.resize(static_cast<std::size_t>(plex_.owned) * flux_size);
    covariances_.resize(tables_.size());
  }
  pack_work_.assign(tables_.size(), 1);
  shocks_.resize(tables_.size() * lanes);
  pitch = padded(pitch);
  batch_.emplace(flux_size, 0, 1, pitch);
  if (problem.diffusion) {
    for (int k = 0; k < plex_.dimension; ++k) face_slopes_[k].resize(face_states_.size());
    linear_states_.resize(face_states_.size());
    diffused_.resize(5 * pitch * components);
  }
  point_fluxes_.resize(flux_size * pitch);
  batch_values_.resize((2 * components + flux_size + 1) * pitch);
}

/// Beyond a boundary the cell stands in for its neighbour, until the condition gives the state.
void StencilScheme::add_face(int cell, int face) {
  const Across& across = plex_.cells[cell].across[face];
  const Across other = across.cell < 0 ? Across{cell, face} : across;
  links_[first_link_[place_[other.cell]] + other.face] = {points_.count(), 1};
  links_[first_link_[place_[cell]] + face] = {points_.count(), 0};
  const Boundary* boundary =
      across.cell < 0 ? boundaries.find(across.side, plex_.faces(cell)[face].centre) : nullptr;
  normal_velocity_.resize(points_.count() + per_face_);
  const auto depth = [&](const Across& side) {
    return plex_.cells[side.cell].shape.depth(side.face);
  };
  const double beyond = problem.diffusion && across.cell >= 0 ? depth(across) : 0;
  const double distance = problem.diffusion ? depth({cell, face}) + beyond : 0;
  // Simplices that are 10,000 times longer than thick have growing modes with a penalty of one.
  const auto is_simplex = [&](const Across& side) {
    return plex_.dimension > 1 && std::ssize(plex_.cells[side.cell].across) == plex_.dimension + 1;
  };
  const bool has_neighbour =
      across.cell >= 0 ||
      tables_[place_[cell] / lanes].neighbours[1 + face][place_[cell] % lanes] != cell;
  const double penalty =
      basis_.degree > 0 && has_neighbour && (is_simplex({cell, face}) || is_simplex(other)) ? 2 : 1;
  int q = 0;
  for (const FacePoint& point : face_points(cell, face)) {
    const Point normal = point.area / norm(point.area);
    normal_velocity_.set(points_.count(), point.position, normal);
    if (boundary != nullptr)
      boundary_points_.push_back(
          {.place = points_.count(),
           .inside_is_right = false,
           .side = across.side,
           .cell = cell,
           .face = face,
           .point = point,
           .mean = &state_[static_cast<std::size_t>(cell) * components],
           .first_site = boundaries.add_site(*boundary->condition, {point.position, normal})});
    if (across.turns != 0) turned_points_.push_back({points_.count(), across.turns, 0});
    points_.state[0].push_back(state_row(cell, face * per_face_ + q));
    points_.state[1].push_back(state_row(other.cell, other.face * per_face_ + q));
    points_.cell[0].push_back(place_[cell]);
    points_.cell[1].push_back(place_[other.cell]);
    for (int k = 0; k < plex_.dimension; ++k) points_.normal[k].push_back(normal[k]);
    points_.area.push_back(norm(point.area));
    if (problem.diffusion) {
      points_.nearness.push_back(penalty / distance);
      points_.right_share.push_back(beyond / distance);
    }
    if (problem.diffusion && plex_.revolved)
      points_.inverse_radius.push_back(point.position[1] > 0 ? 1 / point.position[1] : 0);
    ++q;
  }
}

std::vector<std::string> StencilScheme::report() const {
  std::string degrees;
  for (int degree = basis_.degree; degree >= 0; --degree)
    if (degree_counts_[degree] > 0)
      degrees += fmt::format("{}{} cells of degree {}", degrees.empty() ? "" : ", ",
                             degree_counts_[degree], degree);
  double bytes = 0;
  for (const StencilTable& table : tables_)
    bytes += static_cast<double>(table.memory(Treatment::weighted).size());
  return {fmt::format("stencils    {}; {:.1f} kB of coefficients per cell", degrees,
                      reduce(bytes, MPI_SUM) / 1e3 / static_cast<double>(plex_.cell_count))};
}

}  // namespace rankine
