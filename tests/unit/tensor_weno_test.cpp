// The tensor-product reconstruction against Huang, Arbogast and Tian (2023), written out plainly.

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>
#include <random>

#include "rankine/math/point.hpp"
#include "rankine/math/quadrature.hpp"
#include "rankine/weno/line_basis.hpp"
#include "rankine/weno/tensor.hpp"

namespace rankine {
namespace {

using Averages = std::vector<double>;

int digit(int index, int base, int axis) { return index / integer_power(base, axis) % base; }

/// The mean of f(x) over the unit cell about `centre`.
template <int D, class Function>
double mean(const Function& f, const Point& centre = {}) {
  const GaussRule& rule = gauss_rule(5);
  double sum = 0;
  for (int q = 0; q < integer_power(5, D); ++q) {
    Point x = centre;
    double weight = 1;
    for (int axis = 0; axis < D; ++axis) {
      x[axis] += rule.nodes[digit(q, 5, axis)];
      weight *= rule.weights[digit(q, 5, axis)];
    }
    sum += weight * f(x);
  }
  return sum;
}

template <int D, class Function>
Averages averages(const Function& f) {
  Averages data;
  for (int j = 0; j < integer_power(5, D); ++j) {
    Point centre{};
    for (int axis = 0; axis < D; ++axis) centre[axis] = digit(j, 5, axis) - 2;
    data.push_back(mean<D>(f, centre));
  }
  return data;
}

template <int D>
Averages random_averages() {
  std::mt19937 random(D);
  Averages data(integer_power(5, D));
  for (double& value : data) value = std::uniform_real_distribution<double>(-1, 1)(random);
  return data;
}

Averages changes(Averages data) {
  const double target = data[data.size() / 2];
  for (double& value : data) value -= target;
  return data;
}

/// Where value q of face_values() lies.
template <int D>
Point face_point(int q) {
  Point x{q % 2 - 0.5, 0, 0};
  for (int axis = 1; axis < D; ++axis) x[axis] = gauss_rule(3).nodes[digit(q / 2, 3, axis - 1)];
  return x;
}

/// One stencil's cells, and its polynomial as a sum of products of interpolants along the axes.
template <int D>
class Stencil {
 public:
  using Each = PerStencil<D, double>;

  Stencil(int s, const Averages& data) : width_(s == Each::large ? 5 : 3) {
    std::array<int, 3> first{};
    for (int axis = 0; axis < D; ++axis) {
      first[axis] = s == Each::large ? 0 : s == Each::central ? 1 : 2 * digit(s, 2, axis);
      std::vector<double> edges;
      for (int i = 0; i <= width_; ++i) edges.push_back(first[axis] + i - 2.5);
      bases_[axis] = cell_average_basis<double>(edges);
    }
    for (int j = 0; j < integer_power(width_, D); ++j) {
      int index = 0;
      for (int axis = 0; axis < D; ++axis)
        index += (first[axis] + digit(j, width_, axis)) * integer_power(5, axis);
      members_.push_back(data[index]);
    }
  }

  /// The digits of `derivative` count the derivatives along each axis.
  double value(const Point& x, int derivative = 0) const {
    std::array<std::array<double, 5>, D> along{};
    for (int axis = 0; axis < D; ++axis)
      for (int i = 0; i < width_; ++i) {
        const int order = digit(derivative, width_, axis);
        for (int k = width_ - 1; k >= order; --k) {
          double coefficient = bases_[axis][i][k];
          for (int n = 0; n < order; ++n) coefficient *= k - n;
          along[axis][i] = along[axis][i] * x[axis] + coefficient;
        }
      }
    double sum = 0;
    for (int j = 0; j < std::ssize(members_); ++j) {
      double term = members_[j];
      for (int axis = 0; axis < D; ++axis) term *= along[axis][digit(j, width_, axis)];
      sum += term;
    }
    return sum;
  }

  /// Equation (2)
  double classic_indicator() const {
    double sum = 0;
    for (int derivative = 1; derivative < std::ssize(members_); ++derivative)
      sum += mean<D>([&](const Point& x) { return square(value(x, derivative)); });
    return sum;
  }

  /// Equation (3)
  double simple_indicator(double target) const {
    double sum = 0;
    for (const double member : members_) sum += square(member - target);
    return sum / static_cast<double>(members_.size() - 1);
  }

