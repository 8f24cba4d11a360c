#include "measure/volumes.hpp"
#include "measure/walls.hpp"
#include "parallel/exact_sum.hpp"
#include "rankine/math/quadrature.hpp"

namespace rankine {

VolumeMeasures::VolumeMeasures(Discretization& space, const MeasureOptions& options)
    : space_(space), options_(options), flow_(space) {
  if (options.integrals.empty() && options.fields.empty()) return;
  const Mesh& mesh = space.mesh;
  const bool pointwise = space.problem.scheme.method == Method::finite_difference;
  for (const Integral& integral : options.integrals) {
    needs_gradient_ =
        needs_gradient_ || integral.needs_gradient || (integral.formula.uses_fields && !pointwise);
    needs_derived_ = needs_derived_ || integral.needs_derived;
  }
  for (int cell = 0; cell < mesh.owned; ++cell) {
    centres_.push_back(pointwise || mesh.uniform ? mesh.quadrature(cell, 1)[0].position
                                                 : mesh.shape(cell).centroid());
    if (options.integrals.empty() || (mesh.uniform && cell > 0)) continue;
    if (mesh.uniform) {  // from the spacing alone, so that all ranks have the same offsets
      const Point size = space.measures.upper - space.measures.lower;
      const int count = pointwise ? 1 : 1 << mesh.dimension;
      for (int q = 0; q < count; ++q) {
        Point offset{};
        for (int k = 0; k < mesh.dimension && !pointwise; ++k)
          offset[k] =
              gauss_rule(2).nodes[(q >> k) & 1] * size[k] / mesh.box_cells.value_or(Index3{})[k];
        points_.push_back({offset, mesh.volume(0) / count});
      }
    } else {
      for (const VolumePoint& point : mesh.quadrature(cell, pointwise ? 1 : 2))
        points_.push_back({point.position - centres_.back(), point.weight});
    }
    starts_.push_back(points_.size());
  }
}

const Point* VolumeMeasures::find_slopes(double t, const double* state) {
  slopes_.resize(centres_.size() * space_.components);
  space_.gradients(t, state, slopes_.data());
  return slopes_.data();
}

std::vector<CellField> VolumeMeasures::fields(double t, const double* state) {
  std::vector<CellField> result;
  if (options_.fields.empty()) return result;
  const int size = space_.components;
  const Point* slopes = find_slopes(t, state);
  std::vector<int> firsts;
  int first = space_.physics.layout.shown_size();
  for (const DerivedField& field : FlowFields::derived_for(space_.problem)) {
    const int width = field.is_vector ? 3 : 1;
    if (std::ranges::count(options_.fields, field.name) > 0) {
      result.push_back({field.name, width, {}});
      firsts.push_back(first);
    }
    first += width;
  }
  for (int cell = 0; cell < space_.mesh.owned; ++cell, slopes += size) {
    const FlowFields::Values values =
        flow_.at(centres_[cell], cell_state(state, size, cell), slopes);
    for (std::size_t f = 0; f < result.size(); ++f)
      std::copy_n(&values[firsts[f]], result[f].width, std::back_inserter(result[f].values));
  }
  for (const std::string& name : wall_field_names(space_.problem))
    if (std::ranges::count(options_.fields, name) > 0)
      result.push_back(wall_field(space_, name, state));
  return result;
}

FlowFields::Values VolumeMeasures::values_at(const Point& x, const Components& state,
                                             const Point* slopes) const {
  if (needs_derived_) return flow_.at(x, state, slopes);
  return flow_.primitive(space_.physics.primitive(state));
}

/// In a finite volume the state is taken as linear. That keeps its mean, and makes the integral of
/// a smooth function of it fourth-order accurate.
std::vector<double> VolumeMeasures::integrals(double t, const double* state) {
  if (options_.integrals.empty()) return {};
  const int size = space_.components;
  const Point* all_slopes = needs_gradient_ ? find_slopes(t, state) : nullptr;
  AlignedVector<ExactSum> sums(options_.integrals.size());
  std::vector<Components> states;
  for (int cell = 0; cell < space_.mesh.owned; ++cell) {
    const std::size_t set = space_.mesh.uniform ? 0 : cell;
    const auto points = std::span(points_).subspan(starts_[set], starts_[set + 1] - starts_[set]);
    const Point* slopes = needs_gradient_ ? all_slopes + std::ptrdiff_t{cell} * size : nullptr;
    const Components mean = cell_state(state, size, cell);
    states.assign(points.size(), mean);
    if (slopes != nullptr && points.size() > 1) {
      for (std::size_t q = 0; q < points.size(); ++q)
        for (int v = 0; v < size; ++v) states[q][v] += dot(slopes[v], points[q].position);
      if (!std::ranges::all_of(states,
                               [&](const Components& u) { return space_.physics.admissible(u); }))
        std::ranges::fill(states, mean);
    }
    for (std::size_t q = 0; q < points.size(); ++q) {
      const Point x = centres_[cell] + points[q].position;
      const FlowFields::Values values = values_at(x, states[q], slopes);
      for (std::size_t i = 0; i < sums.size(); ++i) {
        double value = 0;
        options_.integrals[i].formula.evaluate(x, t, values.data(), &value);
        sums[i].add(points[q].weight * value);
      }
    }
  }
  return ExactSum::totals(sums);
}

}  // namespace rankine
