#include "mesh/geometry/shape.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "mesh/random.hpp"

namespace rankine {
namespace {

struct Known {
  Shape shape;
  double volume;
  Point centroid;
  double x4;  ///< the integral of x^4
};

// clang-format off
const std::vector<Known> known{
    {{CellType::segment, {{0, 0, 0}, {2, 0, 0}}}, 2, {1, 0, 0}, 32. / 5},
    {{CellType::triangle, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}}, 0.5, {1. / 3, 1. / 3, 0}, 1. / 30},
    {{CellType::quadrilateral, {{0, 0, 0}, {1, 0, 0}, {1, 2, 0}, {0, 1, 0}}},
     1.5, {5. / 9, 7. / 9, 0}, 11. / 30},
    {{CellType::polygon, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 2, 0}, {0, 1, 0}}},
     1.5, {4. / 9, 7. / 9, 0}, 7. / 30},
    {{CellType::polygon, {{2, 0, 0}, {2, 1, 0}, {1, 1, 0}, {1, 2, 0}, {0, 2, 0}, {0, 0, 0}}},
     3, {5. / 6, 5. / 6, 0}, 33. / 5},
    {{CellType::tetrahedron, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
     1. / 6, {0.25, 0.25, 0.25}, 1. / 210},
    {{CellType::hexahedron, {{0, 0, 0}, {1, 0, 0}, {1, 2, 0}, {0, 2, 0},
                             {0, 0, 3}, {1, 0, 3}, {1, 2, 3}, {0, 2, 3}}}, 6, {0.5, 1, 1.5}, 6. / 5},
    {{CellType::prism, {{0, 0, 0}, {0, 1, 0}, {1, 0, 0}, {0, 0, 2}, {0, 1, 2}, {1, 0, 2}}},
     1, {1. / 3, 1. / 3, 1}, 1. / 15},
    {{CellType::pyramid, {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {0, 0, 1}}},
     4. / 3, {0, 0, 0.25}, 4. / 35}};
// clang-format on

TEST(Shape, HasTheVolumeAndMomentsOfCalculus) {
  for (const auto& [shape, volume, centroid, x4] : known) {
    SCOPED_TRACE(static_cast<int>(shape.type));
    EXPECT_NEAR(shape.volume(), volume, 1e-14);
    EXPECT_LT(norm(shape.centroid() - centroid), 1e-14);
    double sum = 0;
    for (const auto& [x, weight] : shape.quadrature(4)) sum += weight * std::pow(x[0], 4);
    EXPECT_NEAR(sum, x4, 1e-13);
  }
}

TEST(Shape, DistortedCellsObeyTheDivergenceTheorem) {
  std::uint64_t key = 0;
  for (const Known& entry : known) {
    Shape shape = entry.shape;
    const int dimension = dimension_of(shape.type);
    for (Point& corner : shape.corners)
      for (int axis = 0; axis < dimension; ++axis) corner[axis] += 0.15 * hashed_uniform(1, key++);
    const auto& faces = face_corners(shape.type, static_cast<int>(shape.corners.size()));
    Point closure{};
    double flux = 0;
    for (int face = 0; face < std::ssize(faces); ++face) {
      for (const auto& [position, area] : shape.face_quadrature(face, 2)) {
        closure += area;
        flux += dot(position, area);
      }
    }
    EXPECT_LT(norm(closure), 1e-14);
    EXPECT_NEAR(flux, dimension * shape.volume(), 1e-13);
  }
}

TEST(Shape, SixPointsIntegrateEveryQuarticOverATriangle) {
  const Shape corner{CellType::tetrahedron, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  const std::vector<FacePoint> points = corner.triangle_quadrature(0);  // the face z = 0
  ASSERT_EQ(points.size(), Shape::triangle_points);
  for (int i = 0; i <= 4; ++i)
    for (int j = 0; i + j <= 4; ++j) {
      double sum = 0;
      for (const auto& [x, area] : points) sum -= area[2] * std::pow(x[0], i) * std::pow(x[1], j);
      EXPECT_NEAR(sum, std::tgamma(i + 1) * std::tgamma(j + 1) / std::tgamma(i + j + 3), 1e-15);
    }
}

TEST(Shape, MirroringNegatesTheVolume) {
  for (const Known& entry : known) {
    Shape shape = entry.shape;
    for (Point& corner : shape.corners) corner[0] = -corner[0];
    EXPECT_NEAR(shape.volume(), -entry.volume, 1e-14);
  }
}

TEST(Shape, DiameterIsTheLongestDiagonal) {
  EXPECT_DOUBLE_EQ(known[6].shape.diameter(), std::sqrt(14));
}

TEST(Shape, PointsPrintInTheirDimension) { EXPECT_EQ(to_text({0.5, 1, 7}, 2), "(0.5, 1)"); }

}  // namespace
}  // namespace rankine
