#include "space/box/diffused_field.hpp"
#include "math/transpose.hpp"
#include "rankine/space/box_kernels.hpp"

namespace rankine {

DiffusedField::DiffusedField(const BoxMesh& box, const BoxField& field, const Problem& problem,
                             Boundaries& boundaries)
    : box_(box),
      field_(field),
      diffusion_(*problem.diffusion),
      layout_(problem.physics().layout),
      boundaries_(boundaries),
      averages_(problem.scheme.method == Method::finite_volume),
      fluid_(box.mine.grown(box.dimension, reach, reach)),
      pitch_(field.layout.size + 16),
      values_(pitch_ * layout_.size),
      row_(row_pitch * layout_.size) {
  const BoxGeometry& geometry = box.geometry;
  for (int k = 0; k < box.dimension; ++k) {
    if (geometry.options.periodic[k]) continue;
    fluid_.lower[k] = std::max(fluid_.lower[k], 0);
    fluid_.upper[k] = std::min(fluid_.upper[k], geometry.whole.size(k));
  }
  std::map<std::ptrdiff_t, Edge> edges;
  for (int side = 0; side < 2 * box.dimension; ++side)
    if (!geometry.options.periodic[side / 2]) plan_side(side, edges);
  for (const auto& [slot, edge] : edges) edges_.push_back(edge);

  const auto place = [](int node) { return node == 0 ? 0 : node - 0.5; };
  for (int count = 1; count <= cells; ++count)
    for (const int held : {0, 1})
      for (int ghost = 0; ghost < reach; ++ghost)
        for (int node = 1 - held; node <= count; ++node) {  // Lagrange's polynomials
          double& weight = weights_[count][held][ghost][node] = 1;
          for (int other = 1 - held; other <= count; ++other)
            if (other != node)
              weight *= (-0.5 - ghost - place(other)) / (place(node) - place(other));
        }
}

DiffusedField::Fill DiffusedField::fill_of(const BoundaryCondition& condition, int axis,
                                           int variable) const {
  if (!condition.holds.anything()) return Fill::even;
  const bool held =
      !diffusion_.is_coefficient[variable] && condition.holds.variable(layout_, variable, axis);
  if (condition.holds.slips() && box_.uniform) return held ? Fill::odd : Fill::even;
  return held ? Fill::held : Fill::free;
}

/// The sides go in the order of their axes. A side's columns stand on the ghosts of earlier axes
/// too, and continue the boundary values of later ones.
void DiffusedField::plan_side(int side, std::map<std::ptrdiff_t, Edge>& edges) {
  const BoxGeometry& geometry = box_.geometry;
  const int axis = side / 2, sign = side % 2 == 0 ? 1 : -1;
  const int first = sign > 0 ? 0 : geometry.whole.size(axis) - 1;
  IndexBox bases = box_.mine.grown(box_.dimension, reach, reach);
  if (first < bases.lower[axis] || first >= bases.upper[axis]) return;
  for (int k = axis + 1; k < box_.dimension; ++k) {
    --bases.lower[k];
    ++bases.upper[k];
  }
  bases.lower[axis] = first;
  bases.upper[axis] = first + 1;
  const bool has_ghosts = box_.mine.lower[axis] <= first && first < box_.mine.upper[axis];
  bases.for_each([&](const Index3& cell) {
    Index3 nearest = cell;
    bool on_values = false;
    for (int k = 0; k < box_.dimension; ++k) {
      nearest[k] = std::clamp(cell[k], fluid_.lower[k], fluid_.upper[k] - 1);
      if (k <= axis || nearest[k] == cell[k]) continue;
      if (std::abs(nearest[k] - cell[k]) != reach + 1) return;
      on_values = true;
    }
    FacePoint foot = geometry.face_quadrature(
        shifted(geometry.wrapped(nearest), axis, sign > 0 ? 0 : 1), axis, 1)[0];
    foot.area = -sign * foot.area / norm(foot.area);
    const BoundaryCondition& condition = *boundaries_.find(side, foot.position)->condition;
    Column column{field_.layout.slot(cell), sign * field_.layout.stride[axis], axis, {}};
    for (int v = 0; v < layout_.size; ++v) {
      const Fill fill = fill_of(condition, axis, v);
      column.fill[v] = on_values && fill == Fill::held ? Fill::free : fill;
    }
    if (has_ghosts) columns_.push_back(column);
    if (nearest != cell) return;
    if (has_ghosts && !(condition.holds.slips() && box_.uniform))
      held_.push_back({column.first - (reach + 1) * column.step, column.first,
                       boundaries_.add_site(condition, foot)});
    if (averages_ && !condition.holds.slips() && geometry.whole.size(axis) >= cells) {
      edges[column.first].slot = column.first;
      edges[column.first].inward[axis] = column.step;
    }
  });
}

/// A point value is the average less a 24th of its second differences.
void DiffusedField::find_point_values(const Index3& first, int count, bool from_averages) {
  const std::ptrdiff_t slot = field_.layout.slot(first);
  const PackTarget values{&values_[slot], pitch_}, points{row_.data(), row_pitch};
  const PackSource means = field_.at(slot);
  if (!from_averages) return diffusion_.variables(means, packs_for(count), values);
  const auto stride = field_.layout.stride;
  for (int i = 0; i < count; i += lanes) {
    Mask gentle(true);
    for (int v = 0; v < layout_.size; ++v) {
      const double* own = means.at(v) + i;
      Pack mean = load(own), second(0.0);
      for (int k = 0; k < box_.dimension; ++k)
        second += nmadd(Pack(2.0), mean, load(own - stride[k]) + load(own + stride[k]));
      if (layout_.positive[v])
        gentle = gentle & (abs(second) < 24 * tuning::most_correction * mean);
      store(points.at(v) + i, nmadd(Pack(1.0 / 24), second, mean));
    }
    if (all(gentle)) continue;
    for (int v = 0; v < layout_.size; ++v)
      store(points.at(v) + i, select(gentle, load(points.at(v) + i), load(means.at(v) + i)));
  }
  diffusion_.variables(points, packs_for(count), values);
}

/// Writes the variables of scattered states.
template <class State, class Slot>
void DiffusedField::convert(std::size_t count, const State& state_of, const Slot& slot_of) {
  PackComponents states, values;
  for (std::size_t first = 0; first < count; first += lanes) {
    for (int lane = 0; lane < lanes; ++lane) {
      const Components u = state_of(std::min(first + lane, count - 1));
      for (int v = 0; v < layout_.size; ++v) lane_of(states[v], lane) = u[v];
    }
    diffusion_.variables(by_component(states.data(), 1), 1, by_component(values.data(), 1));
    for (int lane = 0; lane < lanes && first + lane < count; ++lane)
      for (int v = 0; v < layout_.size; ++v)
        values_[v * pitch_ + slot_of(first + lane)] = lane_of(values[v], lane);
  }
}

void DiffusedField::fill(const Column& column, bool cautious) {
  const int length = box_.geometry.whole.size(column.axis);
  const int count = cautious ? 1 : std::min(length, cells);
  const std::ptrdiff_t step = column.step;
  for (int v = 0; v < layout_.size; ++v) {
    double* own = &values_[v * pitch_ + column.first];
    const Fill fill = column.fill[v];
    for (int ghost = 0; ghost < reach; ++ghost) {
      double& value = own[-(ghost + 1) * step];
      if (fill == Fill::even || fill == Fill::odd) {
        value = (fill == Fill::odd ? -1 : 1) * own[std::min(ghost, length - 1) * step];
        continue;
      }
      const auto& weights = weights_[count][fill == Fill::held ? 1 : 0][ghost];
      double change = fill == Fill::held ? weights[0] * (own[-(reach + 1) * step] - *own) : 0;
      for (int j = 1; j < count; ++j) change += weights[1 + j] * (own[j * step] - *own);
      value = diffusion_.is_coefficient[v] ? min(max(*own + change, *own / 4), 4 * *own)
                                           : *own + change;
    }
  }
}

void DiffusedField::update(bool cautious) {
  const bool from_averages = averages_ && !cautious;
  fluid_.flattened(0).for_each([&](Index3 first) {
    for (; first[0] < fluid_.upper[0]; first[0] += tile_width)
      find_point_values(first, std::min(tile_width, fluid_.upper[0] - first[0]), from_averages);
  });
  // The field's own ghosts need not be smooth, so these cells take one-sided differences.
  const auto point_value = [&](std::size_t i) {
    const auto& [slot, inward] = edges_[i];
    Components u = field_.state(slot);
    for (int v = 0; v < layout_.size; ++v) {
      const double* own = field_.at(slot).at(v);
      const auto second = [&](std::ptrdiff_t at, std::ptrdiff_t step) {
        return own[at - step] + own[at + step] - 2 * own[at];
      };
      double sum = 0;
      for (int k = 0; k < box_.dimension; ++k)
        sum += inward[k] == 0 ? second(0, field_.layout.stride[k])
                              : 2 * second(inward[k], inward[k]) - second(2 * inward[k], inward[k]);
      if (layout_.positive[v] && !(abs(sum) < 24 * tuning::most_correction * *own))
        return field_.state(slot);
      u[v] -= sum / 24;
    }
    return u;
  };
  if (from_averages)
    convert(edges_.size(), point_value, [&](std::size_t i) { return edges_[i].slot; });
  convert(
      held_.size(),
      [&](std::size_t i) { return boundaries_.held(held_[i].site, field_.state(held_[i].inner)); },
      [&](std::size_t i) { return held_[i].slot; });
  for (const Column& column : columns_) fill(column, cautious);
}

}  // namespace rankine
