// Boundary conditions and families: SIDS, sections 9.3 and 12.6.

#if defined(RANKINE_HAVE_CGNS)

#include <fmt/format.h>

#include <numeric>

#include "mesh/files/cgns/file.hpp"

namespace rankine {
namespace {

/// Gmsh makes a family of each curve or surface, such as S_12, and names its physical group as its
/// parent, in a node of that same name.
bool is_gmsh_entity(const std::string& family, const std::string& node, const std::string& parent) {
  return !parent.empty() && node == parent && family.size() > 1 &&
         family.find_first_not_of("_0123456789", 1) == family.npos;
}

/// A condition goes by its family, or else by its own name.
std::string side_of(const CgnsFile& file, const std::string& own, ElementFile& mesh) {
  const auto first_family_below = [&](const std::string& path) {
    for (const auto& [name, label] : file.children(path))
      if (label == "FamilyName_t")
        return std::pair(name, file.text(fmt::format("{}/{}", path, name)));
    return std::pair<std::string, std::string>();
  };
  std::string family = first_family_below(file.zone_path + "/ZoneBC/" + own).second;
  if (family.empty() || family == "Unspecified") return own;
  const auto [node, parent] = first_family_below(file.base_path + '/' + family);
  if (is_gmsh_entity(family, node, parent)) return parent;
  if (!parent.empty()) mesh.parents[family] = parent;
  return family;
}

/// What a condition lists.
struct Members {
  std::vector<cgsize_t> numbers;  ///< in rising order
  bool is_range;

  std::int64_t within(std::int64_t first, std::int64_t last) const {
    if (!is_range)
      return std::ranges::upper_bound(numbers, last) - std::ranges::lower_bound(numbers, first);
    return std::max<std::int64_t>(0, std::min<std::int64_t>(last, numbers.back()) -
                                         std::max<std::int64_t>(first, numbers.front()) + 1);
  }
  std::int64_t size() const { return within(numbers.front(), numbers.back()); }
};

/// Numbers that are off by one, or of the wrong kind, would name the wrong faces. Empty if they are
/// sound.
std::string fault_of(const Members& members, const std::vector<CgnsRange>& sections) {
  std::int64_t found = 0, cells = 0;
  for (const auto& [first, last, has_only_cells] : sections) {
    found += members.within(first, last);
    if (has_only_cells) cells += members.within(first, last);
  }
  if (found < members.size()) return "the zone does not have";
  if (found > members.size()) return "two sections have";
  return cells > 0 && cells < found ? "are cells, beside others that are faces" : "";
}

struct Condition {
  std::string name;
  PointSetType_t set = PointSetTypeNull;
  GridLocation_t location = Vertex;
  std::vector<cgsize_t> numbers;  ///< in a structured zone, an index along each axis for each item
};

Condition condition_of(const CgnsFile& file, int number) {
  Condition own;
  CgnsFile::Name name{};
  BCType_t type = BCTypeNull;
  DataType_t normal_type = DataTypeNull;
  cgsize_t count = 0, normals = 0;
  std::array<int, 3> normal_index{};
  int unused = 0;
  file.check(cg_boco_info(file.handle, file.base, file.zone, number, name.data(), &type, &own.set,
                          &count, normal_index.data(), &normals, &normal_type, &unused));
  file.check(cg_boco_gridlocation_read(file.handle, file.base, file.zone, number, &own.location));
  own.name = name.data();
  own.numbers.resize(file.plausible(count) * (file.block ? file.dimension : 1));
  file.check(cg_boco_read(file.handle, file.base, file.zone, number, own.numbers.data(), nullptr));
  return own;
}

/// A condition of a structured zone. A face's index is that of its lowest corner.
class Patch {
 public:
  Patch(const Condition& condition, int dimension)
      : is_range_(condition.set == PointRange || condition.set == ElementRange),
        of_vertices_(condition.location == Vertex),
        normal_(condition.location == IFaceCenter   ? 0
                : condition.location == JFaceCenter ? 1
                : condition.location == KFaceCenter ? 2
                                                    : -1) {
    for (std::size_t i = 0; i < condition.numbers.size(); ++i)
      (i % dimension == 0 ? indices_.emplace_back() : indices_.back())[i % dimension] =
          condition.numbers[i] - 1;
    std::ranges::sort(indices_);
  }

