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
  restraints.skips_level_tracers =
      physics.layout.has_tracers() && problem.scheme.skip > 0 && plan_ == nullptr;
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
  if (!covariances_.empty()) covariances_[pack] = kernel_.covariances;
  wall_slopes_.apply(pack, table.point_count, kernel_);
  if (eddies_) eddies_->measure(pack, table, kernel_);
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
  double* shocks = &batch_values_[2 * block + pitch * physics.layout.flux_size()];
  faces.start(start.point, end.point - start.point, boundary_points_, &batch_values_[2 * block]);
  faces.number = batch;
  faces.left = {batch_values_.data(), pitch};
  faces.right = {&batch_values_[block], pitch};
  if (faces.count == 0) return faces;
  const bool senses_shocks = settings().flux.senses_shocks();
  in_groups(components, [&](auto first, auto size, auto width) {
    const int from = static_cast<int>(first);
    for (int i = 0, point = start.point; i < faces.count; i += lanes, point += lanes) {
      auto left = gather<size>(face_states_.data() + from, &points_.state[0][point], width);
      auto right = gather<size>(face_states_.data() + from, &points_.state[1][point], width);
      for (int v = 0; v < size; ++v) {
        store(faces.left.at(from + v) + i, left[v]);
        store(faces.right.at(from + v) + i, right[v]);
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
  const StateLayout& layout = physics.layout;
  const int count = batch_->count, points = per_face_, flux_size = layout.flux_size();
  for (int v = 0; v < flux_size; ++v)
    for (int i = 0; i < count; i += lanes)
      store(through.at(v) + i, load(through.at(v) + i) * load(&points_.area[start.point + i]));
  to_rows(through.data, through.component_stride, flux_size, count, point_fluxes_.data());

  in_groups(flux_size, [&](auto first, auto size, auto row) {
    const std::ptrdiff_t width = row;
    const double* at_points = point_fluxes_.data() + first;
    double* of_face = fluxes_.data() + start.point / points * width + first;
    for (int i = 0; i + points <= count; i += points, of_face += width) {
      std::array<double, size> sum;
      for (int v = 0; v < size; ++v) sum[v] = at_points[i * width + v];
      for (int q = 1; q < points; ++q)
        for (int v = 0; v < size; ++v) sum[v] += at_points[(i + q) * width + v];
      for (int v = 0; v < size; ++v) of_face[v] = sum[v];
    }
  });
  const std::span<const TurnedPoint> turned = turned_points(batch);
  for (std::size_t i = 0; i < turned.size(); i += points) {
    double* flux = &fluxes_[static_cast<std::size_t>(turned[i].row / points) * flux_size];
    std::copy_n(&fluxes_[static_cast<std::size_t>(turned[i].point / points) * flux_size], flux_size,
                flux);
    plex_.rotation.turn(flux + 1, layout.vector_size, -turned[i].turns);
  }
  const std::span<const int> cells =
      std::span(cell_order_).subspan(start.cell, end.cell - start.cell);
  double* balances = layout.is_mixture() ? balances_.data() : rate;
  in_groups(flux_size, [&](auto first, auto size, auto row) {
    const std::ptrdiff_t width = row;
    const double* of_faces = fluxes_.data() + first;
    for (const std::ptrdiff_t cell : cells) {
      std::array<double, size> inflow{};
      for (std::size_t link = first_link_[cell]; link < first_link_[cell + 1]; ++link) {
        const double sign = 2 * links_[link].side - 1;
        for (int v = 0; v < size; ++v) inflow[v] += sign * of_faces[links_[link].row * width + v];
      }
      const double per_volume = inverse_volumes_[cell];
      double* own = balances + cell * width + first;
      for (int v = 0; v < size; ++v) own[v] = inflow[v] * per_volume;
    }
  });
  if (layout.is_mixture()) add_expansion(cells, rate);
}

/// From a mixture's net inflows to its rates, with the term of terms/expansion.hpp.
void StencilScheme::add_expansion(std::span<const int> cells, double* rate) const {
  const StateLayout& layout = physics.layout;
  for (const std::ptrdiff_t cell : cells) {
    const double* inflow = &balances_[cell * layout.flux_size()];
    double* own = rate + cell * components;
    for (int v = 0; v < components; ++v) own[v] = inflow[v];
    for (int k = 1; k < layout.fluid_count(); ++k) {
      const int v = layout.fraction(k);
      own[v] = (inflow[v] - state_[cell * components + v] * inflow[components]) +
               lane_of(covariances_[cell / lanes][k], static_cast<int>(cell % lanes));
    }
  }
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
