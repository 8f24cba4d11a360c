// The star against exact polynomials, and its stencils written out plainly.

#include "weno/star.hpp"

#include <gtest/gtest.h>

#include <random>

#include "rankine/math/point.hpp"
#include "space/box/linear.hpp"

namespace rankine {
namespace {

using Powers = std::array<int, 3>;

/// Of x^n over the unit interval about `centre`.
double mean_of_power(int n, double centre) {
  return (std::pow(centre + 0.5, n + 1) - std::pow(centre - 0.5, n + 1)) / (n + 1);
}

double mean_of_monomial(const Powers& powers, const std::array<int, 3>& cell) {
  return mean_of_power(powers[0], cell[0]) * mean_of_power(powers[1], cell[1]) *
         mean_of_power(powers[2], cell[2]);
}

template <class Dimension>
struct StarTest : testing::Test {
  static constexpr int D = Dimension::value;
  using Data = std::array<double, Star<D>::size>;
  using Each = PerStencil<D, double>;

  std::mt19937 random{D};  // NOLINT: the same draws each time
  template <class Array>
  Array drawn() {
    Array values;
    for (double& value : values) value = std::uniform_real_distribution<double>(-1, 1)(random);
    return values;
  }
  static Each alone(int stencil) {
    Each gamma{};
    gamma[stencil] = 1;
    return gamma;
  }
  static bool holds(int stencil, int member) {
    const std::array<int, 3> step = Star<D>::step(member);
    bool inside = true;
    for (int k = 0; k < D && stencil != Each::large; ++k)
      inside =
          inside && step[k] + 2 >= Each::start(stencil, k) && step[k] <= Each::start(stencil, k);
    return inside;
  }
  /// The reconstruction of a monomial, at point q.
  static double value(const Powers& powers, const Each& gamma, int q) {
    Data changes;
    for (int j = 0; j < Star<D>::size; ++j)
      changes[j] = mean_of_monomial(powers, Star<D>::step(j)) - mean_of_monomial(powers, {});
    return mean_of_monomial(powers, {}) + Star<D>::values(changes.data(), gamma)[q];
  }
  static std::vector<Powers> monomials(int degree) {
    std::vector<Powers> all;
    for (int i = 0; i <= degree; ++i)
      for (int j = 0; i + j <= degree; ++j)
        for (int k = 0; i + j + k <= degree && (k == 0 || D == 3); ++k) all.push_back({i, j, k});
    return all;
  }
};
using StarDimensions =
    testing::Types<std::integral_constant<int, 2>, std::integral_constant<int, 3>>;
TYPED_TEST_SUITE(StarTest, StarDimensions, );

TYPED_TEST(StarTest, EachStencilHasItsQuadratics) {
  for (int stencil = 0; stencil < TestFixture::Each::count; ++stencil)
    for (const Powers& powers : this->monomials(2))
      for (int q = 0; q < 1 << TestFixture::D && (powers[1] == 0 || powers[2] == 0); ++q) {
        const double exact = std::pow(q % 2 - 0.5, powers[0]) *
                             std::pow((q / 2 % 2 - 0.5) / std::sqrt(3), powers[1]) *
                             std::pow((q / 4 % 2 - 0.5) / std::sqrt(3), powers[2]);
        EXPECT_NEAR(this->value(powers, this->alone(stencil), q), exact, 1e-14) << stencil;
      }
}

TYPED_TEST(StarTest, TheLargeStencilHasTheFaceMeanOfEveryQuartic) {
  constexpr int points = 1 << (TestFixture::D - 1);
  for (const Powers& powers : this->monomials(4))
    for (int side = 0; side < 2; ++side) {
      double mean = 0;
      for (int q = 0; q < points; ++q)
        mean += this->value(powers, this->alone(TestFixture::Each::large), 2 * q + side) / points;
      EXPECT_NEAR(mean,
                  std::pow(side - 0.5, powers[0]) * mean_of_power(powers[1], 0) *
                      mean_of_power(powers[2], 0),
                  1e-14);
    }
}

TYPED_TEST(StarTest, EachStencilReadsItsOwnCellsAlone) {
  using Shape = Star<TestFixture::D>;
  const auto data = this->template drawn<typename TestFixture::Data>();
  for (int stencil = 0; stencil < TestFixture::Each::count; ++stencil) {
    auto own = data;
    double squares = 0, members = 0;
    for (int j = 0; j < Shape::size; ++j) {
      if (!this->holds(stencil, j)) own[j] = 0;
      squares += square(own[j]);
      members += this->holds(stencil, j) ? 1 : 0;
      EXPECT_EQ(Shape::is_near(j), this->holds(TestFixture::Each::central, j));
    }
    EXPECT_NEAR(Shape::indicators(data.data())[stencil], squares / members, 1e-15);
    for (int q = 0; q < 1 << TestFixture::D; ++q)
      EXPECT_NEAR(Shape::values(data.data(), this->alone(stencil))[q],
                  Shape::values(own.data(), this->alone(stencil))[q], 1e-14);
  }
}

TYPED_TEST(StarTest, MirroredDataGiveMirroredBits) {
  constexpr int axes = TestFixture::D;
  const auto values_of = [](const typename TestFixture::Data& data) {
    return Star<axes>::values(
        data.data(), effective_weights<Weighting::swenoz>(Star<axes>::indicators(data.data()), 1e-3,
                                                          TensorParameters<axes>()));
  };
  for (int draw = 0; draw < 30; ++draw) {
    const int axis = draw % axes;
    const auto data = this->template drawn<typename TestFixture::Data>();
    auto mirrored = data;
    for (int i = 0; i < Star<axes>::size; ++i)
      for (int j = 0; j < Star<axes>::size; ++j) {
        std::array<int, 3> image = Star<axes>::step(j);
        image[axis] = -image[axis];
        if (image == Star<axes>::step(i)) mirrored[i] = data[j];
      }
    for (int q = 0; q < 1 << axes; ++q)
      EXPECT_EQ(values_of(mirrored)[q], values_of(data)[q ^ (1 << axis)]);
  }
}

/// In 3D it adds the term yz, which has opposite signs at the two ends of a face's edge.
TYPED_TEST(StarTest, TheLinearSchemeIsTheLargeStencil) {
  constexpr int axes = TestFixture::D;
  const auto block = this->template drawn<std::array<double, 125 + lanes>>();
  const double* centre = &block[62];
  typename TestFixture::Data changes;
  for (int j = 0; j < Star<axes>::size; ++j) {
    const auto [x, y, z] = Star<axes>::step(j);
    changes[j] = centre[x + 5 * y + 25 * z] - *centre;
  }
  std::array<Pack, (1 << axes)> linear;
  linear_face_values(axes, 1, {centre, 0}, {1, 5, 25}, linear.data());
  const double yz = axes == 2 ? 0 : (centre[30] + centre[-30] - centre[20] - centre[-20]) / 48;
  const auto large = Star<axes>::values(changes.data(), this->alone(TestFixture::Each::large));
  for (int q = 0; q < 1 << axes; ++q)
    EXPECT_NEAR(linear[q].get(0), large[q] + (q / 2 % 2 == q / 4 ? yz : -yz), 1e-14);
}

}  // namespace
}  // namespace rankine