  bool has_face(const Block::Index& lower, const Block::Index& upper) const {
    if (!of_vertices_) return has(lower) && (normal_ < 0 || lower[normal_] == upper[normal_]);
    for (int corner = 0; corner < 8; ++corner) {
      Block::Index index{};
      for (int k = 0; k < 3; ++k) index[k] = (corner >> k & 1) == 0 ? lower[k] : upper[k];
      if (!has(index)) return false;
    }
    return true;
  }

 private:
  bool has(const Block::Index& index) const {
    if (!is_range_ || indices_.empty()) return std::ranges::binary_search(indices_, index);
    for (int k = 0; k < 3; ++k)
      if ((index[k] - indices_.front()[k]) * (index[k] - indices_.back()[k]) > 0) return false;
    return true;
  }

  bool is_range_, of_vertices_;
  int normal_;  ///< the axis of its faces, or -1 for any
  std::vector<Block::Index> indices_;
};

/// It lists elements, or by default the vertices of its faces.
void read_condition(const CgnsFile& file, int condition, const std::vector<CgnsRange>& sections,
                    ElementFile& mesh) {
  auto [name, set, location, listed] = condition_of(file, condition);
  Members members{std::move(listed), set == PointRange || set == ElementRange};
  std::vector<cgsize_t>& numbers = members.numbers;
  // Gmsh gives an entity with no elements the range from n + 1 to n.
  if (numbers.empty() ||
      (location == CellCenter && members.is_range && numbers.front() > numbers.back()))
    return;
  std::ranges::sort(numbers);
  const int group = static_cast<int>(sections.size()) + condition;
  mesh.names[{file.dimension - 1, group}] = side_of(file, name, mesh);

  const bool of_vertices = location == Vertex && set != ElementRange && set != ElementList;
  const std::string fault =
      fault_of(members, of_vertices ? std::vector<CgnsRange>{{1, file.points, false}} : sections);
  if (!fault.empty())
    mesh.warnings.push_back(
        fmt::format("the condition \"{}\" {}: it lists {} that {}. Look at its numbers, which "
                    "count from 1, and at its GridLocation",
                    name, of_vertices ? "is ignored" : "may have the wrong faces",
                    of_vertices ? "vertices" : "elements", fault));
  else if (location != CellCenter)  // Gmsh has conditions on cells, curves and points too.
    mesh.boundary_groups.push_back(group);
  if (of_vertices) {
    if (!fault.empty()) return;
    std::vector<std::int64_t> tags(numbers.begin(), numbers.end());
    if (members.is_range) {
      tags.resize(members.size());
      std::iota(tags.begin(), tags.end(), tags.front());
    }
    mesh.node_sets.push_back({group, std::move(tags)});
    return;
  }
  for (ElementFile::Element& face : mesh.elements)
    if (dimension_of(face.type) == file.dimension - 1 && members.within(face.tag, face.tag) > 0) {
      face.groups = {group, face.precedence == MeshData::stand_in ? 0 : face.groups[0]};
      face.precedence = 0;
    }
}

}  // namespace

void read_cgns_conditions(const CgnsFile& file, const std::vector<CgnsRange>& sections,
                          ElementFile& mesh) {
  int conditions = 0;
  file.check(cg_nbocos(file.handle, file.base, file.zone, &conditions));
  for (int condition = 1; condition <= conditions; ++condition)
    read_condition(file, condition, sections, mesh);
}

void read_cgns_block(const CgnsFile& file, ElementFile& mesh) {
  constexpr int first_group = 7;
  int conditions = 0;
  file.check(cg_nbocos(file.handle, file.base, file.zone, &conditions));
  std::vector<Patch> patches;
  for (int i = 0; i < conditions; ++i) {
    const Condition condition = condition_of(file, i + 1);
    patches.emplace_back(condition, file.dimension);
    mesh.names[{file.dimension - 1, first_group + i}] = side_of(file, condition.name, mesh);
    mesh.boundary_groups.push_back(first_group + i);
  }
  const auto [from, to] = file.share_of(file.cells);
  file.block->add_cells(from, to, file.zone, 1, mesh,
                        [&](const Block::Index& lower, const Block::Index& upper) {
                          for (int i = conditions - 1; i >= 0; --i)
                            if (patches[i].has_face(lower, upper)) return first_group + i;
                          return 0;
                        });
}

}  // namespace rankine

#endif
