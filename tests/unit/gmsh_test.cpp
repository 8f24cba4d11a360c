#include "mesh/files/formats.hpp"

#include <fmt/format.h>

#include <bit>
#include <random>

#include "mesh_checks.hpp"

namespace rankine {
namespace {

// The rectangle [0, 2] x [0, 1] as a square and two triangles, periodic in x, with gaps in the node
// numbers and an unused node. A letter before a number says how a binary file stores it.
const std::string names = R"($PhysicalNames
2
1 1 "the floor"
2 9 "gas"
$EndPhysicalNames
)";

const std::string text22 = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + names + R"($Nodes
7
10 0 0 0
20 1 0 0
30 2 0 0
35 9 9 9
40 0 1 0
50 1 1 0
60 2 1 0
$EndNodes
$Elements
7
1 1 2 1 1 10 20
2 1 2 1 1 20 30
3 1 2 7 2 40 50
4 3 2 9 1 10 20 50 40
5 2 2 9 1 20 30 60
6 2 2 9 1 20 60 50
7 15 2 0 1 10
$EndElements
$Periodic
1
1 3 4
Affine 1 0 0 2 0 1 0 0 0 0 1 0 0 0 0 1
2
30 10
60 40
$EndPeriodic
)";

const std::string marked22 = "$MeshFormat\n2.2 1 8\ni1 \n$EndMeshFormat\n" + names + R"($Nodes
6
i10 d0 d0 d0 i20 d1 d0 d0 i30 d2 d0 d0 i40 d0 d1 d0 i50 d1 d1 d0 i60 d2 d1 d0
$EndNodes
$Elements
6
i1 i3 i2 i1 i1 i1 i10 i20 i2 i1 i1 i20 i30 i3 i7 i2 i40 i50
i3 i1 i2 i4 i9 i1 i10 i20 i50 i40
i2 i2 i2 i5 i9 i1 i20 i30 i60 i6 i9 i1 i20 i60 i50
$EndElements
)" + text22.substr(text22.find("$Periodic"));

const std::string body41 = names + R"($Entities
s1 s2 s1 s0
i1 d0 d0 d0 s0
i1 d0 d0 d0 d2 d0 d0 s1 i1 s2 i1 i-2
i2 d0 d1 d0 d1 d1 d0 s1 i-7 s0
i1 d0 d0 d0 d2 d1 d0 s1 i9 s0
$EndEntities
$Nodes
s2 s7 s10 s60
i1 i1 i1 s2 s60 s10 d2 d1 d0 d0.5 d0 d0 d0 d0.5
i2 i1 i0 s5 s20 s30 s35 s40 s50 d1 d0 d0 d2 d0 d0 d9 d9 d9 d0 d1 d0 d1 d1 d0
$EndNodes
$Elements
s4 s6 s1 s6
i1 i1 i1 s2 s1 s10 s20 s2 s20 s30
i1 i2 i1 s1 s3 s40 s50
i2 i1 i3 s1 s4 s10 s20 s50 s40
i2 i1 i2 s2 s5 s20 s30 s60 s6 s20 s60 s50
$EndElements
$Periodic
s1
i1 i3 i4 s0 s2 s30 s10 s60 s40
$EndPeriodic
)";

enum class Encoding { text, binary, swapped };

std::string encode(const std::string& marked, Encoding encoding) {
  std::string out;
  const auto put = [&](auto value) {
    auto bytes = std::bit_cast<std::array<char, sizeof value>>(value);
    if (encoding == Encoding::swapped) std::ranges::reverse(bytes);
    out.append(bytes.begin(), bytes.end());
  };
  for (std::size_t i = 0; i < marked.size(); ++i) {
    const char kind = marked[i], next = marked[i + 1];
    if (!std::islower(kind) || !(std::isdigit(next) || next == '-')) {
      out += kind;
    } else if (encoding != Encoding::text) {
      std::size_t length;
      const double value = std::stod(marked.substr(i + 1, 20), &length);
      if (kind == 'd') put(value);
      if (kind == 'i') put(static_cast<std::int32_t>(value));
      if (kind == 's') put(static_cast<std::int64_t>(value));
      i += length + 1;
    }
  }
  return out;
}

