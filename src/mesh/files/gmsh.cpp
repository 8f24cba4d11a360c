#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>

#include "mesh/files/elements.hpp"
#include "mesh/files/formats.hpp"
#include "mesh/files/gmsh_scanner.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

using Groups = std::vector<int>;

struct ElementKind {
  CellType type;
  int corner_count;
  int node_count;
  int order;
};

constexpr int point_element = 15;
/// Of one entity. An element is listed again for each pair, so this bounds the memory.
constexpr std::size_t most_groups = 64;

/// Gmsh's element types up to order 5, complete and incomplete. Corners are their first nodes.
const std::map<int, ElementKind>& element_kinds() {
  static const auto kinds = [] {
    std::map<int, ElementKind> all;
    const auto add = [&](CellType type, const std::vector<std::array<int, 2>>& codes_and_nodes) {
      const int corners = codes_and_nodes[0][1], edges = static_cast<int>(gmsh_edges(type).size());
      int listed = 0;  // The five complete types come first. The others have nodes on edges alone.
      for (const auto& [code, nodes] : codes_and_nodes)
        all[code] = {type, corners, nodes, ++listed <= 5 ? listed : 1 + (nodes - corners) / edges};
    };
    // clang-format off
    add(CellType::segment, {{1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}});
    add(CellType::triangle,
        {{2, 3}, {9, 6}, {21, 10}, {23, 15}, {25, 21}, {20, 9}, {22, 12}, {24, 15}});
    add(CellType::quadrilateral,
        {{3, 4}, {10, 9}, {36, 16}, {37, 25}, {38, 36}, {16, 8}, {39, 12}, {40, 16}, {41, 20}});
    add(CellType::tetrahedron,
        {{4, 4}, {11, 10}, {29, 20}, {30, 35}, {31, 56}, {137, 16}, {32, 22}, {33, 28}});
    add(CellType::hexahedron,
        {{5, 8}, {12, 27}, {92, 64}, {93, 125}, {94, 216}, {17, 20}, {99, 32}, {100, 44}, {101, 56}});
    add(CellType::prism,
        {{6, 6}, {13, 18}, {90, 40}, {91, 75}, {106, 126}, {18, 15}, {111, 24}, {112, 33}, {113, 42}});
    add(CellType::pyramid,
        {{7, 5}, {14, 14}, {118, 30}, {119, 55}, {120, 91}, {19, 13}, {125, 21}, {126, 29}, {127, 37}});
    // clang-format on
    return all;
  }();
  return kinds;
}

class SectionParser {
 public:
  SectionParser(std::string_view bytes, const std::string& origin, Share share)
      : in_(bytes, origin), origin_(origin), share_(std::move(share)) {}

  std::int64_t progress() const { return in_.position(); }

  ElementFile parse() {
    for (auto name = in_.open_section(); !name.empty(); name = in_.open_section()) {
      if (read_section(name))
        in_.close_section();
      else
        in_.skip_section();
    }
    if (!has_elements_)
      throw InputError(
          fmt::format("{}: the Gmsh file has no $Elements section: it is cut off, or was saved "
                      "before meshing. Export it again with `gmsh -2` or `gmsh -3`.",
                      origin_));
    check_whole();
    return std::move(file_);
  }

 private:
  /// The cut of a piece lies between its own partition and one that has no cells here.
  void check_whole() const {
    const std::set<int>& with_cells = partitions_[partitions_[3].empty() ? 2 : 3];
    if (with_cells.empty()) return;
    for (const std::set<int>& named : partitions_)
      for (const int partition : named)
        if (!with_cells.contains(partition))
          throw InputError(fmt::format(
              "{}: this is one piece of a split mesh, without partition {}. Rankine partitions "
              "the mesh itself: save it whole, without -part_split or "
              "Mesh.PartitionSplitMeshFiles.",
              origin_, partition));
  }

  /// Ghost cells list their partitions as negative numbers.
  void read_partitions(int dimension, std::int64_t count) {
    for (; count > 0; --count)
      if (const int partition = in_.integer(); partition > 0)
        partitions_[dimension].insert(partition);
  }

  bool read_section(std::string_view name) {
    if (name == "$MeshFormat")
      read_format();
    else if (version_ == 0)
      return false;
    else if (name == "$PhysicalNames")
      read_names();
    else if (version_ == 4 && (name == "$Entities" || name == "$PartitionedEntities"))
      read_entities(name != "$Entities");
    else if (name == "$Nodes" || name == "$ParametricNodes")
      version_ == 2 ? read_node_list(name != "$Nodes") : read_node_blocks();
    else if (name == "$Elements")
      version_ == 2 ? read_element_list() : read_element_blocks();
    else if (name == "$Periodic")
      read_periodic();
    else
      return false;
    has_elements_ |= name == "$Elements";
    return true;
  }

