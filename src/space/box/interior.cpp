#include "space/box/interior.hpp"
#include "math/transpose.hpp"
#include "mesh/geometry/moments.hpp"
#include "rankine/weno/tensor.hpp"

namespace rankine {

BoxInterior::BoxInterior(const BoxMesh& box, const BoxField& field, const Problem& problem,
                         const CellTerms& terms)
    : box_(box),
      field_(field),
      scheme_(problem.scheme),
      components_(problem.physics().layout.size) {
  if (!terms.read_interior()) return;
  for (int cell = 0; cell < box.owned; ++cell) slots_.push_back(field.layout.slot(box.index(cell)));
  if (box.geometry.options.pointwise) return;
  IndexBox::of({}).grown(box.dimension, 2, 2).for_each([&](const Index3& step) {
    stencil_.push_back(field.layout.slot(step) - field.layout.slot({}));
  });
  if (box.uniform) return;
  const Monomials basis(box_.dimension, 4);
  for (int cell = 0; cell < box_.owned; ++cell) {
    const Shape shape = box_.shape(cell);
    const LocalFrame frame = cell_frame(shape.corners, shape.centroid(), box_.dimension);
    auto own = monomial_means(basis, frame, shape.quadrature(3));
    Matrix means(0, basis.size());
    IndexBox::of(box_.index(cell)).grown(box_.dimension, 2, 2).for_each([&](const Index3& member) {
      auto row = monomial_means(basis, frame, box_.geometry.quadrature(member, 3));
      for (int a = 0; a < basis.size(); ++a) means.entries.push_back(row[a] - own[a]);
      ++means.rows;
    });
    weights_.push_back(point_weights(fit_polynomial(means, box_.dimension, basis.degree), basis,
                                     frame, own, terms.points(cell)));
  }
}

void BoxInterior::states(int cell, Components* states) const {
  const Matrix& weights = weights_[cell];
  const Components mean = field_.state(slots_[cell]);
  std::fill_n(states, weights.rows, mean);
  if (scheme_.reconstruction->family == Family::constant) return;
  for (int v = 0; v < components_; ++v)
    for (int j = 0; j < weights.columns; ++j) {
      const double change = field_.at(slots_[cell]).at(v)[stencil_[j]] - mean[v];
      for (int q = 0; q < weights.rows; ++q) states[q][v] += weights(q, j) * change;
    }
}

bool BoxInterior::packs(const CellTerms::Cells& cells, std::span<PackComponents> states) const {
  if (!weights_.empty()) return false;
  const std::ptrdiff_t first = slots_[cells[0]];
  const bool in_a_row =
      cells.back() - cells[0] == lanes - 1 && slots_[cells.back()] - first == lanes - 1;
  for (int v = 0; v < components_; ++v) {
    const double* own = field_.at(0).at(v);
    const auto at = [&](std::ptrdiff_t offset) {
      if (in_a_row) return load(own + first + offset);
      Pack values;
      for (int lane = 0; lane < lanes; ++lane)
        lane_of(values, lane) = own[slots_[cells[lane]] + offset];
      return values;
    };
    Pack mean = at(0);
    for (PackComponents& state : states) state[v] = mean;
    if (stencil_.empty() || scheme_.reconstruction->family == Family::constant) continue;
    with_size<3>(box_.dimension, [&](auto d) {
      std::array<Pack, integer_power(5, d)> changes;
      for (std::size_t j = 0; j < changes.size(); ++j) changes[j] = at(stencil_[j]) - mean;
      auto values = interior_values<d>(changes.data());
      for (std::size_t q = 0; q < values.size(); ++q) states[q][v] += values[q];
    });
  }
  return true;
}

}  // namespace rankine
