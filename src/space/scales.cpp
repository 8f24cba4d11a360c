#include "space/scales.hpp"

namespace rankine {
namespace {

/// The size of a component that is zero everywhere. Its inverse square, squared, is still a double.
constexpr double least_size = 1e-40;
}  // namespace

LocalSizes::LocalSizes(const StateLayout& layout, const Survey& survey) {
  double vector = 0;
  for (int v = 0; v < layout.size; ++v) {
    largest[v] = max(max(-survey.least_conserved[v], survey.greatest_conserved[v]), least_size);
    if (layout.in_vector(v)) vector = max(vector, largest[v]);
  }
  for (int v = 0; v < layout.size; ++v) {
    if (v >= layout.flow_size) {
      all_.per_first[v] = max(max(-survey.least[v], survey.greatest[v]), least_size);
      largest[v] = all_.per_first[v] * largest[0];
      continue;
    }
    if (layout.is_composition(v)) {
      (v < layout.mass(1) ? all_.fixed : all_.per_first)[v] = 1;
      largest[v] = v < layout.mass(1) ? 1 : largest[0];
    } else if (layout.positive[v]) {
      all_.per_own[v] = 1;
    } else if (layout.in_vector(v) && layout.has_density()) {
      all_.per_first[v] = max(survey.fastest, least_size);
      largest[v] = all_.per_first[v] * largest[0];
    } else {
      all_.fixed[v] = largest[v] = layout.in_vector(v) ? vector : largest[v];
    }
    range = max(range, (survey.greatest_conserved[v] - survey.least_conserved[v]) / largest[v]);
  }
}

}  // namespace rankine
