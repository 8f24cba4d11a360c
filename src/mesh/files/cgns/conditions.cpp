// Boundary conditions and families: SIDS, sections 9.3 and 12.6.

#if defined(RANKINE_HAVE_CGNS)

#include <numeric>

#include "mesh/files/cgns/file.hpp"

namespace rankine {
namespace {

/// Gmsh makes a family of each curve or surface, such as S_12, and names its physical group as its
/// parent, in a node of that same name.
bool is_gmsh_entity(const std::string& family, const std::string& node, const std::string& parent) {
  return node == parent && family.size() > 1 &&
         family.find_first_not_of("_0123456789", 1) == family.npos;
}

/// A condition goes by its family, or else by its own name.
std::string side_of(const CgnsFile& file, int condition, const std::string& own,
                    ElementFile& mesh) {
  CgnsFile::Name name{}, node{}, parent{};
  file.check(cg_goto(file.handle, file.base, "Zone_t", CgnsFile::zone, "ZoneBC_t", 1, "BC_t",
                     condition, "end"));
  if (cg_famname_read(name.data()) != CG_OK) return own;
  std::string family = name.data();
  int families = 0, unused = 0, parents = 0;
  file.check(cg_nfamilies(file.handle, file.base, &families));
  for (int f = 1; f <= families && parents == 0; ++f) {
    file.check(cg_family_read(file.handle, file.base, f, name.data(), &unused, &unused));
    if (name.data() == family) file.check(cg_nfamily_names(file.handle, file.base, f, &parents));
    if (parents > 0)
      file.check(cg_family_name_read(file.handle, file.base, f, 1, node.data(), parent.data()));
  }
  if (family == "Unspecified") return own;
  if (parents > 0 && is_gmsh_entity(family, node.data(), parent.data())) return parent.data();
  if (parents > 0) mesh.parents[family] = parent.data();
  return family;
}

/// It lists elements, or by default the vertices of its faces.
void read_condition(const CgnsFile& file, int condition, int group, ElementFile& mesh) {
  CgnsFile::Name name{};
  BCType_t type = BCTypeNull;
  PointSetType_t set = PointSetTypeNull;
  GridLocation_t location = Vertex;
  DataType_t normal_type = DataTypeNull;
  cgsize_t count = 0, normals = 0;
  std::array<int, 3> normal_index{};
  int unused = 0;
  file.check(cg_boco_info(file.handle, file.base, CgnsFile::zone, condition, name.data(), &type,
                          &set, &count, normal_index.data(), &normals, &normal_type, &unused));
  file.check(
      cg_boco_gridlocation_read(file.handle, file.base, CgnsFile::zone, condition, &location));
  std::vector<cgsize_t> members(file.plausible(count));
  file.check(
      cg_boco_read(file.handle, file.base, CgnsFile::zone, condition, members.data(), nullptr));
  std::ranges::sort(members);
  if (members.empty()) return;
  mesh.names[{file.dimension - 1, group}] = side_of(file, condition, name.data(), mesh);

  const bool is_range = set == PointRange || set == ElementRange;
  const bool of_vertices = location == Vertex && set != ElementRange && set != ElementList;
  // Gmsh also writes conditions on cells and on curves, all with CellCenter.
  if (location != CellCenter) mesh.boundary_groups.push_back(group);
  if (of_vertices) {
    std::vector<std::int64_t> tags(members.begin(), members.end());
    if (is_range) {
      tags.resize(file.plausible(tags.back() - tags.front() + 1));
      std::iota(tags.begin(), tags.end(), tags.front());
    }
    mesh.node_sets.push_back({group, std::move(tags)});
    return;
  }
  for (ElementFile::Element& face : mesh.elements)
    if (dimension_of(face.type) == file.dimension - 1 &&
        (is_range ? members.front() <= face.tag && face.tag <= members.back()
                  : std::ranges::binary_search(members, face.tag))) {
      face.groups = {group, face.precedence == MeshData::stand_in ? 0 : face.groups[0]};
      face.precedence = 0;
    }
}

}  // namespace

void read_cgns_conditions(const CgnsFile& file, int last_group, ElementFile& mesh) {
  int conditions = 0;
  file.check(cg_nbocos(file.handle, file.base, CgnsFile::zone, &conditions));
  for (int condition = 1; condition <= conditions; ++condition)
    read_condition(file, condition, last_group + condition, mesh);
}

}  // namespace rankine

#endif
