#include <fmt/format.h>

#include <numeric>

#include "parallel/collective.hpp"
#include "space/moments.hpp"
#include "space/stencil/stencil_scheme.hpp"

namespace rankine {

StencilScheme::StencilScheme(const Problem& the_problem, const PlexMesh& plex)
    : Discretization(the_problem, plex),
      plex_(plex),
      basis_(plex.dimension, problem.scheme.reconstruction == Reconstruction::constant
                                 ? 0
                                 : problem.scheme.order - 1),
      gauss_(basis_.degree / 2 + 1),
      per_face_(integer_power(gauss_, plex.dimension - 1)),
      kernel_(law, problem.scheme, basis_),
      place_(plex.cells.size(), -1),
      state_(plex.cells.size() * law.size) {
  allow_for_stencils(plex.dimension == 1 ? 3 : 11);
  kernel_.unit_epsilon =
      epsilon(1, problem.scheme.reconstruction == Reconstruction::ml_weno ? 0.01 : 1);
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
  tabulate();
  connect_faces();
}

bool StencilScheme::owns_face(int cell, int face) const {
  const Across& across = plex_.cells[cell].across[face];
  return across.cell < 0 ||
         std::pair(plex_.key(cell), face) < std::pair(plex_.key(across.cell), across.face);
}

std::vector<Point> StencilScheme::face_points(int cell) const {
  std::vector<Point> points;
  for (int face = 0; face < std::ssize(plex_.cells[cell].across); ++face) {
    const Across owner =
        owns_face(cell, face) ? Across{cell, face} : plex_.cells[cell].across[face];
    for (const FacePoint& point : plex_.cells[owner.cell].shape.face_quadrature(owner.face, gauss_))
      points.push_back(point.position + owner.shift);
  }
  return points;
}

void StencilScheme::tabulate() {
  StencilBuilder builder(plex_, basis_);
  const int count = static_cast<int>(reconstructed_.size());
  degree_counts_.resize(basis_.degree + 1);
  tables_.reserve(packs_for(count));
  first_state_ = {0};
  for (int first = 0; first < count; first += lanes) {
    std::array<int, lanes> cells{};
    std::array<CellStencils, lanes> fits;
    std::array<std::vector<Point>, lanes> points;
    for (int lane = 0; lane < lanes; ++lane) {
      const int cell = cells[lane] = reconstructed_[std::min(first + lane, count - 1)];
      fits[lane] = builder.build(cell);
      points[lane] = face_points(cell);
      if (first + lane >= plex_.owned) continue;
      const CellStencils& fit = fits[lane];
      ++degree_counts_[fit.stencils[0].fit.degree];
      if (source_ && problem.source.uses_fields)
        interior_weights_.push_back(point_weights(fit.stencils[0].fit, basis_, fit.frame, fit.means,
                                                  source_->points(cell)));
    }
    const StencilTable& table =
        tables_.emplace_back(cells, fits, points, plex_, basis_, problem.scheme, arena_);
    kernel_.reserve(table);
    first_state_.push_back(first_state_.back() + table.point_count * lanes);
    const auto in_overlap = [&](const auto& row) { return std::ranges::max(row) >= plex_.owned; };
    needs_overlap_.push_back(std::ranges::any_of(table.members, in_overlap) ||
                             std::ranges::any_of(table.neighbours, in_overlap));
  }
  for (std::int64_t& cells : degree_counts_) cells = reduce(cells, MPI_SUM);
}

void StencilScheme::connect_faces() {
  first_link_ = {0};
  for (const int cell : reconstructed_)
    first_link_.push_back(first_link_.back() + plex_.cells[cell].across.size());
  links_.resize(first_link_.back());

  int state_rows = first_state_.back();
  for (const int cell : reconstructed_)
    for (int face = 0; face < std::ssize(plex_.cells[cell].across); ++face) {
      const Across& across = plex_.cells[cell].across[face];
      const bool touches_mine =
          cell < plex_.owned || (across.cell >= 0 && across.cell < plex_.owned);
      const MeshFace whole = across.side < 0 ? MeshFace{} : plex_.faces(cell)[face];
      const Boundary* boundary =
          across.side < 0 ? nullptr : boundaries.find(across.side, whole.centre);
      if (boundary != nullptr && boundary->type == BoundaryType::outflow)
        outflow_faces_.push_back({place_[cell], whole.centre, whole.area / norm(whole.area)});
      if (!touches_mine || !owns_face(cell, face)) continue;
      links_[first_link_[place_[cell]] + face] = {points_.count, 0};
      if (across.cell >= 0)
        links_[first_link_[place_[across.cell]] + across.face] = {points_.count, 1};

      int q = 0;
      for (const FacePoint& point : plex_.cells[cell].shape.face_quadrature(face, gauss_)) {
        const Point normal = point.area / norm(point.area);
        points_.state[0].push_back(state_row(cell, face * per_face_ + q));
        points_.state[1].push_back(boundary != nullptr
                                       ? state_rows++
                                       : state_row(across.cell, across.face * per_face_ + q));
        points_.cell[0].push_back(place_[cell]);
        points_.cell[1].push_back(place_[boundary != nullptr ? cell : across.cell]);
        for (int k = 0; k < plex_.dimension; ++k) points_.normal[k].push_back(normal[k]);
        points_.area.push_back(norm(point.area));
        if (problem.velocity) points_.position.push_back(point.position);
        if (boundary != nullptr)
          boundary_points_.push_back(
              {points_.count, boundaries.rule(*boundary, normal, {{point.position, 1}})});
        ++points_.count;
        ++q;
      }
    }

  const std::size_t padded = static_cast<std::size_t>(packs_for(points_.count)) * lanes;
  const auto pad = [&](auto& array) {
    if (!array.empty()) array.resize(padded, array.back());
    array.shrink_to_fit();
  };
  for (int side = 0; side < 2; ++side) {
    pad(points_.state[side]);
    pad(points_.cell[side]);
  }
  for (auto& component : points_.normal) pad(component);
  pad(points_.area);
  if (problem.velocity) points_.drift.resize(padded);
  fluxes_.resize(padded * law.size);
  face_states_.resize(static_cast<std::size_t>(state_rows) * law.size);
  shocks_.resize(tables_.size() * lanes);
}

std::vector<std::string> StencilScheme::report() const {
  std::string degrees;
  for (int degree = basis_.degree; degree >= 0; --degree)
    if (degree_counts_[degree] > 0)
      degrees += fmt::format("{}{} cells of degree {}", degrees.empty() ? "" : ", ",
                             degree_counts_[degree], degree);
  double bytes = 0;
  for (const StencilTable& table : tables_) bytes += static_cast<double>(table.memory.size());
  return {fmt::format("stencils    {}; {:.1f} kB of coefficients per cell", degrees,
                      reduce(bytes, MPI_SUM) / 1e3 / static_cast<double>(plex_.cell_count))};
}

}  // namespace rankine