std::vector<std::string> all_formats() {
  std::vector files{text22,
                    encode("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n" + body41, Encoding::text)};
  for (const Encoding encoding : {Encoding::binary, Encoding::swapped}) {
    files.push_back(encode(marked22, encoding));
    files.push_back(encode("$MeshFormat\n4.1 1 8\ni1 \n$EndMeshFormat\n" + body41, encoding));
  }
  return files;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  EXPECT_NE(text.find(from), text.npos) << from;
  for (auto at = text.find(from); at != text.npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

std::string file_of(const std::vector<std::string>& nodes,
                    const std::vector<std::string>& elements) {
  std::string text =
      fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) text += fmt::format("{} {}\n", i + 1, nodes[i]);
  text += fmt::format("$EndNodes\n$Elements\n{}\n", elements.size());
  for (std::size_t i = 0; i < elements.size(); ++i)
    text += fmt::format("{} {}\n", i + 1, elements[i]);
  return text + "$EndElements\n";
}

void expect_rectangle(const std::string& bytes) {
  MeshData mesh = parse_gmsh(bytes, "a.msh");
  EXPECT_EQ(mesh.dimension, 2);
  EXPECT_EQ(mesh.vertices,
            (std::vector<Point>{{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {0, 1, 0}, {1, 1, 0}, {2, 1, 0}}));
  EXPECT_EQ(mesh.types,
            (std::vector{CellType::quadrilateral, CellType::triangle, CellType::triangle}));
  EXPECT_EQ(mesh.corners, (std::vector{0, 1, 4, 3, 1, 2, 5, 1, 5, 4}));
  EXPECT_EQ(faces_per_side(connect(mesh, {})), (FaceCounts{{"the floor", 2}, {"7", 1}, {"", 1}}));
}

void refused(const std::string& bytes, const std::string& cause) {
  expect_refusal([&] { parse_gmsh(bytes, "a.msh"); }, {cause, "a.msh: "});
}

TEST(Gmsh, AllFormatsGiveOneMesh) {
  for (const std::string& bytes : all_formats()) expect_rectangle(bytes);
}

TEST(Gmsh, ToleratesEditorsAndComments) {
  for (const std::string& text : {all_formats()[0], all_formats()[1]}) {
    expect_rectangle("\xEF\xBB\xBF" + replaced(text, "\n", "\r\n"));
    expect_rectangle("$Comments\nsee $Nodes\n$EndComments\n" + text + "$Own\n1 2\n$EndOwn");
    expect_rectangle(replaced(text, "$EndNodes\n", "$EndNodes\n\n// a remark\n"));
  }
}

TEST(Gmsh, CountsACellOfTwoGroupsOnce) {
  expect_rectangle(replaced(text22, "7 15 2 0 1 10", "7 2 2 8 1 20 60 30"));
}

TEST(Gmsh, SolidsHavePositiveVolumes) {
  MeshData mesh = parse_gmsh(file_of({"0 0 0", "1 0 0", "1 1 0", "0 1 0", "0 0 1", "1 0 1", "1 1 1",
                                      "0 1 1", "0.5 0.5 2", "2 0 0", "2 0 1", "1 0 2"},
                                     {"5 0 1 2 3 4 5 6 7 8", "7 0 5 6 7 8 9", "6 0 2 10 3 6 11 7",
                                      "4 0 6 11 7 12", "3 1 4 1 2 3 4"}),
                             "a.msh");
  const std::array volumes{1., 1. / 3, 1. / 2, 1. / 6};
  ASSERT_EQ(mesh.cell_count(), 4);
  for (int cell = 0; cell < 4; ++cell) EXPECT_NEAR(mesh.shape(cell).volume(), volumes[cell], 1e-14);
  EXPECT_EQ(faces_per_side(connect(mesh, {})), (FaceCounts{{"4", 1}, {"", 13}}));
}

TEST(Gmsh, ReadsCurvedCellsInARaisedPlane) {
  const MeshData mesh = parse_gmsh(
      file_of({"0 0 3", "1 0 3", "0 1 3", "0.5 0 3", "0.6 0.6 3", "0 0.5 3"}, {"9 0 1 2 3 4 5 6"}),
      "a.msh");
  EXPECT_EQ(mesh.vertices, (std::vector<Point>{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}));
  // A parabola adds two thirds of its chord times its height.
  EXPECT_NEAR(mesh.curved_shape(0).volume(), 0.5 + 2.0 / 3 * 0.2, 1e-14);
  EXPECT_TRUE(has_note(mesh, "1 edges are curved"));
  EXPECT_TRUE(has_note(mesh, "z = 3"));
}

TEST(Gmsh, NamesWhatIsWrong) {
  refused("", "empty");
  refused("(0 \"grid\")\n(2 2)\n", "Fluent");
  refused("Point(1) = {0, 0, 0};\n", "4.1 or 2.2");
  refused(replaced(text22, "2.2 0 8", "4 0 8"), "format 4.0");
  refused(replaced(text22, "2.2 0 8", "2.2 1 8"), "binary");
  refused(text22.substr(0, text22.find("50 1 1")), "cut off");
  refused(replaced(text22, "20 30 60", "20 31 60"), "element 5 uses node 31");
  refused(replaced(text22, "35 9", "30 9"), "node 30 is defined twice");
  refused(replaced(text22, "60 40", "61 40"), "node 61");
  refused(replaced(text22, "50 1 1 0", "50 1 nan 0"), "finite");
  refused(replaced(text22, "50 1 1 0", "50 1,5 1 0"), "line 16");
  refused(replaced(text22, "50 1 1 0", "50 1 1 0.1"), "plane");
  refused(replaced(text22, "$Nodes\n7", "$Nodes\n999999999999"), "999999999999");
  refused(replaced(text22, "$Nodes\n7", "$Nodes\n6"), "$EndNodes");
  refused(replaced(text22, "5 2 2 9", "5 999 2 9"), "type 999");
  refused(file_of({"0 0 0", "1 0 0"}, {"1 0 1 2"}), "curves but no cells");
  expect_refusal([] { read_mesh_file("absent.msh"); }, {"absent.msh", "mesh.file"});
  expect_refusal([] { read_mesh_file("."); }, {"not a regular file"});
}

TEST(Gmsh, RefusesEveryCutInsideASection) {
  for (const std::string& bytes : all_formats()) {
    const std::size_t first_complete = bytes.find("\n$Periodic");
    for (std::size_t size = 0; size + 1 < bytes.size(); ++size) {
      if (size == first_complete || size == first_complete + 1) continue;
      EXPECT_THROW(parse_gmsh(bytes.substr(0, size), "a.msh"), InputError) << size;
    }
  }
}

TEST(Gmsh, MutationsGiveASoundMeshOrAnInputError) {
  std::mt19937 random(1);
  const std::array<std::string, 7> words{"-", "0", " ", "\n", "e308", "2147483647", "$"};
  int sound = 0;
  for (const std::string& original : all_formats()) {
    for (int trial = 0; trial < 2000; ++trial) {
      std::string bytes = original;
      for (int edit = 0; edit <= trial % 3; ++edit) {
        const std::size_t at = random() % bytes.size(), kind = random() % 4;
        if (kind == 0) bytes[at] = static_cast<char>(random());
        if (kind == 1) bytes[at] = static_cast<char>('0' + random() % 10);
        if (kind == 2) bytes.erase(at, random() % 9);
        if (kind == 3) bytes.insert(at, words[random() % words.size()]);
      }
      try {
        MeshData mesh = parse_gmsh(bytes, "a.msh");
        expect_conforming(mesh, connect(mesh, {}));
        ++sound;
      } catch (const InputError& error) {
        EXPECT_TRUE(std::string_view(error.what()).starts_with("a.msh: ")) << error.what();
      }
    }
  }
  EXPECT_GT(sound, 100);
}

}  // namespace
}  // namespace rankine
