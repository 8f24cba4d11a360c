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
    if (layout.positive[v]) {
      per_own_[v] = 1;
    } else if (layout.in_vector(v) && layout.has_density()) {
      per_first_[v] = max(survey.fastest, least_size);
      largest[v] = per_first_[v] * largest[0];
    } else {
      fixed_[v] = largest[v] = layout.in_vector(v) ? vector : largest[v];
    }
    range = max(range, (survey.greatest_conserved[v] - survey.least_conserved[v]) / largest[v]);
  }
}

}  // namespace rankine
