#include "space/stencil/stencil_jacobian.hpp"

#include <algorithm>
#include <set>

#include "math/transpose.hpp"

namespace rankine {

StencilJacobian::StencilJacobian(StencilScheme& scheme)
    : scheme_(scheme),
      kernel_(scheme.kernel_),
      law_(*scheme.problem.law),
      plex_(scheme.plex_),
      n_(scheme.components) {
  find_columns();
}

void StencilJacobian::assemble(double t, const double* state, double shift) {
  const Discretization::Counters counters = scheme_.counters;
  scheme_.boundaries.update(t);
  scheme_.normal_velocity_.update(t);
  scheme_.take(nullptr);
  scheme_.start_halo(state);
  scheme_.finish_halo(state);
  flux_slopes_.resize(static_cast<std::size_t>(packs_for(scheme_.points_.count())) * (2 * n_ + 1) *
                      n_);
  for (int batch = 0; batch < scheme_.batches_; ++batch) differentiate_fluxes(batch);
  scheme_.counters = counters;
  check(MatZeroEntries(matrix));
  for (std::size_t pack = 0; pack < scheme_.tables_.size(); ++pack) add_pack(pack, t, shift);
  if (!scheme_.slanted_points_.empty())
    for (const int side : {0, 1}) add_slanted_jumps(side);
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

void StencilJacobian::add_pack(std::size_t pack, double t, double shift) {
  scheme_.run_kernel(pack);
  kernel_.complete_weights(scheme_.tables_[pack], scheme_.state_.data());
  differentiate_pack(scheme_.tables_[pack]);
  const std::size_t end = std::min((pack + 1) * lanes, scheme_.reconstructed_.size());
  for (std::size_t place = pack * lanes; place < end; ++place)
    add_cell(static_cast<int>(place), t, shift);
}

/// A slanted jump acts as one more flux through its own face, which only the open cell feels. This
/// adds those of the open cells on one side of their faces.
void StencilJacobian::add_slanted_jumps(int side) {
  std::ranges::fill(flux_slopes_, Pack(0.0));
  std::set<std::size_t> packs;
  for (const StencilScheme::SlantedPoint& slanted : scheme_.slanted_points_) {
    if (slanted.at.side != side) continue;
    const int point = slanted.at.first_point;
    const Slopes& by_outer = by_outer_.at(slanted.open);
    for (const int input : {0, 1}) {
      packs.insert(scheme_.points_.cell[input][point] / lanes);
      for (int w = 0; w < n_; ++w)
        for (int v = 0; v < n_; ++v)
          flux_slope(point, input * n_ + w, v) += (2 * input - 1) * slanted.weight * by_outer[w][v];
    }
  }
  only_side_ = side;
  for (const std::size_t pack : packs) add_pack(pack, 0, 0);
  only_side_.reset();
}

/// A cell's face values depend on all members of its stencils. Its row depends on its own face
/// values and on its neighbours'.
void StencilJacobian::find_columns() {
  for (std::size_t place = 0; place < scheme_.reconstructed_.size(); ++place) {
    const StencilTable& table = scheme_.tables_[place / lanes];
    std::vector<std::pair<PetscInt, int>> entries;  // the row in the matrix, and in the state
    for (const auto* list : {&table.members, &table.neighbours})
      for (const auto& cells : *list) {
        const int member = cells[place % lanes];
        entries.emplace_back(plex_.cells[scheme_.images_[member].cell].row, member);
      }
    auto distinct = entries;
    std::ranges::sort(distinct);
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    std::vector<PetscInt>& columns = columns_.emplace_back();
    std::vector<std::array<int, 2>>& images = images_.emplace_back();
    for (const auto& [row, member] : distinct) {
      if (member >= scheme_.images_.first)
        images.push_back({static_cast<int>(columns.size()), member});
      columns.push_back(row);
    }
    std::vector<std::uint16_t>& positions = positions_.emplace_back();
    for (const auto& entry : entries)
      positions.push_back(std::ranges::lower_bound(distinct, entry) - distinct.begin());
  }
  std::vector<std::vector<PetscInt>> rows(plex_.owned);
  for (int cell = 0; cell < plex_.owned; ++cell) {
    std::vector<PetscInt> all = columns_[cell];
    for (const Across& across : plex_.cells[cell].across)
      if (across.cell >= 0)
        std::ranges::copy(columns_[scheme_.place_[across.cell]], std::back_inserter(all));
    rows[cell] = sorted_set(all);
  }
  allocate(plex_, n_, rows);
}

/// Adds all that goes through one cell's face values: to its own row, and to its neighbours'.
void StencilJacobian::add_cell(int place, double t, double shift) {
  const StencilTable& table = scheme_.tables_[place / lanes];
  const int lane = place % lanes, cell = scheme_.reconstructed_[place];
  const int outputs = face_count(table) * n_;
  const std::vector<std::uint16_t>& position = positions_[place];
  const std::size_t entries = table.members.size(), self = position[entries];
  const std::size_t columns = columns_[place].size(), width = columns * n_;

  merged_.assign(columns * n_ * outputs, 0.0);  // [column][field][face][component]
  for (std::size_t entry = 0; entry < entries; ++entry) {
    const double* from = doubles(&face_slopes_[entry * n_ * outputs]) + lane;
    double* to = &merged_[position[entry] * static_cast<std::size_t>(n_) * outputs];
    for (std::ptrdiff_t i = 0; i < std::ptrdiff_t{n_} * outputs; ++i) to[i] += from[i * lanes];
  }

  const auto find_outflow = [&](int face) {
    outflow_.assign(n_ * width, 0.0);  // [component][column][component]
    for (int v = 0; v < n_; ++v)
      for (int k = 0; k < n_; ++k)
        for (int w = 0; w < n_; ++w) {
          const double to_field = lane_of(left_[k * n_ + w], lane);
          if (to_field == 0) continue;
          double sum = 0;  // The fits see the members less the cell itself.
          for (std::size_t u = 0; u < columns; ++u) {
            const double term =
                merged_[(u * n_ + k) * outputs + static_cast<std::size_t>(face) * n_ + v] *
                to_field;
            outflow_[v * width + u * n_ + w] += term;
            sum += term;
          }
          outflow_[v * width + self * n_ + w] -= sum;
        }
  };
  if (!walls_of(place).empty()) {
    find_outflow(face_count(table) - 1);
    differentiate_leaks(place, self, width);
  }

  own_row_.assign(n_ * width, 0.0);
  const std::vector<Across>& faces = plex_.cells[cell].across;
  for (int face = 0; face < std::ssize(faces); ++face) {
    const StencilScheme::Link link = link_of(place, face);
    if (link.first_point < 0) continue;
    find_outflow(face);
    add_direct_terms(place, link, faces[face].cell < 0, width);
    add_tilts(place, face, link, width);
    for (std::size_t i = 0; i < outflow_.size() && only_side_ != 1 - link.side; ++i)
      own_row_[i] += outflow_[i];
    if (const int other = faces[face].cell;
        other >= 0 && other < plex_.owned && only_side_ != link.side)
      add_row(other, place, -scheme_.inverse_volumes_[other], outflow_);
  }
  if (cell >= plex_.owned) return;
  if (only_side_) return add_row(cell, place, scheme_.inverse_volumes_[cell], own_row_);
  for (int v = 0; v < n_; ++v)
    own_row_[v * width + self * n_ + v] +=
        (shift + scheme_.sponges.rate(cell)) * plex_.volume(cell);
  if (scheme_.cell_terms.read_state()) add_cell_terms(cell, t, width);
  add_row(cell, place, scheme_.inverse_volumes_[cell], own_row_);
}

/// From the slopes of the leaks, in outflow_, to those of the amounts that WallSlopes mends.
void StencilJacobian::differentiate_leaks(int place, std::size_t self, std::size_t width) {
  const WallSlopes& tilts = scheme_.wall_slopes_;
  const Components mean = scheme_.row_of(scheme_.state_, scheme_.reconstructed_[place]);
  const auto walls = walls_of(place);
  mended_ = outflow_;
  for (std::size_t i = 0; i < walls.size(); ++i) {
    const std::span row(&mended_[i * width], width);
    const double leak = tilts.leak(walls[i], scheme_.tables_[place / lanes].point_count, kernel_);
    const double step = 1e-7 * scheme_.sizes()(1, mean[0], mean[1]);
    const double by_leak =
        (tilts.mended(walls[i], leak + step, mean) - tilts.mended(walls[i], leak - step, mean)) /
        (2 * step);
    const Slopes by_mean = central_differences(scheme_, mean, [&](const Components& u) {
      return Components{tilts.mended(walls[i], leak, u)};
    });
    for (int k = 0; k < plex_.dimension; ++k) row[self * n_ + 1 + k] += walls[i].normal[k];
    for (double& slope : row) slope *= by_leak;
    for (int w = 0; w < n_; ++w) row[self * n_ + w] += by_mean[w][0];
    if (kernel_.plan.treatments.is(Treatment::first_order).get(place % lanes))
      std::ranges::fill(row, 0.0);
  }
}

void StencilJacobian::add_tilts(int place, int face, const StencilScheme::Link& link,
                                std::size_t width) {
  const auto walls = walls_of(place);
  for (std::size_t i = 0; i < walls.size(); ++i)
    for (int v = 0; v < n_; ++v) {
      double by_amount = 0;
      for (int q = 0; q < scheme_.per_face_; ++q)
        for (int k = 0; k < plex_.dimension; ++k)
          by_amount += flux_slope(link.first_point + q, link.side * n_ + 1 + k, v) *
                       walls[i].normal[k] * walls[i].tilt[face * scheme_.per_face_ + q];
      for (std::size_t j = 0; j < width; ++j)
        outflow_[v * width + j] += (1 - 2 * link.side) * by_amount * mended_[i * width + j];
    }
}

/// Through the cell's mean, which every face value holds, and through its shock strength.
void StencilJacobian::add_direct_terms(int place, const StencilScheme::Link& link, bool at_boundary,
                                       std::size_t width) {
  const StencilTable& table = scheme_.tables_[place / lanes];
  const std::uint16_t* position = &positions_[place][table.members.size()];
  const double own = scheme_.shocks_[place], sign = 1 - 2 * link.side;
  const double other = scheme_.shocks_[scheme_.points_.cell[1 - link.side][link.first_point]];
  const bool sets_shock = own > 0 && (own > other || (own == other && link.side == 0));
  for (int point = link.first_point; point < link.first_point + scheme_.per_face_; ++point)
    for (int v = 0; v < n_; ++v)
      for (int w = 0; w < n_; ++w) {
        double* row = &outflow_[v * width + w];
        row[static_cast<std::size_t>(position[0]) * n_] +=
            sign * flux_slope(point, link.side * n_ + w, v) +
            (at_boundary ? flux_slope(point, n_ + w, v) : 0);
        if (!sets_shock) continue;
        for (std::size_t j = 0; j < table.neighbours.size(); ++j)
          row[static_cast<std::size_t>(position[j]) * n_] +=
              sign * flux_slope(point, 2 * n_, v) *
              lane_of(shock_slopes_[j * n_ + w], place % lanes);
      }
}

void StencilJacobian::add_cell_terms(int cell, double t, std::size_t width) {
  const std::vector<std::uint16_t>& position = positions_[cell];
  const std::size_t self = position[scheme_.tables_[cell / lanes].members.size()];
  // Terms that do not read the interior see the mean alone: one point, with no weights.
  const bool interior = scheme_.cell_terms.read_interior();
  const std::array centre{VolumePoint{plex_.cells[cell].centroid, plex_.volume(cell)}};
  const Matrix mean_alone(1, 0);
  const Matrix& weights = interior ? scheme_.interior_weights_[cell] : mean_alone;
  const auto points =
      interior ? scheme_.cell_terms.points(cell) : std::span<const VolumePoint>(centre);
  std::vector<Components> states(points.size(), scheme_.row_of(scheme_.state_, cell));
  if (interior) scheme_.interior_states(cell, states.data());
  for (int q = 0; q < weights.rows; ++q) {
    if (!scheme_.physics.admissible(states[q])) states[q] = scheme_.row_of(scheme_.state_, cell);
    const auto slopes = cell_term_slopes(scheme_, points[q].position, t, states[q]);
    for (int v = 0; v < n_; ++v)
      for (int w = 0; w < n_; ++w) {
        double* row = &own_row_[v * width + w];
        const double slope = points[q].weight * slopes[w][v];
        row[self * n_] -= slope;
        for (int j = 0; j < weights.columns; ++j) {
          row[static_cast<std::size_t>(position[j]) * n_] -= slope * weights(q, j);
          row[self * n_] += slope * weights(q, j);
        }
      }
  }
}

void StencilJacobian::add_row(int cell, int place, double factor, std::vector<double>& values) {
  for (double& value : values) value *= factor;
  for (const auto& [column, image] : images_[place])
    for (std::size_t first = std::size_t{1} * column * n_; first < values.size();
         first += columns_[place].size() * n_)
      scheme_.images_[image].isometry.apply(&values[first + 1], scheme_.physics.layout.vector_size,
                                            true);
  check(MatSetValuesBlocked(matrix, 1, &plex_.cells[cell].row,
                            static_cast<PetscInt>(columns_[place].size()), columns_[place].data(),
                            values.data(), ADD_VALUES));
}

std::string StencilScheme::lacks_exact_jacobian() const {
  if (problem.scheme.reconstruction->family != Family::multilevel) return "needs ml-weno";
  if (physics.layout.has_tracers()) return "does not cover tracers";
  if (plex_.rotation.angle != 0) return "does not cover periodicity by rotation";
  return hoop_ ? "does not cover axisymmetric momentum" : "";
}

std::unique_ptr<Jacobian> StencilScheme::exact_jacobian() {
  if (!lacks_exact_jacobian().empty()) return nullptr;
  return std::make_unique<StencilJacobian>(*this);
}

}  // namespace rankine
