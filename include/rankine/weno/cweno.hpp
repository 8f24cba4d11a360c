#pragma once

#include <type_traits>

#include "rankine/weno/line_basis.hpp"

namespace rankine {

/// Central WENO of odd order on any grid, at one point, with the indicators of Jiang and Shu
/// (Cravero, Puppo, Semplice and Visconti 2018). Half of the linear weight goes to the large
/// stencil.
template <class T>
class CentralWeno {
 public:
  /// `edges` are placed so that the middle cell is [-1/2, 1/2].
  CentralWeno(std::span<const T> edges, const T& x) {
    const int order = static_cast<int>(edges.size()) - 1, count = (order + 1) / 2;
    auto remainder = cell_average_basis(edges);
    for (int i = 0; i < count; ++i) {
      const auto basis = cell_average_basis(edges.subspan(i, count + 1));
      add(basis, i, 0.5 / count, x);
      for (int j = 0; j < count; ++j)
        for (int k = 0; k < count; ++k) remainder[i + j][k] -= 0.5 / count * basis[j][k];
    }
    for (Polynomial<T>& p : remainder)
      for (T& coefficient : p) coefficient = 2.0 * coefficient;
    add(remainder, 0, 0.5, x);
  }

  template <class V>
  V operator()(const V* data, const std::type_identity_t<V>& epsilon) const {
    V total(0.0), blend(0.0);
    for (const Candidate& candidate : candidates_) {
      V indicator = epsilon;
      for (const LinearForm<T>& term : candidate.indicator_terms)
        indicator = indicator + square(term(data));
      V weight = candidate.linear_weight / square(indicator);
      total = total + weight;
      blend = blend + weight * candidate.value(data);
    }
    return blend / total;
  }

 private:
  struct Candidate {
    double linear_weight;
    LinearForm<T> value;
    std::vector<LinearForm<T>> indicator_terms;
  };

  void add(const std::vector<Polynomial<T>>& basis, int first, double weight, const T& x) {
    Candidate candidate{
        weight, linear_form(basis, first, [&](const auto& p) { return evaluate(p, x); }), {}};
    for (const std::vector<double>& row : derivative_norm_terms(static_cast<int>(basis.size()), 1))
      candidate.indicator_terms.push_back(linear_form(basis, first, [&](const auto& p) {
        T sum(0.0);
        for (std::size_t k = 1; k < row.size(); ++k) sum += row[k] * p[k];
        return sum;
      }));
    candidates_.push_back(candidate);
  }

  std::vector<Candidate> candidates_;
};

}  // namespace rankine
