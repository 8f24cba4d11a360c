#include "space/stencil/stencil_scheme.hpp"

#include <algorithm>

#include "math/transpose.hpp"

namespace rankine {

Components StencilScheme::row_of(const std::vector<double>& rows, int row) const {
  return cell_state(rows.data(), law.size, row);
}

/// The cells where a wave comes in through an outflow face. Nothing says what that wave is, and a
/// polynomial would extrapolate it without bound, so they stay constant, as a box's ghosts do.
Mask StencilScheme::open_cells(std::size_t pack, double t) const {
  const int first = static_cast<int>(pack) * lanes;
  Pack open(0.0);
  for (auto face = std::ranges::lower_bound(outflow_faces_, first, {}, &OutflowFace::place);
       face != outflow_faces_.end() && face->place < first + lanes; ++face) {
    const double drift =
        problem.velocity ? dot(problem.velocity.vector(face->centre, t), face->outward) : 0;
    if (law.has_incoming_wave(row_of(state_, reconstructed_[face->place]), face->outward, drift))
      lane_of(open, face->place - first) = 1;
  }
  return open > 0.0;
}

void StencilScheme::reconstruct(std::size_t pack, double t, const Components* tolerance) {
  const StencilTable& table = tables_[pack];
  const StencilTable& next = tables_[(pack + 1) % tables_.size()];
  kernel_.ahead = Prefetcher(next.memory);
  prefetch(next.sizes.data());
  for (std::size_t line = 0; line < sizeof(next); line += 64) prefetch(&next, sizeof(next) + line);
  kernel_.run(table, state_.data(), tolerance, open_cells(pack, t));
  const int count = table.point_count * lanes;
  to_rows(doubles(kernel_.face_states.data()), count, law.size, count,
          &face_states_[static_cast<std::size_t>(first_state_[pack]) * law.size]);
  store(&shocks_[pack * lanes], kernel_.shock);
  if (tolerance == nullptr && all(kernel_.kept >= 1.0)) return;
  const Mask mine =
      lane_numbers() < static_cast<double>(plex_.owned) - static_cast<double>(pack * lanes);
  counters.skipped += rankine::count(mine & kernel_.constant);
  counters.limited += rankine::count(mine & (kernel_.kept < 1.0));
}

/// Fills face_states_, those outside boundaries included.
void StencilScheme::reconstruct_all(double t, const double* state, const Components* tolerance) {
  const std::size_t mine = static_cast<std::size_t>(plex_.owned) * law.size;
  exchange_->begin_fetch(state, law.size, state_.data() + mine);
  std::copy_n(state, mine, state_.begin());
  for (const bool late : {false, true}) {
    if (late) exchange_->end_fetch(state, law.size, state_.data() + mine);
    for (std::size_t pack = 0; pack < tables_.size(); ++pack)
      if (needs_overlap_[pack] == late) reconstruct(pack, t, tolerance);
  }
  for (const auto& [point, rule] : boundary_points_) {
    const Components outer = boundaries.outer(rule, row_of(face_states_, points_.state[0][point]),
                                              row_of(state_, points_.cell[0][point]));
    std::copy_n(outer.begin(), law.size,
                &face_states_[static_cast<std::size_t>(points_.state[1][point]) * law.size]);
  }

  const Formula& velocity = problem.velocity;
  if (!velocity_is_due(t)) return;
  for (int point = 0; point < points_.count; ++point) {
    const Point value = velocity.vector(points_.position[point], t);
    points_.drift[point] = 0;
    for (int k = 0; k < plex_.dimension; ++k)
      points_.drift[point] += value[k] * points_.normal[k][point];
  }
}

FacePoints StencilScheme::load_points(int first, Gathered& room) const {
  gather(face_states_.data(), law.size, &points_.state[0][first], room.left.data());
  gather(face_states_.data(), law.size, &points_.state[1][first], room.right.data());
  FacePoints points{1,
                    by_component(room.left.data(), 1),
                    by_component(room.right.data(), 1),
                    -1,
                    {},
                    problem.velocity ? &points_.drift[first] : nullptr,
                    nullptr};
  for (int k = 0; k < plex_.dimension; ++k) points.normals[k] = &points_.normal[k][first];
  if (law.settings.flux == FluxKind::hllc_hll) {
    room.shock = max(gather<1>(shocks_.data(), &points_.cell[0][first])[0],
                     gather<1>(shocks_.data(), &points_.cell[1][first])[0]);
    points.shock = doubles(&room.shock);
  }
  return points;
}

void StencilScheme::flux_balance(double t, const double* state, double* rate) {
  reconstruct_all(t, state, problem.scheme.skip > 0 && basis_.degree > 0 ? &tolerance_ : nullptr);
  Gathered room;
  PackComponents flux;
  for (int first = 0; first < points_.count; first += lanes) {
    // The far side of a face lies anywhere in memory, so it is asked for a few packs ahead.
    for (int point = first + 4 * lanes; point < std::min(first + 5 * lanes, points_.count); ++point)
      for (const std::vector<int>& rows : points_.state)
        prefetch(&face_states_[static_cast<std::size_t>(rows[point]) * law.size]);
    law.flux(load_points(first, room), by_component(flux.data(), 1));
    for (int v = 0; v < law.size; ++v) flux[v] *= load(&points_.area[first]);
    to_rows(doubles(flux.data()), lanes, law.size, lanes,
            &fluxes_[static_cast<std::size_t>(first) * law.size]);
  }
  with_size(law.size, [&](auto size) {
    for (int cell = 0; cell < plex_.owned; ++cell) {
      std::array<double, size> inflow{};
      for (std::size_t link = first_link_[cell]; link < first_link_[cell + 1]; ++link) {
        const double* fluxes = &fluxes_[static_cast<std::size_t>(links_[link].first_point) * size];
        const double sign = 2 * links_[link].side - 1;
        for (int q = 0; q < per_face_; ++q)
          for (int v = 0; v < size; ++v) inflow[v] += sign * *fluxes++;
      }
      for (int v = 0; v < size; ++v) *rate++ = inflow[v] * inverse_volumes_[cell];
    }
  });
}

/// From the large stencil's polynomial alone: a source takes no derivative, so needs no weights.
void StencilScheme::interior_states(int cell, Components* states) const {
  const Matrix& weights = interior_weights_[cell];
  const Components mean = row_of(state_, cell);
  std::fill_n(states, weights.rows, mean);
  for (int j = 0; j < weights.columns; ++j) {
    const Components member = row_of(state_, tables_[cell / lanes].members[j][cell % lanes]);
    for (int q = 0; q < weights.rows; ++q)
      for (int v = 0; v < law.size; ++v) states[q][v] += weights(q, j) * (member[v] - mean[v]);
  }
}

}  // namespace rankine
