#include "space/averages.hpp"

#include "space/fluid.hpp"

#include <fmt/format.h>

#include "rankine/error.hpp"

namespace rankine {
namespace {

/// The pressure or the last component if none is plainly wrong: a scalar out of bounds, or a
/// pressure lost to rounding. It may be one of those that StateLayout::complete() adds.
int faulty_component(const StateLayout& layout, const Components& shown) {
  for (int k = layout.fluid_count() - 1; k >= 0 && layout.is_mixture(); --k)
    if (const int v = k > 0 ? layout.fraction(k) : layout.size; !(shown[v] >= -share_tolerance))
      return v;
  // A temperature turns a pressure that is too low into densities that are.
  if (layout.is_mixture() && shown[0] <= 0 && shown[layout.pressure()] <= 0)
    return layout.pressure();
  for (int k = layout.fluid_count() - 1; k >= 0 && layout.is_mixture(); --k)
    if (const int v = k > 0 ? layout.mass(k) : layout.size + 1;
        shown[v] < -share_tolerance * abs(shown[0]))
      return v;
  int v = 0;
  for (const Field& field : layout.primitive_fields)
    for (int k = 0; k < (field.is_vector ? layout.vector_size : 1); ++k, ++v)
      if (!std::isfinite(shown[v]) || (field.positive && shown[v] <= 0)) return v;
  return layout.is_gas ? layout.pressure() : layout.flow_size - 1;
}

bool misses_one(const StateLayout& layout, const Components& primitive) {
  return layout.is_mixture() && abs(primitive[layout.size]) > fraction_sum_tolerance;
}

}  // namespace

Components weighted_mean(std::span<const Components> states, std::span<const VolumePoint> points,
                         int size) {
  Components mean = states[0];
  double heaviest = 0;
  for (const VolumePoint& point : points) heaviest = max(heaviest, abs(point.weight));
  for (int v = 0; v < size; ++v) {
    double low = mean[v], high = mean[v];
    for (const Components& state : states) {
      low = min(state[v], low);
      high = max(state[v], high);
      if (!std::isfinite(state[v])) mean[v] = NAN;
    }
    if (std::isnan(mean[v]) || high - low < 1e-280) continue;
    // Integers add up exactly, in any order.
    const double middle = (low + high) / 2, range = high - low;
    const double scale = 0x1p61 / static_cast<double>(points.size());
    std::int64_t sum = 0, total = 0;
    for (std::size_t q = 0; q < points.size(); ++q) {
      const double weight = points[q].weight / heaviest * scale;
      sum += static_cast<std::int64_t>(weight * ((states[q][v] - middle) / range));
      total += static_cast<std::int64_t>(weight);
    }
    mean[v] = middle + range * (static_cast<double>(sum) / static_cast<double>(total));
  }
  return mean;
}

void StateAverager::evaluate(const Formula& formula, std::span<const VolumePoint> points,
                             double t) {
  const int count = static_cast<int>(formula.origins.size());
  states_.resize(points.size());
  if (formula.graph == nullptr || points.size() == 1) {
    for (std::size_t q = 0; q < points.size(); ++q)
      formula.evaluate(points[q].position, t, nullptr, states_[q].first(count).data());
    return;
  }
  auto& [table, time] = tables_.try_emplace(formula.graph, *formula.graph, NAN).first->second;
  if (std::exchange(time, t) != t) table.set_time(t);
  for (std::size_t first = 0; first < points.size(); first += positions_.size()) {
    positions_.resize(std::min<std::size_t>(points.size() - first, ExpressionTable::block_size));
    for (std::size_t q = 0; q < positions_.size(); ++q) positions_[q] = points[first + q].position;
    table.evaluate(positions_);
    std::array<const double*, max_components> results;
    for (int v = 0; v < count; ++v) results[v] = table.result(v);
    for (std::size_t q = 0; q < positions_.size(); ++q) {
      const std::span<double> state = states_[first + q].first(count);
      for (int v = 0; v < count; ++v) state[v] = results[v][q];
    }
  }
}

Components StateAverager::operator()(const Formula& formula, std::span<const VolumePoint> points,
                                     double t) {
  evaluate(formula, points, t);
  return conserved_mean(points);
}

Components StateAverager::conserved(const Components& primitive) const {
  Components state = physics_.conserved(primitive);
  if (misses_one(physics_.layout, primitive)) state[0] = NAN;
  return state;
}

Components StateAverager::conserved_mean(std::span<const VolumePoint> points, bool* admissible) {
  const int size = physics_.layout.size;
  const int given = physics_.layout.flux_size();
  const bool constant = std::ranges::all_of(states_, [&](const Components& state) {
    return std::ranges::equal(state.first(given), states_[0].first(given));
  });
  for (Components& state : std::span(states_).first(constant ? 1 : states_.size())) {
    state = conserved(state);
    if (admissible != nullptr && !physics_.admissible(state)) *admissible = false;
  }
  return constant ? states_[0] : weighted_mean(states_, points, size);
}

void StateAverager::project(const Formula& formula, const Mesh& mesh, int count, double t,
                            bool check, double* state) {
  const int size = physics_.layout.size;
  for (int cell = 0; cell < mesh.owned; ++cell) {
    const std::vector<VolumePoint> points = mesh.quadrature(cell, count);
    evaluate(formula, points, t);
    bool admissible = true;
    Components mean = conserved_mean(points, check ? &admissible : nullptr);
    if (!admissible) mean = checked(formula, points, t);  // which names the place
    std::ranges::copy(mean.first(size), state + std::ptrdiff_t{cell} * size);
  }
}

std::string StateAverager::fault(const Formula& formula, const Point& x, double t) const {
  Components primitive{};
  formula.evaluate(x, t, nullptr, primitive.data());
  if (physics_.admissible(conserved(primitive))) return "";
  const StateLayout& layout = physics_.layout;
  const std::string place = to_text(x, dimension_);
  if (misses_one(layout, primitive))
    return fmt::format("{}: the fractions sum to {:.6g}, and not to 1, at {}",
                       formula.origins[layout.size], 1 + primitive[layout.size], place);
  Components shown = primitive;
  layout.complete(shown);
  const int v = faulty_component(layout, shown);
  return fmt::format("{}: {} at {}{}", formula.origins[v > layout.size ? 0 : v],
                     describe_fault(layout, primitive), place, formula.lack_at(x, t));
}

Components StateAverager::checked(const Formula& formula, std::span<const VolumePoint> points,
                                  double t) {
  for (const VolumePoint& point : points)
    if (const std::string found = fault(formula, point.position, t); !found.empty())
      throw InputError(
          fmt::format("{}. Give a formula that is {} everywhere", found,
                      physics_.bounded() ? "within scheme.bounds"
                      : physics_.layout.is_mixture()
                          ? "finite, and gives positive densities, fractions from 0 to 1 that sum "
                            "to 1, and a pressure above the fluids' -stiffness,"
                      : physics_.layout.has_density()
                          ? (physics_.layout.has_tracers()
                                 ? "finite and, but for a velocity or a tracer, positive"
                                 : "finite and, but for a velocity, positive")
                          : "finite"));
  return (*this)(formula, points, t);
}

Components StateAverager::values(const Formula& formula, std::span<const VolumePoint> points,
                                 double t) {
  const int count = static_cast<int>(formula.origins.size());
  states_.assign(points.size(), {});
  for (std::size_t q = 0; q < points.size(); ++q)
    formula.evaluate(points[q].position, t, nullptr, states_[q].first(count).data());
  return weighted_mean(states_, points, count);
}

std::vector<std::string> component_names(const std::vector<Field>& fields, int vector_size) {
  std::vector<std::string> names;
  for (const Field& field : fields) {
    if (field.is_vector)
      for (int k = 0; k < vector_size; ++k) names.push_back(field.name + '_' + "xyz"[k]);
    else
      names.push_back(field.name);
  }
  return names;
}

std::string describe_fault(const StateLayout& layout, const Components& primitive) {
  Components shown = primitive;
  layout.complete(shown);
  const int v = faulty_component(layout, shown);
  const std::string name =
      component_names(layout.shown(layout.primitive_fields), layout.vector_size)[v];
  if (std::isnan(shown[v])) return name + " is not a number (NaN)";
  return fmt::format("{} is {:.6g}", name, shown[v]);
}

}  // namespace rankine
