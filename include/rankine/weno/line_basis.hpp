#pragma once

// Interpolation on a line with any spacing, on any number type.

#include <span>
#include <vector>

#include "rankine/math/number.hpp"

namespace rankine {

/// Coefficients of 1, x, x^2, ...
template <class T>
using Polynomial = std::vector<T>;

template <class T>
T evaluate(const Polynomial<T>& p, const T& x) {
  T value = p.back();
  for (std::size_t k = p.size() - 1; k-- > 0;) value = value * x + p[k];
  return value;
}

/// Polynomial i is 1 at node i and 0 at the others.
template <class T>
std::vector<Polynomial<T>> point_value_basis(std::span<const T> nodes) {
  std::vector<Polynomial<T>> basis(nodes.size(), Polynomial<T>{T(1.0)});
  for (std::size_t i = 0; i < nodes.size(); ++i)
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      if (j == i) continue;
      Polynomial<T>& p = basis[i];
      const T scale = 1.0 / (nodes[i] - nodes[j]);
      p.push_back(T(0.0));
      for (std::size_t k = p.size() - 1; k > 0; --k) p[k] = (p[k - 1] - nodes[j] * p[k]) * scale;
      p[0] = -nodes[j] * p[0] * scale;
    }
  return basis;
}

/// Polynomial i has average 1 over cell i and 0 over the others: the derivative of the polynomial
/// that interpolates the primitive.
template <class T>
std::vector<Polynomial<T>> cell_average_basis(std::span<const T> edges) {
  const std::size_t cells = edges.size() - 1;
  const auto primitive = point_value_basis(edges);
  std::vector<Polynomial<T>> basis(cells, Polynomial<T>(cells, T(0.0)));
  for (std::size_t i = 0; i < cells; ++i)
    for (std::size_t j = i + 1; j <= cells; ++j)
      for (std::size_t k = 0; k < cells; ++k)
        basis[i][k] += (edges[i + 1] - edges[i]) * static_cast<double>(k + 1) * primitive[j][k + 1];
  return basis;
}

/// Rows whose products with the coefficients of a tensor-product polynomial, `side` along each
/// axis, squared and summed, give the mean square of all its derivatives over the cell [-1/2,
/// 1/2]^D: the Cholesky factor of their Gram matrix.
inline std::vector<std::vector<double>> derivative_norm_terms(int side, int dimension) {
  const auto line_gram = [](int a, int b, int highest_derivative) {
    double sum = 0, factor = 1;
    for (int k = 0; k <= a && k <= b && k <= highest_derivative; factor *= (a - k) * (b - k), ++k)
      if (const int n = a + b - 2 * k; n % 2 == 0) sum += factor * std::pow(0.5, n) / (n + 1);
    return sum;
  };
  const auto gram = [&](int a, int b) {
    double with_derivatives = 1, without = 1;
    for (int axis = 0; axis < dimension; ++axis, a /= side, b /= side) {
      with_derivatives *= line_gram(a % side, b % side, side);
      without *= line_gram(a % side, b % side, 0);
    }
    return with_derivatives - without;
  };
  const int size = integer_power(side, dimension);
  std::vector<std::vector<double>> rows;
  for (int a = 1; a < size; ++a) {
    std::vector<double> row(size);
    for (int b = a; b < size; ++b) {
      row[b] = gram(a, b);
      for (const auto& earlier : rows) row[b] -= earlier[a] * earlier[b];
    }
    const double pivot = std::sqrt(row[a]);
    for (double& entry : row) entry /= pivot;
    rows.push_back(row);
  }
  return rows;
}

/// A fixed linear combination of consecutive data.
template <class T>
struct LinearForm {
  int first = 0;
  std::vector<T> factors;

  template <class V>
  RANKINE_INLINE V operator()(const V* data) const {
    V sum = factors[0] * data[first];
    for (std::size_t j = 1; j < factors.size(); ++j)
      sum = madd(V(factors[j]), data[first + j], sum);
    return sum;
  }
};

/// The form that gives functional(p) for the polynomial p that `basis` fits to data from `first`
/// on.
template <class T, class Functional>
LinearForm<T> linear_form(const std::vector<Polynomial<T>>& basis, int first,
                          Functional functional) {
  LinearForm<T> form{first, {}};
  for (const Polynomial<T>& p : basis) form.factors.push_back(functional(p));
  return form;
}

}  // namespace rankine
