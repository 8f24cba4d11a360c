#include "measure/statistics.hpp"
#include "math/transpose.hpp"
#include "space/averages.hpp"

namespace rankine {

namespace {

std::vector<std::string> variable_names(const Problem& problem, bool for_profile) {
  const StateLayout& layout = problem.physics().layout;
  auto names = component_names(layout.shown(layout.primitive_fields), layout.vector_size);
  if (for_profile && problem.gas) names.emplace_back("temperature");
  return names;
}

/// Those between two fluids or tracers would be too many.
std::vector<std::array<int, 2>> pairs_of(const StateLayout& layout, int size) {
  const int flow = layout.is_mixture() ? layout.fraction(1) : layout.flow_size;
  std::vector<std::array<int, 2>> pairs;
  for (int v = 0; v < size; ++v)
    for (int w = v; w < (v < flow ? size : v + 1); ++w) pairs.push_back({v, w});
  return pairs;
}

}  // namespace

Statistics::Statistics(const Problem& problem, int cells, double start, bool is_for_profile)
    : for_profile(is_for_profile),
      names(variable_names(problem, for_profile)),
      pairs(pairs_of(problem.physics().layout, static_cast<int>(names.size()))),
      averages(for_profile && problem.physics().layout.has_density() ? std::vector{reynolds, favre}
                                                                     : std::vector{reynolds}),
      from(start),
      width(static_cast<int>(averages.size()) * moment_count()),
      problem_(problem),
      cells_(cells),
      moments_(static_cast<std::size_t>(packs_for(cells)) * width, Pack(0.0)) {}

int Statistics::width_for(const Problem& problem, bool is_for_profile) {
  return Statistics(problem, 0, 0, is_for_profile).width;
}

Statistics::Variables Statistics::variables(const double* state, int pack) const {
  const StateLayout& layout = problem_.physics().layout;
  std::array<int, lanes> cells{};
  for (int lane = 0; lane < lanes; ++lane) cells[lane] = std::min(pack * lanes + lane, cells_ - 1);
  PackComponents u;
  gather(state, layout.size, cells.data(), u.data());
  CellSurvey found = problem_.physics().survey(u);
  layout.complete(found.primitive, Pack(1.0));
  Variables values;
  std::copy_n(found.primitive.begin(), layout.shown_size(), values.begin());
  if (std::ssize(names) > layout.shown_size())
    problem_.gas->temperatures(by_component(u.data(), 1), 1, doubles(&values[layout.shown_size()]));
  return values;
}

/// `total` is the sum of the weights, with this one.
void Statistics::take(const Variables& values, const Pack& weight, const Pack& total,
                      Pack* moments) const {
  const Pack part = weight / total, share = weight * (1.0 - part);
  Variables change;
  for (std::size_t v = 0; v < names.size(); ++v, ++moments) {
    change[v] = values[v] - *moments;
    *moments += part * change[v];
  }
  for (const auto [v, w] : pairs) *moments++ += share * change[v] * change[w];
}

void Statistics::add(const double* before, const double* after, double time, double dt) {
  const double counted = min(dt, time - from), weight = counted / 2;
  if (!(counted > 0)) return;
  for (int pack = 0; pack < packs_for(cells_); ++pack) {
    Pack* own = &moments_[static_cast<std::size_t>(pack) * width];
    const auto take_all = [&](const Variables& values, double total) {
      take(values, Pack(weight), Pack(total), own);
      if (averages.back() == favre)
        take(values, weight * values[0], total * own[0], own + moment_count());
    };
    Variables first = variables(before, pack);
    const Variables last = variables(after, pack);
    for (std::size_t v = 0; v < names.size(); ++v)
      first[v] += (1 - counted / dt) * (last[v] - first[v]);
    take_all(first, duration + weight);
    take_all(last, duration + counted);
  }
  duration += counted;
}

double Statistics::covariance(Average average, int cell, int pair) const {
  if (duration == 0) return 0;
  return at(cell, average * moment_count() + static_cast<int>(names.size()) + pair) /
         (duration * weight(average, cell));
}

double Statistics::at(int cell, int moment) const {
  return lane_of(moments_[static_cast<std::size_t>(cell / lanes) * width + moment], cell % lanes);
}

std::vector<CellField> Statistics::fields(const std::vector<CellField>& present) const {
  std::vector<CellField> result;
  const StateLayout& layout = problem_.physics().layout;
  int first = 0;
  for (const Field& shown : layout.shown(layout.primitive_fields)) {
    const int count = shown.is_vector ? layout.vector_size : 1;
    CellField& field =
        result.emplace_back(CellField{"mean_" + shown.name, shown.is_vector ? 3 : 1, {}});
    for (int cell = 0; cell < cells_; ++cell)
      for (int k = 0; k < field.width; ++k)
        field.values.push_back(k < count ? mean(reynolds, cell, first + k) : 0);
    if (duration == 0) field.values = present[result.size() - 1].values;
    first += count;
  }
  for (int pair = 0; pair < std::ssize(pairs); ++pair) {
    const auto [v, w] = pairs[pair];
    if (w >= first) continue;  // the temperature
    CellField& field =
        result.emplace_back(CellField{"covariance_" + names[v] + '_' + names[w], 1, {}});
    for (int cell = 0; cell < cells_; ++cell)
      field.values.push_back(covariance(reynolds, cell, pair));
  }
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