  void read_format() {
    const std::string_view version = in_.word();
    binary_ = in_.integer() != 0;
    const int size_width = in_.integer();
    if (version == "4.1")
      version_ = 4;
    else if (version == "2.2" || version == "2.1" || version == "2.0" || version == "2")
      version_ = 2;
    else
      throw InputError(
          fmt::format("{}: Gmsh format {} is not supported, only 4.1 and 2.2. Convert the file "
                      "with `gmsh old.msh -save -format msh41 -o new.msh`.",
                      origin_, version == "4" ? "4.0" : excerpt(version)));
    if (binary_) in_.read_byte_order(size_width);
  }

  void read_names() {
    for (auto left = in_.plausible(in_.wide_integer()); left > 0; --left) {
      const int dimension = in_.integer();
      const int group = unsigned_group(in_.integer());
      std::string_view name = in_.rest_of_line();
      if (name.size() >= 2 && name.front() == '"' && name.back() == '"')
        name = name.substr(1, name.size() - 2);
      if (!name.empty()) file_.names[{dimension, group}] = name;
    }
  }

  void read_entities(bool partitioned) {
    in_.start_data();
    if (partitioned) {
      in_.wide_integer();          // partitions
      skip_integers(2 * count());  // ghost entities
    }
    const std::array counts{count(), count(), count(), count()};
    for (int dimension = 0; dimension < 4; ++dimension)
      for (auto left = counts[dimension]; left > 0; --left) read_entity(dimension, partitioned);
  }

  void read_entity(int dimension, bool partitioned) {
    const int tag = in_.integer();
    int parent_dimension = dimension;
    if (partitioned) {
      parent_dimension = in_.integer();
      in_.integer();  // parent
      read_partitions(dimension, count());
    }
    skip_reals(dimension == 0 ? 3 : 6);  // bounding box
    Groups groups;
    for (auto left = count(); left > 0; --left) {
      const int group = unsigned_group(in_.integer());
      // A cut between partitions inherits the groups of what it cuts, but is no side.
      if (parent_dimension == dimension) groups.push_back(group);
    }
    if (groups.size() > most_groups)
      in_.fail(fmt::format("an entity is in more than {} physical groups", most_groups));
    entity_groups_[{dimension, tag}] = groups;
    if (dimension > 0) skip_integers(count());  // bounding entities
  }

  void read_node_list(bool parametric) {
    const auto total = count();
    in_.start_data();
    share_.start(total);
    for (auto left = total; left > 0; --left) {
      if (share_.takes()) {
        file_.nodes.push_back({tag(), position()});
      } else {
        skip_tags(1);
        in_.skip(3, sizeof(double));
      }
      if (!parametric) continue;
      const int dimension = in_.integer();
      in_.integer();  // entity
      skip_reals(dimension < 3 ? dimension : 0);
    }
  }

  void read_node_blocks() {
    for (auto blocks = start_blocks(false); blocks > 0; --blocks) {
      const int dimension = in_.integer();
      in_.integer();  // entity
      const int parameters = in_.integer() != 0 ? std::clamp(dimension, 0, 3) : 0;
      std::size_t next = file_.nodes.size();
      const std::int64_t total = count();
      Share again = share_;  // All tags of a block come before its positions.
      const auto read_tag = [&] { file_.nodes.push_back({tag(), {}}); };
      const auto read_position = [&] {
        file_.nodes[next++].position = position();
        skip_reals(parameters);
      };
      share_.walk(total, read_tag, [&](auto nodes) { skip_tags(nodes); });
      again.walk(total, read_position,
                 [&](auto nodes) { in_.skip(nodes * (3 + parameters), sizeof(double)); });
    }
  }

  void read_element_list() {
    auto left = count();
    in_.start_data();
    share_.start(left, has_elements_);
    while (left > 0) {
      // Text gives each element its own type; binary gives one to a run of elements.
      const std::int64_t text_tag = binary_ ? 0 : tag();
      const int code = in_.integer();
      const auto run = binary_ ? in_.plausible(in_.integer()) : 1;
      const auto label_count = in_.plausible(in_.integer());
      for (std::int64_t i = 0; i < run; ++i) {
        const std::int64_t element = binary_ ? tag() : text_tag;
        const int group = label_count > 0 ? unsigned_group(in_.integer()) : 0;
        skip_integers(std::min<std::int64_t>(label_count, 3) - 1);  // entity, partition count
        const auto kind = element_kinds().find(code);
        read_partitions(kind == element_kinds().end() ? 0 : dimension_of(kind->second.type),
                        label_count - 3);
        if (share_.takes())
          read_element(element, code, std::array{group});
        else
          skip_tags(kind_of(element, code).node_count);
      }
      left -= run;
    }
  }

  void read_element_blocks() {
    for (auto blocks = start_blocks(has_elements_); blocks > 0; --blocks) {
      const Groups& groups = entity_groups_[{in_.integer(), in_.integer()}];
      const int code = in_.integer();
      const auto skip = [&](auto elements) {
        const int nodes = kind_of(tag(), code).node_count;
        skip_tags(elements * (1 + nodes) - 1);
      };
      share_.walk(
          count(), [&] { read_element(tag(), code, groups); }, skip);
    }
  }

