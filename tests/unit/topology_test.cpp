#include "mesh/topology/topology.hpp"

#include <numeric>
#include <set>
#include <span>

#include "mesh/generators/generators.hpp"
#include "mesh/random.hpp"
#include "mesh_checks.hpp"

namespace rankine {
namespace {

void add_cell(MeshData& mesh, CellType type, const std::vector<int>& corners) {
  mesh.types.push_back(type);
  mesh.corners.insert(mesh.corners.end(), corners.begin(), corners.end());
  mesh.offsets.push_back(std::ssize(mesh.corners));
}

MeshData mesh_of(CellType type, std::vector<Point> vertices,
                 const std::vector<std::vector<int>>& cells) {
  MeshData mesh;
  mesh.origin = "test.msh";
  mesh.dimension = dimension_of(type);
  mesh.vertices = std::move(vertices);
  mesh.vertex_keys.resize(mesh.vertices.size());
  std::iota(mesh.vertex_keys.begin(), mesh.vertex_keys.end(), 0);
  for (const auto& corners : cells) add_cell(mesh, type, corners);
  return mesh;
}

/// 3 by 2 squares of side 1, each cut in two. Vertex 4 j + i is at (i, j).
MeshData triangles(bool periodic = false) {
  return make_triangles({{0, 0, 0}, {3, 2, 0}, {3, 2}, {periodic, false}, 0, 0});
}

/// n^3 hexahedra in a cube of side 0.7, with the sides x0, x1, y0, y1, z0 and z1.
MeshData hexahedra(int n) {
  MeshData mesh = mesh_of(CellType::hexahedron, {}, {});
  mesh.sides = {"x0", "x1", "y0", "y1", "z0", "z1"};
  const int y = n + 1, z = y * y;
  for (int v = 0; v < y * z; ++v) {
    const std::array index{v % y, v / y % y, v / z};
    mesh.vertices.push_back(Point{0.1, -0.3, 5} +
                            0.7 / n * Point{1. * index[0], 1. * index[1], 1. * index[2]});
    mesh.vertex_keys.push_back(v);
    if (std::ranges::max(index) == n) continue;
    const std::vector corners{v,     v + 1,     v + y + 1,     v + y,
                              v + z, v + z + 1, v + z + y + 1, v + z + y};
    add_cell(mesh, CellType::hexahedron, corners);
    for (int side = 0; side < 6; ++side) {
      if (index[side / 2] != side % 2 * (n - 1)) continue;
      std::vector<int> face = face_corners(CellType::hexahedron, 8)[side];
      for (int& corner : face) corner = corners[corner];
      mesh.side_faces.push_back({{face.begin(), face.end()}, side});
    }
  }
  return mesh;
}

const std::vector<Point> cube{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                              {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}};

TEST(Connect, FindsNeighboursAndSides) {
  MeshData mesh = triangles();
  const Topology topology = connect(mesh, {});
  expect_conforming(mesh, topology);
  EXPECT_EQ(topology.faces.size(), 36u);
  EXPECT_EQ(faces_per_side(topology),
            (FaceCounts{{"left", 2}, {"right", 2}, {"bottom", 3}, {"top", 3}}));
}

TEST(Connect, JoinsSegments) {
  MeshData mesh = mesh_of(CellType::segment, {{0, 0, 0}, {1, 0, 0}, {3, 0, 0}}, {{0, 1}, {2, 1}});
  mesh.periodic_vertices = {{0, 2}};
  const Topology topology = connect(mesh, {});
  expect_conforming(mesh, topology);
  EXPECT_EQ(topology.across(0, 0).shift, (Point{-3, 0, 0}));
}

TEST(Connect, ReversedCellsGiveTheCleanMesh) {
  MeshData clean = triangles(), mixed = clean;
  for (int cell = 0; cell < mixed.cell_count(); cell += 2)
    std::ranges::reverse(std::span(&mixed.corners[3 * cell], 3));
  connect(clean, {});
  connect(mixed, {});
  EXPECT_EQ(mixed.corners, clean.corners);
  EXPECT_TRUE(has_note(mixed, "6 clockwise"));
}

TEST(Connect, AnyListingOfASolidGivesTheSameCell) {
  const std::map<CellType, std::vector<std::vector<int>>> listings{
      {CellType::tetrahedron, {{0, 1, 3, 4}, {4, 3, 1, 0}, {1, 0, 3, 4}, {3, 4, 1, 0}}},
      {CellType::pyramid, {{0, 1, 2, 3, 4}, {2, 1, 0, 3, 4}, {3, 0, 1, 2, 4}}},
      {CellType::prism, {{0, 3, 1, 4, 7, 5}, {0, 1, 3, 4, 5, 7}, {5, 7, 4, 1, 3, 0}}},
      {CellType::hexahedron,
       {{0, 1, 2, 3, 4, 5, 6, 7},
        {7, 6, 5, 4, 3, 2, 1, 0},
        {1, 5, 6, 2, 0, 4, 7, 3},
        {4, 5, 6, 7, 0, 1, 2, 3}}}};
  for (const auto& [type, cells] : listings) {
    std::set<std::vector<int>> results;
    for (const auto& corners : cells) {
      MeshData mesh = mesh_of(type, cube, {corners});
      expect_conforming(mesh, connect(mesh, {}));
      results.insert(mesh.corners);
    }
    EXPECT_EQ(results.size(), 1u);
  }
}

TEST(Connect, RefusesBrokenCells) {
  const auto refused = [](MeshData mesh, const std::string& word) {
    expect_refusal([&] { connect(mesh, {}); }, {word, "test.msh"});
  };
  const std::vector<Point> plane{{0, 0, 0}, {1, 0, 0}, {2, 1e-13, 0},
                                 {0, 1, 0}, {2, 2, 0}, {0, -1, 0}};
  refused(mesh_of(CellType::triangle, plane, {{0, 1, 2}}), "degenerate");
  refused(mesh_of(CellType::quadrilateral, plane, {{0, 1, 3, 3}}), "degenerate");
  refused(mesh_of(CellType::quadrilateral, plane, {{0, 1, 3, 4}}), "folded");
  refused(mesh_of(CellType::triangle, plane, {{0, 1, 3}, {0, 1, 4}}), "overlap at");
  refused(mesh_of(CellType::triangle, plane, {{0, 1, 3}, {0, 1, 4}, {0, 1, 5}}),
          "3 cells share the face at (0.5, 0)");
  refused(mesh_of(CellType::tetrahedron, cube, {{0, 1, 2, 3}}), "degenerate");
  std::vector<Point> dented = cube;
  dented[6] = {0.1, 0.1, 0.1};
  refused(mesh_of(CellType::hexahedron, dented, {{0, 1, 2, 3, 4, 5, 6, 7}}), "folded");
}

TEST(Connect, AcceptsThinAndConcaveCells) {
  MeshData thin = mesh_of(CellType::triangle, {{0, 0, 0}, {1, 0, 0}, {0, 1e-8, 0}}, {{0, 1, 2}});
  MeshData dart = mesh_of(CellType::quadrilateral, {{0, 0, 0}, {4, 0, 0}, {1, 1, 0}, {0, 4, 0}},
                          {{0, 1, 2, 3}});
  EXPECT_NO_THROW(connect(thin, {}));
  EXPECT_NO_THROW(connect(dart, {}));
}

TEST(Connect, SortsOutMissingDoubleAndInteriorNames) {
  MeshData mesh = triangles();
  mesh.sides = {"floor", "again", "baffle"};
  mesh.side_faces = {{{1, 0}, 0}, {{0, 1}, 1}, {{1, 5}, 2}};
  EXPECT_EQ(faces_per_side(connect(mesh, {})), (FaceCounts{{"floor", 1}, {"", 9}}));
  EXPECT_TRUE(has_note(mesh, "\"baffle\" are ignored"));
  EXPECT_TRUE(has_note(mesh, "both \"floor\" and \"again\""));
}

TEST(Periodic, ListedVerticesAndNamedPairsAgree) {
  for (const bool listed : {false, true}) {
    MeshData mesh = triangles(listed);
    const Topology topology = connect(mesh, {{"left", "right"}, {"right", "left"}});
    expect_conforming(mesh, topology);
    EXPECT_EQ(topology.sides, (std::vector<std::string>{"bottom", "top"}));
    EXPECT_EQ(topology.joined_vertex,
              (std::vector<std::int64_t>{0, 1, 2, 0, 4, 5, 6, 4, 8, 9, 10, 8}));
  }
}

TEST(Periodic, NarrowNoisyCubesJoinExactly) {
  for (const int n : {1, 2, 3}) {
    MeshData mesh = hexahedra(n);
    std::uint64_t key = 0;
    for (Point& vertex : mesh.vertices)
      for (double& x : vertex) x += 1e-9 * hashed_uniform(n, key++);
    const Topology topology = connect(mesh, {{"x0", "x1"}, {"y1", "y0"}, {"z0", "z1"}});
    expect_conforming(mesh, topology);
    EXPECT_TRUE(topology.sides.empty());
    std::set<std::array<double, 3>> shifts;
    for (const FarAcross& across : topology.faces) shifts.insert(across.shift);
    EXPECT_EQ(shifts.size(), n == 1 ? 6u : 7u);
    EXPECT_EQ(std::ssize(std::set(topology.joined_vertex.begin(), topology.joined_vertex.end())),
              n * n * n);
  }
}

TEST(Periodic, JoinsASkewedBox) {
  MeshData mesh = triangles();
  for (Point& p : mesh.vertices) p = {p[0] + 0.3 * p[1], p[1] + 0.1 * p[0], 0};
  const Topology topology = connect(mesh, {{"left", "right"}, {"bottom", "top"}});
  expect_conforming(mesh, topology);
  EXPECT_TRUE(topology.sides.empty());
}

TEST(Periodic, RefusesSidesThatDoNotMatch) {
  for (const bool listed : {false, true}) {
    MeshData mesh = triangles(listed);
    mesh.vertices[7][1] += 0.1;
    std::vector<std::array<std::string, 2>> pairs;
    if (!listed) pairs.push_back({"left", "right"});
    expect_refusal([&] { connect(mesh, pairs); },
                   {"do not match", "\"left\"", "\"right\"", "at ("});
  }
  MeshData mesh = triangles();
  expect_refusal([&] { connect(mesh, {{"left", "top"}}); }, {"do not match"});
  expect_refusal([&] { connect(mesh, {{"left", "left"}}); }, {"its own"});
  expect_refusal([&] { connect(mesh, {{"left", "rihgt"}}); }, {"rihgt", "\"right\", \"bottom\""});
}

TEST(Periodic, RefusesMatchingVerticesWithCrossedDiagonals) {
  MeshData mesh = mesh_of(CellType::tetrahedron, cube,
                          {{0, 1, 3, 4}, {1, 2, 3, 6}, {1, 4, 5, 6}, {3, 4, 6, 7}, {1, 3, 4, 6}});
  mesh.periodic_vertices = {{0, 4}, {1, 5}, {2, 6}, {3, 7}};
  expect_refusal([&] { connect(mesh, {}); }, {"do not match"});
}

}  // namespace
}  // namespace rankine
