#pragma once

#include <stdexcept>
#include <type_traits>

#include "rankine/weno/line_basis.hpp"

namespace rankine {

enum class Data { point_values, cell_averages };

/// WENO of any order on any grid, at one point (Marti, Mulet, Yanez and Zorio 2024, section 4).
template <class T>
class NonuniformWeno {
 public:
  static constexpr int max_order = 31;

  /// `nodes` are the R points or the R + 1 cell edges, in units of the local spacing.
  NonuniformWeno(Data kind, std::span<const T> nodes, const T& x) {
    const int extra = kind == Data::cell_averages ? 1 : 0;
    const int order = static_cast<int>(nodes.size()) - extra;
    if (order < 3 || order > max_order) throw std::invalid_argument("the order must be 3 to 31");
    degree_ = (order - 1) / 2;
    const auto basis = [&](int first, int count) {
      const auto part = nodes.subspan(first, count + extra);
      return extra != 0 ? cell_average_basis(part) : point_value_basis(part);
    };
    const auto at_x = [&](const Polynomial<T>& p) { return evaluate(p, x); };
    const auto whole = basis(0, order);
    large_ = linear_form(whole, 0, at_x);
    highest_derivative_ = linear_form(whole, 0, [&](const Polynomial<T>& p) {
      T value = p.back();
      for (int k = 2; k < order; ++k) value = value * static_cast<double>(k);
      return value;
    });
    for (int i = 0; i + degree_ < order; ++i)
      small_.push_back(linear_form(basis(i, degree_ + 1), i, at_x));
    for (int j = 0; j + 1 < order; ++j)
      inverse_distance_.push_back((1.0 + extra) / (nodes[j + 1 + extra] - nodes[j]));
  }

  /// The reconstruction from R data of order one. They may be of a wider type, such as packs.
  template <class V>
  V operator()(const V* data, const std::type_identity_t<V>& epsilon) const {
    const int exponent = degree_ / 2 + 1;  // s
    std::array<V, max_order> slopes;
    for (std::size_t j = 0; j < inverse_distance_.size(); ++j)
      slopes[j] = square<V>((data[j + 1] - data[j]) * inverse_distance_[j]);
    V roughness = power<V>(square<V>(highest_derivative_(data)), exponent);  // d^s

    V ratios(0.0), blend(0.0);
    for (const LinearForm<T>& small : small_) {
      V indicator = slopes[small.first];  // Marti et al. (3.1)
      for (int j = 1; j < degree_; ++j) indicator = indicator + slopes[small.first + j];
      V ratio = roughness / (power(indicator, exponent) + epsilon);
      ratios = ratios + ratio;
      blend = blend + (1.0 + ratio) * small(data);
    }
    V essentially_non_oscillatory = blend / (static_cast<double>(small_.size()) + ratios);
    return (large_(data) + ratios * essentially_non_oscillatory) / (1.0 + ratios);
  }

 private:
  int degree_;
  LinearForm<T> large_, highest_derivative_;
  std::vector<LinearForm<T>> small_;
  std::vector<T> inverse_distance_;
};

}  // namespace rankine
