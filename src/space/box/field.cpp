#include "space/box/field.hpp"

#include "math/transpose.hpp"

namespace rankine {

namespace {

/// Then there is nothing to extrapolate.
bool is_level(const double* first, std::ptrdiff_t step) {
  return first[0] == first[step] && first[0] == first[2 * step];
}

}  // namespace

BoxLayout::BoxLayout(const IndexBox& cells, int first_aligned) : origin(cells.lower) {
  origin[0] = first_aligned - (packs_for(first_aligned - cells.lower[0]) + 1) * lanes;
  stride = {1, padded(cells.upper[0] - origin[0] + lanes), 0};
  stride[2] = padded(stride[1] * cells.size(1));
  size = padded(stride[2] * cells.size(2) + lanes);
}

BoxField::BoxField(const BoxMesh& mesh, const Problem& problem, Boundaries& boundaries, int depth)
    : layout(mesh.known, mesh.mine.lower[0]),
      mesh_(mesh),
      problem_(problem),
      boundaries_(boundaries),
      size_(problem.physics().layout.size),
      values_(layout.size * size_) {
  find_runs();
  std::vector<bool> late(layout.size);
  plan_exchange(late);
  plan_ghosts(depth, late);
}

void BoxField::find_runs() {
  const IndexBox& mine = mesh_.mine;
  mine.for_each([&](const Index3& index) {
    const bool starts_row = index[0] == mine.lower[0];
    if (starts_row) row_starts_.push_back(runs_.size());
    if (mesh_.row(index) < 0) return;
    if (starts_row || mesh_.row(shifted(index, 0, -1)) < 0)
      runs_.push_back({index, static_cast<int>(mesh_.row(index) - mesh_.first_row), 0});
    ++runs_.back().count;
  });
  row_starts_.push_back(runs_.size());
}

std::span<const BoxField::Run> BoxField::runs(const Index3& index) const {
  const auto row = mesh_.mine.position(index) / mesh_.mine.size(0);
  return std::span(runs_).subspan(row_starts_[row], row_starts_[row + 1] - row_starts_[row]);
}

void BoxField::plan_exchange(std::vector<bool>& late) {
  std::vector<PetscInt> wanted;
  mesh_.known.for_each([&](const Index3& index) {
    if (mesh_.mine.contains(index) || mesh_.row(index) < 0) return;
    const Index3 image = mesh_.geometry.wrapped(index);
    if (mesh_.mine.contains(image)) {
      wrapped_.push_back({layout.slot(index), layout.slot(image)});
    } else {
      wanted.push_back(mesh_.row(index));
      remote_.push_back(layout.slot(index));
      late[remote_.back()] = true;
    }
  });
  received_.resize(wanted.size() * size_);
  exchange_.emplace(mesh_.owned, wanted);
}

void BoxField::begin_update(const double* state) {
  exchange_->begin_fetch(state, size_, received_.data());
  // Spare lanes compute on the padding. A real state there keeps them off the limiter's slow path.
  if (!std::exchange(started_, true) && mesh_.owned > 0)
    for (int v = 0; v < size_; ++v) std::fill_n(&values_[v * layout.size], layout.size, state[v]);
  for (const Run& run : runs_)
    to_columns(state + std::ptrdiff_t{run.cell} * size_, size_, run.count,
               &values_[layout.slot(run.index)], layout.size);
  for (int v = 0; v < size_; ++v) {
    double* component = &values_[v * layout.size];
    for (const auto& [to, from] : wrapped_) component[to] = component[from];
  }
  fill(early_);
}

void BoxField::end_update(const double* state) {
  exchange_->end_fetch(state, size_, received_.data());
  for (std::size_t i = 0; i < remote_.size(); ++i)
    for (int v = 0; v < size_; ++v)
      values_[v * layout.size + remote_[i]] = received_[i * size_ + v];
  fill(late_);
}

Components BoxField::ghost(const Image& image) const {
  const Components source = state(image.source);
  const Components plain = boundaries_.outer(image.site, source, source);
  return image.extrapolation == nullptr ? plain : extrapolated(image, plain);
}

/// Each component goes toward its extrapolation as far as its data are smooth. It starts from the
/// mirror image at a wall, and else from the cell. A given state may lie far from that, and would
/// make the ghost jump at the least change in level data.
Components BoxField::extrapolated(const Image& image, const Components& plain) const {
  const BoundaryCondition& condition = boundaries_.condition(image.site);
  // Finite differences have no face to take in a given state, so their ghosts must.
  const bool takes_data =
      problem_.scheme.method == Method::finite_difference && !condition.holds.closed();
  const Components start = condition.holds.closed() ? plain : state(image.first);
  Components u = start;
  const StateLayout& state_layout = problem_.physics().layout;
  const double shared = state_layout.is_mixture() ? shared_trust(image) : 0;
  bool changed = false, unchecked = condition.beyond == Beyond::unchanged;
  for (int v = 0; v < size_; ++v) {
    const double* first = &values_[v * layout.size + image.first];
    if (is_level(first, image.step)) continue;
    if (std::exchange(unchecked, false) &&
        boundaries_.has_incoming_wave(image.site, state(image.first)))
      return plain;
    changed = changed || v >= state_layout.flow_size;
    if (v >= state_layout.flow_size) break;
    const Extrapolation::Column column = BoxField::column(image, v);
    const double trust = state_layout.is_mixture() ? shared : image.extrapolation->trust(column);
    if (trust == 0) continue;
    const bool vanishes = condition.holds.closed() && v == 1 + image.axis;
    u[v] += trust * ((vanishes ? image.extrapolation->vanishing_value(column)
                               : image.extrapolation->value(column)) -
                     u[v]);
    changed = true;
  }
  if (!changed) return takes_data ? plain : start;
  u = problem_.physics().toward(start, u);
  if (state_layout.has_tracers()) extrapolate_tracers(image, start, u);
  return takes_data ? boundaries_.outer(image.site, u, u) : u;
}

Extrapolation::Column BoxField::column(const Image& image, int component) const {
  Extrapolation::Column cells;
  for (int j = 0; j < Extrapolation::cells; ++j)
    cells[j] = values_[component * layout.size + image.first + j * image.step];
  return cells;
}

/// A mixture keeps an even pressure only if all its components go equally far. Those that vary by
/// no more than noise have no say.
double BoxField::shared_trust(const Image& image) const {
  const StateLayout& state_layout = problem_.physics().layout;
  const Components own = state(image.first);
  double least = 1;
  for (int v = 0; v < state_layout.flow_size; ++v) {
    const Extrapolation::Column cells = column(image, v);
    const double size = state_layout.in_vector(v) ? std::sqrt(own[0] * own[state_layout.pressure()])
                        : state_layout.positive[v] ? own[v]
                        : v < state_layout.mass(1) ? 1
                                                   : own[0];
    if (const auto [low, high] = std::ranges::minmax(cells);
        high - low > tuning::least_noise * size)
      least = min(least, image.extrapolation->trust(cells));
  }
  return least;
}

/// It is a tracer's wave that goes on, so that a jump in it stays within its range. Where the flow
/// enters, that wave is taken about the inlet's amount, and vanishes there. Left free, it would
/// ring for ever.
void BoxField::extrapolate_tracers(const Image& image, const Components& start,
                                   Components& ghost) const {
  const bool enters = image.inlet >= 0 && start[1 + image.axis] * image.step > 0;
  const Components held = enters ? boundaries_.outer(image.inlet, start, start) : start;
  const Extrapolation& extrapolation = *image.extrapolation;
  for (int v = problem_.physics().layout.flow_size; v < size_; ++v) {
    const double amount = held[v] / held[0];
    const Extrapolation::Column density = column(image, 0);
    Extrapolation::Column wave = column(image, v);
    for (int j = 0; j < Extrapolation::cells; ++j) wave[j] -= amount * density[j];
    double trust = extrapolation.trust(wave), beyond = extrapolation.value(wave);
    if (enters && trust > 0) {
      // The two differ if there is a jump between the inlet and the first cell.
      const double free = std::exchange(beyond, extrapolation.vanishing_value(wave));
      const auto [low, high] = std::ranges::minmax(wave);
      trust *= smoothness(roughness(square(beyond - free), square(high - low), 0.0));
    }
    ghost[v] = amount * ghost[0] + trust * beyond;
  }
}

bool BoxField::is_copy(const Image& image) const {
  if (boundaries_.condition(image.site).beyond != Beyond::unchanged) return false;
  for (int v = 0; v < size_ && image.extrapolation != nullptr; ++v)
    if (!is_level(&values_[v * layout.size + image.first], image.step)) return false;
  return true;
}

void BoxField::fill(std::span<const Image> images) {
  for (std::size_t i = 0; i < images.size();) {
    const std::ptrdiff_t slot = images[i].slot;
    const bool alone = i + 1 == images.size() || images[i + 1].slot != slot;
    if (alone && is_copy(images[i])) {  // the commonest
      const std::ptrdiff_t source = images[i++].source;
      for (int v = 0; v < size_; ++v)
        values_[v * layout.size + slot] = values_[v * layout.size + source];
      continue;
    }
    Components sum = ghost(images[i++]);
    double count = 1;
    for (; i < images.size() && images[i].slot == slot; ++i, ++count) {
      const Components next = ghost(images[i]);
      for (int v = 0; v < size_; ++v) sum[v] += next[v];
    }
    for (int v = 0; v < size_; ++v)
      values_[v * layout.size + slot] = count == 1 ? sum[v] : sum[v] / count;
  }
}

}  // namespace rankine
