#include "mesh/generators/generators.hpp"

#include "mesh/random.hpp"
#include "mesh_checks.hpp"

namespace rankine {
namespace {

const BoxFill box{{-1, 2, 0}, {2, 4, 0}, {30, 20}, {false, false}, 0.2, 7};

TEST(HashedUniform, HasTheMomentsOfAUniformDistribution) {
  constexpr int count = 100000;
  double mean = 0, variance = 0, correlation = 0;
  for (int key = 0; key < count; ++key) {
    const double value = hashed_uniform(0, key);
    ASSERT_TRUE(value >= -1 && value < 1);
    mean += value / count;
    variance += value * value / count;
    correlation += value * hashed_uniform(1, key) / count;
  }
  EXPECT_NEAR(mean, 0, 0.01);
  EXPECT_NEAR(variance, 1. / 3, 0.01);
  EXPECT_NEAR(correlation, 0, 0.01);
}

TEST(Generators, TileAnyBox) {
  for (const auto make : {make_triangles, make_polygons}) {
    for (unsigned seed = 0; seed < 240; ++seed) {
      SCOPED_TRACE(seed);
      const double width = std::pow(30, hashed_uniform(seed, 0));
      const std::array cells{1 + static_cast<int>(seed / 4 % 5),
                             1 + static_cast<int>(seed / 20 % 4)};
      const std::array periodic{seed % 2 == 1, seed / 2 % 2 == 1};
      MeshData mesh = make({{0, 0.1, 0}, {width, 0.8, 0}, cells, periodic, 0.45, seed}, {});
      const Topology topology = connect(mesh, {});
      EXPECT_EQ(mesh.cell_count(), cells[0] * cells[1] * (make == make_triangles ? 2 : 1));
      EXPECT_NEAR(total_volume(mesh), 0.7 * width, 1e-13 * width);
      EXPECT_TRUE(mesh.notes.empty());
      std::vector<std::string> sides;
      if (!periodic[0]) sides = {"left", "right"};
      if (!periodic[1]) sides.insert(sides.end(), {"bottom", "top"});
      EXPECT_EQ(topology.sides, sides);
      expect_conforming(mesh, topology);
    }
  }
}

TEST(Generators, PutEachSideInItsPlace) {
  for (const auto make : {make_triangles, make_polygons}) {
    const MeshData mesh = make(box, {});
    for (const auto& [vertices, side, precedence] : mesh.side_faces)
      for (const std::int64_t key : vertices)
        EXPECT_EQ(mesh.vertices[mesh.vertex(key)][side / 2], (std::array{-1, 2, 2, 4}[side]));
  }
}

TEST(Generators, DependOnTheSeedButNotOnUnits) {
  for (const auto make : {make_triangles, make_polygons}) {
    BoxFill small = box;
    small.upper[0] = 2.1;
    small.periodic[0] = true;
    BoxFill large = small, other = small;
    large.lower = 1000 * small.lower;
    large.upper = 1000 * small.upper;
    ++other.seed;
    const MeshData a = make(small, {}), b = make(large, {});
    EXPECT_EQ(a.vertices, make(small, {}).vertices);
    EXPECT_NE(a.vertices, make(other, {}).vertices);
    ASSERT_EQ(a.corners, b.corners);
    for (std::size_t i = 0; i < a.vertices.size(); ++i)
      EXPECT_LT(norm(a.vertices[i] - b.vertices[i] / 1000), 1e-14);
  }
}

TEST(Generators, RefuseBadBoxes) {
  BoxFill flat = box, empty = box, wild = box;
  flat.upper[1] = flat.lower[1];
  empty.cells[0] = 0;
  wild.perturb = 0.5;
  expect_refusal([&] { make_polygons(flat); }, {"mesh.upper"});
  expect_refusal([&] { make_polygons(empty); }, {"mesh.cells"});
  expect_refusal([&] { make_triangles(wild); }, {"mesh.perturb"});
}

TEST(Triangles, MoveByTheGivenShareOfTheSpacing) {
  const MeshData mesh = make_triangles(box);
  double largest = 0;
  for (const Point& vertex : mesh.vertices)
    for (int axis = 0; axis < 2; ++axis)
      largest = std::max(largest, std::abs(std::remainder(vertex[axis], 0.1)));
  EXPECT_LE(largest, 0.02);
  EXPECT_GT(largest, 0.019);
}

TEST(Polygons, AreWellShapedAndMostlyHexagons) {
  for (const bool periodic : {false, true}) {
    BoxFill fill = box;
    fill.periodic = {periodic, periodic};
    const MeshData mesh = make_polygons(fill);
    int hexagons = 0;
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      const Shape shape = mesh.shape(cell);
      const std::size_t count = shape.corners.size();
      hexagons += count == 6;
      EXPECT_NEAR(shape.volume(), 0.01, 0.004);
      EXPECT_LT(shape.diameter(), 0.18);
      const auto edge = [&](std::size_t i) {
        return shape.corners[(i + 1) % count] - shape.corners[i % count];
      };
      for (std::size_t i = 0; i < count; ++i) {
        EXPECT_GT(norm(edge(i)), 0.01);
        EXPECT_GT(cross(edge(i), edge(i + 1))[2], 0);
      }
    }
    EXPECT_GT(hexagons, 300);
  }
}

}  // namespace
}  // namespace rankine
