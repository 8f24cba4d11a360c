#include "space/source.hpp"

#include <algorithm>

namespace rankine {

Source::Source(const Problem& problem, const Mesh& mesh, int count)
    : formula_(problem.source), law_(*problem.law) {
  for (int cell = 0; cell < mesh.owned; ++cell) {
    const auto points = mesh.quadrature(cell, count);
    points_.insert(points_.end(), points.begin(), points.end());
    starts_.push_back(points_.size());
  }
}

Components Source::at(const Point& x, double t, const Components& state) const {
  Components value{};
  formula_.evaluate(x, t, formula_.uses_fields ? law_.primitive(state).data() : nullptr,
                    value.data());
  return value;
}

std::array<Components, max_components> Source::slopes(const Point& x, double t,
                                                      const Components& state) const {
  return central_differences(law_, state, [&](const Components& u) { return at(x, t, u); });
}

void Source::add(double t, const double* state, const InteriorStates& interior, double* residual) {
  const std::size_t cells = starts_.size() - 1, size = law_.size;
  if (means_.empty() || formula_.uses_time || formula_.uses_fields) {
    means_.resize(cells * size);
    for (std::size_t cell = 0; cell < cells; ++cell) {
      const auto here = points(static_cast<int>(cell));
      values_.resize(here.size());
      if (formula_.uses_fields) {
        interior(static_cast<int>(cell), values_.data());
        if (!std::ranges::all_of(values_, [&](const Components& u) { return law_.admissible(u); }))
          for (Components& u : values_) std::copy_n(&state[cell * size], size, u.begin());
      }
      for (std::size_t q = 0; q < here.size(); ++q)
        values_[q] = at(here[q].position, t, values_[q]);
      std::copy_n(weighted_mean(values_, here, law_.size).begin(), size, &means_[cell * size]);
    }
  }
  for (std::size_t i = 0; i < means_.size(); ++i) residual[i] += means_[i];
}

}  // namespace rankine
