#include "space/stencil/stencil_scheme.hpp"

#include <algorithm>

#include "math/transpose.hpp"

namespace rankine {

Components StencilScheme::row_of(std::span<const double> rows, int row) const {
  return cell_state(rows.data(), components, row);
}

void StencilScheme::start_halo(const double* state) {
  const std::size_t mine = static_cast<std::size_t>(plex_.owned) * components;
  exchange_->begin_fetch(state, components, state_.data() + mine);
  std::copy_n(state, mine, state_.begin());
}

void StencilScheme::finish_halo(const double* state) {
  exchange_->end_fetch(state, components, state_.data() + std::ptrdiff_t{plex_.owned} * components);
  images_.fill(physics.layout, state_.data());
}

void StencilScheme::take(Plan* plan) {
  plan_ = plan;
  first_order_.clear();
  if (plan == nullptr) return;
  plan->packs.resize(tables_.size());
  if (plan->first_order.empty()) return;
  const std::vector<double> overlap = exchange_->fetch(plan->first_order, 1);
  for (const int cell : reconstructed_)
    first_order_.push_back(cell < plex_.owned ? plan->first_order[cell]
                                              : overlap[cell - plex_.owned]);
  if (!first_order_.empty()) first_order_.resize(tables_.size() * lanes, first_order_.back());
}

void StencilScheme::run_kernel(std::size_t pack) {
  const StencilTable& table = tables_[pack];
  static const Restraints no_restraints;
  if (plan_ != nullptr && plan_->packs[pack])
    return kernel_.run(table, state_.data(), no_restraints, &*plan_->packs[pack]);
  Restraints restraints = open_faces_.restraints(pack, state_.data());
  if (!first_order_.empty())
    restraints.first_order = restraints.first_order | (load(&first_order_[pack * lanes]) != 0.0);
  kernel_.run(table, state_.data(), restraints);
  if (plan_ != nullptr) plan_->packs[pack] = kernel_.plan;
}

/// Asks for what the next pack will read if it is like the last one, and for where the one after
/// that has its own.
void StencilScheme::prefetch_after(std::size_t turn) {
  if (turn + 2 >= pack_order_.size()) return;
  const int next = pack_order_[turn + 1], later = pack_order_[turn + 2];
  const Treatments& last = kernel_.plan.treatments;
  const Treatment like = any(last.is(Treatment::weighted)) ? Treatment::weighted
                         : any(last.is(Treatment::linear)) ? Treatment::linear
                                                           : Treatment::constant;
  kernel_.ahead = Prefetcher(tables_[next].memory(like));
  prefetch(std::span(&tables_[later], 1));
  if (plan_ == nullptr) return;
  prefetch(std::span(&plan_->packs[later], 1));
  if (plan_->packs[next] && like == Treatment::weighted)
    prefetch(std::span(plan_->packs[next]->weights));
}

/// `turn` is the pack's place in pack_order_.
void StencilScheme::reconstruct_pack(int turn) {
  const std::size_t pack = pack_order_[turn];
  const StencilTable& table = tables_[pack];
  const Treatments& treatments = kernel_.plan.treatments;
  prefetch_after(turn);
  run_kernel(pack);
  wall_slopes_.apply(pack, table.point_count, kernel_);
  if (hoop_) hoop_->measure(pack, table, kernel_, problem, settings());
  const int count = table.point_count * lanes;
  to_rows(doubles(kernel_.face_states.data()), count, components, count,
          &face_states_[static_cast<std::size_t>(first_state_[pack]) * components]);
  for (std::size_t k = 0; problem.diffusion && std::cmp_less(k, plex_.dimension); ++k)
    to_rows(doubles(&kernel_.face_slopes[k * components * table.point_count]), count, components,
            count, &face_slopes_[k][static_cast<std::size_t>(first_state_[pack]) * components]);
  if (problem.diffusion)
    to_rows(doubles(kernel_.linear_states.data()), count, components, count,
            &linear_states_[static_cast<std::size_t>(first_state_[pack]) * components]);
  store(&shocks_[pack * lanes], kernel_.plan.hll_share);
  const Mask mine =
      lane_numbers() < static_cast<double>(plex_.owned) - static_cast<double>(pack * lanes);
  pack_work_[pack] = static_cast<float>(lane_max(work_of(treatments, skipped_work)));
  counters.skipped += rankine::count(mine & treatments.is(Treatment::constant));
  counters.smooth += rankine::count(mine & treatments.is(Treatment::linear));
  counters.limited += rankine::count(mine & (kernel_.kept < 1.0));
}

std::vector<double> StencilScheme::work() const {
  std::vector<double> costs(plex_.owned);
  for (int cell = 0; cell < plex_.owned; ++cell) costs[cell] = pack_work_[cell / lanes];
  return costs;
}

FaceBatch& StencilScheme::reconstruct(int batch) {
  const BatchStart &start = starts_[batch], &end = starts_[batch + 1];
  for (int turn = start.pack; turn < end.pack; ++turn) reconstruct_pack(turn);

  FaceBatch& faces = *batch_;
  const std::ptrdiff_t pitch = faces.fluxes.component_stride, block = pitch * components;
  double* shocks = &batch_values_[3 * block];
  faces.start(start.point, end.point - start.point, boundary_points_, &batch_values_[2 * block]);
  faces.number = batch;
  faces.left = {batch_values_.data(), pitch};
  faces.right = {&batch_values_[block], pitch};
  if (faces.count == 0) return faces;
  const bool senses_shocks = settings().flux.senses_shocks();
  with_size(components, [&](auto size) {
    for (int i = 0, point = start.point; i < faces.count; i += lanes, point += lanes) {
      auto left = gather<size>(face_states_.data(), &points_.state[0][point]);
      auto right = gather<size>(face_states_.data(), &points_.state[1][point]);
      for (int v = 0; v < size; ++v) {
        store(faces.left.at(v) + i, left[v]);
        store(faces.right.at(v) + i, right[v]);
      }
      if (senses_shocks)
        store(shocks + i, max(gather<1>(shocks_.data(), &points_.cell[0][point])[0],
                              gather<1>(shocks_.data(), &points_.cell[1][point])[0]));
    }
  });
  for (const TurnedPoint& turned : turned_points(batch))
    plex_.rotation.turn(faces.right.at(1) + turned.point - start.point, physics.layout.vector_size,
                        turned.turns, pitch);
  FacePoints points{.packs = faces.count / lanes,
                    .left = faces.left,
                    .right = faces.right,
                    .normal_velocity = normal_velocity_.at(start.point),
                    .shock = senses_shocks ? shocks : nullptr};
  for (int k = 0; k < plex_.dimension; ++k) points.normals[k] = &points_.normal[k][start.point];
  faces.runs.push_back({.first = 0, .points = points, .quiet = false});
  return faces;
}

void StencilScheme::sum_into_cells(int batch, double* rate) {
  const BatchStart &start = starts_[batch], &end = starts_[batch + 1];
  const PackTarget& through = batch_->fluxes;
  const int count = batch_->count;
  for (int v = 0; v < components; ++v)
    for (int i = 0; i < count; i += lanes)
      store(through.at(v) + i, load(through.at(v) + i) * load(&points_.area[start.point + i]));
  to_rows(through.data, through.component_stride, components, count, point_fluxes_.data());
  with_size(components, [&](auto size) {
    using Row = std::array<double, size>;
    const int points = per_face_;
    const Row* at_points = reinterpret_cast<const Row*>(point_fluxes_.data());
    Row* of_faces = reinterpret_cast<Row*>(fluxes_.data());
    for (int i = 0, face = start.point / points; i + points <= count; i += points, ++face) {
      Row sum = at_points[i];
      for (int q = 1; q < points; ++q)
        for (int v = 0; v < size; ++v) sum[v] += at_points[i + q][v];
      of_faces[face] = sum;
    }
    const std::span<const TurnedPoint> turned = turned_points(batch);
    for (std::size_t i = 0; i < turned.size(); i += points) {
      Row& flux = of_faces[turned[i].row / points] = of_faces[turned[i].point / points];
      plex_.rotation.turn(flux.data() + 1, physics.layout.vector_size, -turned[i].turns);
    }

    for (const std::ptrdiff_t cell :
         std::span(cell_order_).subspan(start.cell, end.cell - start.cell)) {
      Row inflow{};
      for (std::size_t link = first_link_[cell]; link < first_link_[cell + 1]; ++link) {
        const double sign = 2 * links_[link].side - 1;
        for (int v = 0; v < size; ++v) inflow[v] += sign * of_faces[links_[link].row][v];
      }
      for (int v = 0; v < size; ++v) rate[cell * size + v] = inflow[v] * inverse_volumes_[cell];
    }
  });
}

std::span<const StencilScheme::TurnedPoint> StencilScheme::turned_points(int batch) const {
  return {
      std::ranges::lower_bound(turned_points_, starts_[batch].point, {}, &TurnedPoint::point),
      std::ranges::lower_bound(turned_points_, starts_[batch + 1].point, {}, &TurnedPoint::point)};
}

void StencilScheme::gradients(double /*t*/, const double* state, Point* slopes) {
  start_halo(state);
  finish_halo(state);
  if (basis_.degree == 0) {
    if (!planes_) planes_.emplace(plex_, boundaries.mirrors());
    return planes_->gradients(physics.layout, state_.data(), slopes);
  }
  std::array<Pack, std::size_t{3} * max_components> packs;
  for (int cell = 0; cell < plex_.owned; ++cell) {
    if (cell % lanes == 0)
      kernel_.central_gradient(tables_[cell / lanes], state_.data(), packs.data());
    for (int v = 0; v < components; ++v, ++slopes)
      for (int k = 0; k < plex_.dimension; ++k)
        (*slopes)[k] = lane_of(packs[v * plex_.dimension + k], cell % lanes);
  }
}

void StencilScheme::interior_states(int cell, Components* states) const {
  tables_[cell / lanes].interior_states(cell % lanes, interior_weights_[cell], state_.data(),
                                        components, states);
}

}  // namespace rankine
