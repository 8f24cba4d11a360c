#include "space/box/interior.hpp"
#include "mesh/geometry/moments.hpp"
#include "rankine/weno/tensor.hpp"

namespace rankine {

BoxInterior::BoxInterior(const BoxMesh& box, const BoxField& field, const Problem& problem,
                         const CellTerms& terms)
    : box_(box),
      field_(field),
      scheme_(problem.scheme),
      components_(problem.physics().layout.size) {
  if (box.uniform || box.geometry.options.pointwise || !terms.read_interior()) return;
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
  const Index3 index = box_.index(cell);
  const Components mean = field_.state(field_.layout.slot(index));
  const bool pointwise = scheme_.method == Method::finite_difference;
  const int count = pointwise      ? 1
                    : box_.uniform ? integer_power(3, box_.dimension)
                                   : weights_[cell].rows;
  std::fill_n(states, count, mean);
  if (pointwise || scheme_.reconstruction == Reconstruction::constant) return;
  for (int v = 0; v < components_; ++v) {
    std::array<double, 125> changes;
    int j = 0;
    IndexBox::of(index).grown(box_.dimension, 2, 2).for_each([&](const Index3& member) {
      changes[j++] = *field_.at(field_.layout.slot(member)).at(v) - mean[v];
    });
    const auto add = [&](const auto& values) {
      for (int q = 0; q < count; ++q) states[q][v] += values[q];
    };
    if (!box_.uniform) {
      const Matrix& weights = weights_[cell];
      for (int q = 0; q < count; ++q)
        for (j = 0; j < weights.columns; ++j) states[q][v] += weights(q, j) * changes[j];
    } else if (box_.dimension == 1) {
      add(interior_values<1>(changes.data()));
    } else if (box_.dimension == 2) {
      add(interior_values<2>(changes.data()));
    } else {
      add(interior_values<3>(changes.data()));
    }
  }
}

}  // namespace rankine
