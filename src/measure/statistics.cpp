#include "measure/statistics.hpp"
#include "math/transpose.hpp"
#include "space/averages.hpp"

namespace rankine {

namespace {

/// Calls visit(v, w) for each covariance. Those between two fluids or tracers would be too many.
template <class Visit>
void for_each_pair(const StateLayout& layout, const Visit& visit) {
  const int size = layout.shown_size(),
            flow = layout.is_mixture() ? layout.fraction(1) : layout.flow_size;
  for (int v = 0; v < size; ++v)
    for (int w = v; w < (v < flow ? size : v + 1); ++w) visit(v, w);
}

}  // namespace

int Statistics::width_for(const StateLayout& layout) {
  int count = layout.shown_size();
  for_each_pair(layout, [&](int /*v*/, int /*w*/) { ++count; });
  return count;
}

Statistics::Statistics(const Physics& physics, int cells, double start)
    : from(start),
      width(width_for(physics.layout)),
      physics_(physics),
      cells_(cells),
      moments_(static_cast<std::size_t>(packs_for(cells)) * width, Pack(0.0)) {}

void Statistics::add(const double* before, const double* after, double time, double dt) {
  const double counted = min(dt, time - from), weight = counted / 2;
  if (!(counted > 0)) return;
  const StateLayout& layout = physics_.layout;
  const int size = layout.shown_size();
  for (int pack = 0; pack < packs_for(cells_); ++pack) {
    std::array<int, lanes> cells{};
    for (int lane = 0; lane < lanes; ++lane)
      cells[lane] = std::min(pack * lanes + lane, cells_ - 1);
    const auto primitive = [&](const double* state) {
      PackComponents u;
      gather(state, layout.size, cells.data(), u.data());
      CellSurvey found = physics_.survey(u);
      layout.complete(found.primitive, Pack(1.0));
      return found;
    };
    const auto take = [&](const PackComponents& values, double total) {
      Pack *mean = &moments_[static_cast<std::size_t>(pack) * width], *product = mean + size;
      PackComponents change;
      for (int v = 0; v < size; ++v) {
        change[v] = values[v] - mean[v];
        mean[v] += weight / total * change[v];
      }
      const double share = weight * (1 - weight / total);
      for_each_pair(layout, [&](int v, int w) { *product++ += share * change[v] * change[w]; });
    };
    auto [first, was_sound] = primitive(before);
    const auto [last, is_sound] = primitive(after);
    for (int v = 0; v < size; ++v) first[v] += (1 - counted / dt) * (last[v] - first[v]);
    take(first, duration + weight);
    take(last, duration + counted);
  }
  duration += counted;
}

double Statistics::at(int cell, int moment) const {
  return lane_of(moments_[static_cast<std::size_t>(cell / lanes) * width + moment], cell % lanes);
}

std::vector<CellField> Statistics::fields(const std::vector<CellField>& present) const {
  std::vector<CellField> result;
  const StateLayout& layout = physics_.layout;
  int moment = 0;
  const auto add_field = [&](const std::string& name, bool is_vector, double factor) {
    const int count = is_vector ? layout.vector_size : 1;
    CellField& field = result.emplace_back(CellField{name, is_vector ? 3 : 1, {}});
    for (int cell = 0; cell < cells_; ++cell)
      for (int k = 0; k < field.width; ++k)
        field.values.push_back(k < count ? factor * at(cell, moment + k) : 0);
    moment += count;
  };
  const std::vector<Field> shown = layout.shown(layout.primitive_fields);
  for (const Field& field : shown) add_field("mean_" + field.name, field.is_vector, 1);
  for (std::size_t i = 0; duration == 0 && i < result.size(); ++i)
    result[i].values = present[i].values;
  const auto names = component_names(shown, layout.vector_size);
  for_each_pair(layout, [&](int v, int w) {
    add_field("covariance_" + names[v] + '_' + names[w], false, duration == 0 ? 0 : 1 / duration);
  });
  return result;
}

std::vector<double> Statistics::rows() const {
  std::vector<double> result;
  for (int cell = 0; cell < cells_; ++cell)
    for (int moment = 0; moment < width; ++moment) result.push_back(at(cell, moment));
  return result;
}

void Statistics::restore(std::span<const double> rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::size_t cell = i / width;
    lane_of(moments_[cell / lanes * width + i % width], static_cast<int>(cell % lanes)) = rows[i];
  }
}

}  // namespace rankine