 private:
  int width_;
  std::array<std::vector<Polynomial<double>>, D> bases_;
  std::vector<double> members_;
};

template <class Dimension>
class TensorWeno : public testing::Test {};
template <int D>
using In = std::integral_constant<int, D>;
using Dimensions = testing::Types<In<1>, In<2>, In<3>>;
TYPED_TEST_SUITE(TensorWeno, Dimensions);

TYPED_TEST(TensorWeno, StencilsAreExactForTheirPolynomials) {
  constexpr int D = TypeParam::value;
  for (int s = 0; s < PerStencil<D, double>::count; ++s) {
    PerStencil<D, double> gamma{};
    gamma[s] = 1;
    const auto polynomial = [degree = s == gamma.large ? 4 : 2](const Point& x) {
      return std::pow(0.4 * x[0] + 1, degree) * std::pow(0.3 * x[1] - 1, degree) *
             std::pow(0.2 * x[2] + 0.9, degree);
    };
    const Averages data = averages<D>(polynomial);
    const auto values = face_values<D>(data.data(), gamma);
    for (int q = 0; q < std::ssize(values); ++q)
      EXPECT_NEAR(values[q], polynomial(face_point<D>(q)), 1e-13) << "stencil " << s;
  }
}

TYPED_TEST(TensorWeno, InteriorValuesAreTheLargePolynomials) {
  constexpr int D = TypeParam::value;
  const Averages data = random_averages<D>();
  const Stencil<D> large(PerStencil<D, double>::large, data);
  const auto values = interior_values<D>(data.data());
  for (int q = 0; q < std::ssize(values); ++q) {
    Point x{};
    for (int axis = 0; axis < D; ++axis) x[axis] = gauss_rule(3).nodes[digit(q, 3, axis)];
    EXPECT_NEAR(values[q], large.value(x), 1e-13);
  }
}

TYPED_TEST(TensorWeno, IndicatorsMatchTheirDefinitions) {
  constexpr int D = TypeParam::value;
  const Averages data = random_averages<D>();
  const auto simple = simple_indicators<D>(changes(data).data());
  const auto classic = classic_indicators<D>(data.data());
  for (int s = 0; s < simple.count; ++s) {
    const Stencil<D> stencil(s, data);
    EXPECT_NEAR(simple[s] / stencil.simple_indicator(data[data.size() / 2]), 1, 1e-13) << s;
    EXPECT_NEAR(classic[s] / stencil.classic_indicator(), 1, 1e-12) << s;
  }
}

/// Equations (5) to (8), with the weights of sections 6 and 7.
template <Weighting W, int D>
void check_blend() {
  const Averages data = random_averages<D>();
  const auto sigma = simple_indicators<D>(changes(data).data());
  const double epsilon = 0.01, small_weight = 0.5 / (sigma.count - 1);
  double tau = 0, total = 0;
  for (const double each : sigma) tau += std::abs(each - sigma.back());
  PerStencil<D, double> omega;
  for (int s = 0; s < sigma.count; ++s) {
    const double inverse = std::pow(sigma[s] + epsilon, -2);
    const double gain = std::pow(tau, W == Weighting::swenoz ? 3 : 2);
    omega[s] = (s == sigma.large ? 0.5 : small_weight) *
               (W == Weighting::classic ? inverse : 1 + gain * inverse);
    total += omega[s];
  }
  const auto values =
      face_values<D>(data.data(), effective_weights<W>(sigma, epsilon, TensorParameters<D>()));
  for (int q = 0; q < std::ssize(values); ++q) {
    const auto p = [&](int s) { return Stencil<D>(s, data).value(face_point<D>(q)); };
    double bracket = p(sigma.large), blend = 0;
    for (int s = 0; s < sigma.large; ++s) {
      bracket -= small_weight * p(s);
      blend += omega[s] / total * p(s);
    }
    EXPECT_NEAR(values[q], omega.back() / total / 0.5 * bracket + blend, 1e-12);
  }
}

TYPED_TEST(TensorWeno, BlendsAsPrinted) {
  check_blend<Weighting::swenoz, TypeParam::value>();
  check_blend<Weighting::wenoz, TypeParam::value>();
  check_blend<Weighting::classic, TypeParam::value>();
}

/// Section 4.2 on square cells. The jump leaves one corner stencil smooth.
template <Weighting W>
double observed_order(double jump) {
  const auto error = [jump](double h) {
    const auto u = [=](const Point& local) {
      const double x = 0.2 + h * local[0], y = 0.3 + h * local[1];
      return 2 * (1 + std::cos(2 * std::numbers::pi * x)) * std::exp(x * y - y) +
             (local[0] + local[1] > 1.2 ? jump : 0);
    };
    const Averages data = averages<2>(u);
    const auto sigma = W == Weighting::swenoz ? simple_indicators<2>(changes(data).data())
                                              : classic_indicators<2>(data.data());
    const auto values =
        face_values<2>(data.data(), effective_weights<W>(sigma, h * h, TensorParameters<2>()));
    double largest = 0;
    for (int q = 0; q < std::ssize(values); ++q)
      largest = max(largest, std::abs(values[q] - u(face_point<2>(q))));
    return largest;
  };
  return std::log2(error(1.0 / 512) / error(1.0 / 1024));
}

TEST(TensorWenoOrder, IsFiveOnSmoothDataAsInTable2) {
  EXPECT_NEAR(observed_order<Weighting::swenoz>(0), 5, 0.3);
  EXPECT_NEAR(observed_order<Weighting::wenoz>(0), 5, 0.3);
  EXPECT_NEAR(observed_order<Weighting::classic>(0), 5, 0.3);
}

TEST(TensorWenoOrder, IsThreeBesideAJumpAsInTable4) {
  EXPECT_GT(observed_order<Weighting::swenoz>(1), 2.9);
  EXPECT_NEAR(observed_order<Weighting::wenoz>(1), 3, 0.1);
  EXPECT_NEAR(observed_order<Weighting::classic>(1), 3, 0.1);
}

}  // namespace
}  // namespace rankine
