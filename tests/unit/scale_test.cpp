// Counts beyond 32 bits, on slices small enough for any machine, and the cutting of boxes.
#include <numeric>
#include <random>

#include "mesh/box/box_cuts.hpp"
#include "mesh/files/share.hpp"
#include "mesh/generators/generators.hpp"
#include "mesh_checks.hpp"
#include "parallel/mail.hpp"

namespace rankine {
namespace {

TEST(Slice, TilesAnyCountEvenly) {
  for (const std::int64_t total : {std::int64_t{0}, std::int64_t{5}, INT64_MAX / 3, INT64_MAX})
    for (const int parts : {1, 7, 100003}) {
      std::int64_t next = 0;
      for (int part = 0; part < parts; ++part) {
        const Slice slice{part, parts};
        ASSERT_EQ(slice.first(total), next);
        const std::int64_t extra = slice.end(total) - next - total / parts;
        ASSERT_TRUE(extra == 0 || extra == 1);
        next = slice.end(total);
      }
      EXPECT_EQ(next, total);
    }
}

TEST(Slice, OfTwentyBillionTrianglesHasTheLastOnes) {
  constexpr int side = 100000, parts = 100000000;
  MeshData mesh =
      make_triangles({{0, 0, 0}, {side, side, 0}, {side, side}, {}, 0.2, 1}, {parts - 1, parts});
  ASSERT_EQ(mesh.cell_count(), 200);
  EXPECT_EQ(mesh.vertex_keys.back(), (side + 1L) * (side + 1L) - 1);
  EXPECT_EQ(mesh.vertices.back(), (Point{side, side, 0}));
  const Topology topology = connect(mesh, {});
  expect_conforming(mesh, topology);
  EXPECT_EQ(faces_per_side(topology), (FaceCounts{{"right", 1}, {"top", 100}, {"", 101}}));
}

TEST(Slice, OfAMillionMillionHexahedraHasTheLastOnes) {
  constexpr int side = 10000, parts = 2000000000;
  MeshOptions options;
  options.dimension = 3;
  options.cells = {side, side, side};
  options.lower = {0, 0, 0};
  options.upper = {side, side, side};
  MeshData mesh = BoxGeometry(options).unstructured({parts - 1, parts});
  ASSERT_EQ(mesh.cell_count(), 500);
  EXPECT_EQ(mesh.vertex_keys.back(), (side + 1L) * (side + 1L) * (side + 1L) - 1);
  expect_conforming(mesh, connect(mesh, {}));
  EXPECT_NEAR(total_volume(mesh), 500, 1e-6);
}

TEST(Share, ReadsItsSliceOfBlocksAndSkipsTheRest) {
  std::mt19937 random(1);  // NOLINT(cert-msc*): a repeatable test
  for (int trial = 0; trial < 100; ++trial) {
    std::vector<std::int64_t> blocks(1 + trial % 5);
    for (std::int64_t& count : blocks)
      count = static_cast<std::int64_t>(random() % (trial % 2 == 0 ? 4 : 40000));
    const std::int64_t total = std::reduce(blocks.begin(), blocks.end());
    const Slice slice{trial % 7 % (1 + trial % 6), 1 + trial % 6};
    Share share(slice);
    share.start(total);
    std::int64_t place = 0, next = slice.first(total), end = 0;
    for (const std::int64_t count : blocks) {
      share.walk(
          count, [&] { ASSERT_EQ(place++, next++); }, [&](std::int64_t items) { place += items; });
      ASSERT_EQ(place, end += count);
    }
    EXPECT_EQ(next, slice.end(total));
  }
}

TEST(Mail, SendsALongMessageInPieces) {
  std::vector<std::int64_t> sent(1000), received(sent.size());
  std::iota(sent.begin(), sent.end(), std::int64_t{1} << 40U);
  swap_bytes({std::as_bytes(std::span(sent))}, {std::as_writable_bytes(std::span(received))}, 777);
  EXPECT_EQ(received, sent);
}

TEST(CutLine, IsAsEvenAsAnyThreeStretches) {
  std::mt19937 random(1);  // NOLINT(cert-msc*): a repeatable test
  for (int trial = 0; trial < 300; ++trial) {
    const int least = 1 + trial % 3, length = 3 * least + trial % 17;
    std::vector<double> work(length);
    for (double& cost : work) cost = std::pow(1 + random() % 10, trial % 4);
    const auto largest = [&](int a, int b) {
      const auto sum = [&](int from, int to) { return std::reduce(&work[from], work.data() + to); };
      return std::max({sum(0, a), sum(a, b), sum(b, length)});
    };
    double best = HUGE_VAL;
    for (int a = least; a <= length - 2 * least; ++a)
      for (int b = a + least; b <= length - least; ++b) best = std::min(best, largest(a, b));
    const std::vector<int> cuts = cut_line(work, 3, least);
    for (int part = 0; part < 3; ++part) ASSERT_GE(cuts[part + 1] - cuts[part], least);
    EXPECT_EQ(cuts[3] - cuts[0], length);
    EXPECT_LE(largest(cuts[1], cuts[2]), best + (least - 1) * std::ranges::max(work)) << trial;
  }
}

}  // namespace
}  // namespace rankine