  ElementKind kind_of(std::int64_t element, int code) const {
    if (code == point_element) return {CellType::segment, 0, 1, 1};
    const auto found = element_kinds().find(code);
    if (found == element_kinds().end())
      in_.fail(
          fmt::format("element {} has the unknown type {}: the file is damaged here or before, or "
                      "its order is above 5",
                      element, code));
    return found->second;
  }

  void read_element(std::int64_t element, int code, std::span<const int> groups) {
    if (code == point_element) {
      tag();
      return;
    }
    const auto [type, corner_count, node_count, order] = kind_of(element, code);
    const auto group = [&](std::size_t i) { return i < groups.size() ? groups[i] : 0; };
    // Those of volumes name no side.
    for (std::size_t i = 0; i == 0 || (i < groups.size() && dimension_of(type) < 3); i += 2)
      file_.elements.push_back(
          {element, type, order, corner_count, file_.corners.size(), {group(i), group(i + 1)}});
    const int kept = corner_count + (order - 1) * static_cast<int>(gmsh_edges(type).size());
    for (int i = 0; i < kept; ++i) file_.corners.push_back(tag());
    for (int i = kept; i < node_count; ++i) tag();
  }

  void read_periodic() {
    if (version_ == 4) in_.start_data();  // format 2.2 has text here even in a binary file
    for (auto links = count(); links > 0; --links) {
      ElementFile::PeriodicLink& link = file_.links.emplace_back();
      skip_integers(3);  // dimension and the two entities
      const auto entries = version_ == 4 ? count() : in_.accept("Affine") ? 16 : 0;
      for (std::int64_t i = 0; i < entries; ++i) {
        const double entry = in_.real();
        const auto row = i / 4, column = i % 4;
        if (row < 3 && column < 3) link.matrix[row][column] = entry;
      }
      if (!share_.is_last()) {
        in_.skip(2 * count());
        continue;
      }
      for (auto left = count(); left > 0; --left)
        link.nodes.push_back({in_.wide_integer(), in_.wide_integer()});
    }
  }

  /// Reads the head of a section of format 4.1 and returns its number of blocks.
  std::int64_t start_blocks(bool continues) {
    in_.start_data();
    const auto blocks = count();
    share_.start(count(), continues);
    tag();  // smallest
    tag();  // largest
    return blocks;
  }

  /// A group's sign only gives an orientation.
  int unsigned_group(int group) const {
    if (group == std::numeric_limits<int>::min()) in_.fail("a physical group is out of range");
    return std::abs(group);
  }

  std::int64_t count() { return in_.plausible(in_.wide_integer()); }
  std::int64_t tag() { return version_ == 2 && binary_ ? in_.integer() : in_.wide_integer(); }

  void skip_tags(std::int64_t count) { in_.skip(count, version_ == 2 ? sizeof(std::int32_t) : 0); }

  Point position() {
    const Point point{in_.real(), in_.real(), in_.real()};
    if (!std::isfinite(dot(point, point)))
      in_.fail(fmt::format("a node lies at {}, which is not a finite position", to_text(point, 3)));
    return point;
  }

  void skip_integers(std::int64_t count) {
    for (; count > 0; --count) in_.integer();
  }
  void skip_reals(int count) {
    for (; count > 0; --count) in_.real();
  }

  GmshScanner in_;
  std::string origin_;
  Share share_;
  int version_ = 0;
  bool binary_ = false;
  bool has_elements_ = false;
  std::map<std::array<int, 2>, Groups> entity_groups_;  ///< by dimension and entity
  std::array<std::set<int>, 4> partitions_;             ///< of the elements of each dimension
  ElementFile file_;
};

/// What the file is, and what to do.
std::string_view describe_foreign(std::string_view bytes) {
  bytes.remove_prefix(std::min(bytes.find_first_not_of(" \t\r\n"), bytes.size()));
  if (bytes.empty()) return "the file is empty. Copy or export it again";
  if (bytes.starts_with('('))
    return "this looks like a Fluent mesh. Export it from its mesher as CGNS or SU2";
  if (bytes.starts_with("$NOD"))
    return "this is Gmsh's format 1. Convert it with `gmsh old.msh -save -format msh41 -o new.msh`";
  if (bytes.starts_with("\x1f\x8b") || bytes.starts_with("PK\3\4"))
    return "the file is compressed. Unpack it";
  if (bytes.starts_with("\x89HDF")) return "this is an HDF5 file. If it is CGNS, name it NAME.cgns";
  return "the file has no $MeshFormat section. Make one with `gmsh -3 model.geo -o mesh.msh`";
}

}  // namespace

MeshData parse_gmsh(std::string_view bytes, const std::string& origin, const Share& share) {
  if (bytes.find("$MeshFormat") == bytes.npos)
    throw InputError(
        fmt::format("{}: {}. Gmsh's format 4.1 or 2.2 is expected, or SU2 or CGNS, or Plot3D in a "
                    "file that ends in .xyz.",
                    origin, describe_foreign(bytes)));
  SectionParser parser(bytes, origin, share);
  return assemble([&] { return parser.parse(); }, [&] { return parser.progress(); }, origin, true);
}

}  // namespace rankine
