#include "measure/statistics.hpp"
#include "math/transpose.hpp"
#include "space/averages.hpp"

namespace rankine {

Statistics::Statistics(const Physics& physics, int cells, double start)
    : from(start),
      width(physics.layout.size * (physics.layout.size + 3) / 2),
      physics_(physics),
      cells_(cells),
      moments_(static_cast<std::size_t>(packs_for(cells)) * width, Pack(0.0)) {}

void Statistics::add(const double* before, const double* after, double time, double dt) {
  const double counted = min(dt, time - from), weight = counted / 2;
  if (!(counted > 0)) return;
  const int size = physics_.layout.size;
  for (int pack = 0; pack < packs_for(cells_); ++pack) {
    std::array<int, lanes> cells{};
    for (int lane = 0; lane < lanes; ++lane)
      cells[lane] = std::min(pack * lanes + lane, cells_ - 1);
    const auto primitive = [&](const double* state) {
      PackComponents u;
      gather(state, size, cells.data(), u.data());
      return physics_.survey(u).primitive;
    };
    const auto take = [&](const PackComponents& values, double total) {
      Pack *mean = &moments_[static_cast<std::size_t>(pack) * width], *product = mean + size;
      PackComponents change;
      for (int v = 0; v < size; ++v) {
        change[v] = values[v] - mean[v];
        mean[v] += weight / total * change[v];
      }
      const double share = weight * (1 - weight / total);
      for (int v = 0; v < size; ++v)
        for (int w = v; w < size; ++w) *product++ += share * change[v] * change[w];
    };
    PackComponents first = primitive(before);
    const PackComponents last = primitive(after);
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
  for (const Field& field : layout.primitive_fields)
    add_field("mean_" + field.name, field.is_vector, 1);
  for (std::size_t i = 0; duration == 0 && i < result.size(); ++i)
    result[i].values = present[i].values;
  const auto names = component_names(layout.primitive_fields, layout.vector_size);
  for (int v = 0; v < layout.size; ++v)
    for (int w = v; w < layout.size; ++w)
      add_field("covariance_" + names[v] + '_' + names[w], false, duration == 0 ? 0 : 1 / duration);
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
