#include <fmt/format.h>

#include "mesh/files/formats.hpp"
#include "parallel/collective.hpp"
#include "rankine/error.hpp"

#if defined(RANKINE_HAVE_CGNS)

#include "mesh/files/cgns/file.hpp"

namespace rankine {
namespace {

/// Whether the first or last entries below a path are ghosts.
bool has_rind(const CgnsFile& file, const std::string& path) {
  if (std::ranges::count(file.children(path), "Rind_t", &CgnsFile::Node::label) == 0) return false;
  std::array<int, 6> planes{};
  file.check(cg_gopath(file.handle, path.c_str()));
  file.check(cg_rind_read(planes.data()));
  return planes != std::array<int, 6>{};
}

/// Of the nodes that change what the mesh means, and that only the case can carry out.
void warn_of_other_nodes(const CgnsFile& file, ElementFile& mesh) {
  static const std::map<std::string, std::string> advice{
      {"Gravity_t", "Give equation.gravity"},
      {"RotatingCoordinates_t",
       "The frame is at rest; [source] can add the forces of one that turns"},
      {"RigidGridMotion_t", "The mesh stays at rest"},
      {"ArbitraryGridMotion_t", "The mesh stays at rest"},
      {"GridCoordinates_t", "The points are those of \"GridCoordinates\""},
      {"OversetHoles_t", "All cells are kept"},
      {"GridConnectivity_t", "Join two sides with a boundary of type = \"periodic\""},
      {"GridConnectivity1to1_t", "Join two sides with a boundary of type = \"periodic\""}};
  std::vector<CgnsFile::Node> nodes = file.children(file.base_path);
  for (const CgnsFile::Node& node : file.children(file.zone_path)) {
    const std::string path = file.zone_path + '/' + node.name;
    if (node.name != "GridCoordinates") nodes.push_back(node);
    // Zones and blocks join by themselves, unless the join is periodic.
    if (node.label == "ZoneGridConnectivity_t")
      std::ranges::copy_if(
          file.children(path), std::back_inserter(nodes), [&](const CgnsFile::Node& join) {
            return (file.zones == 1 && !file.block) ||
                   !file.children(path + '/' + join.name + "/GridConnectivityProperty").empty();
          });
    if ((node.label == "Elements_t" || node.name == "GridCoordinates") && has_rind(file, path))
      file.refuse(
          fmt::format("\"{}\" has a rind of ghosts. Export the mesh without one", node.name));
  }
  for (const auto& [label, cure] : advice)
    if (const auto node = std::ranges::find(nodes, label, &CgnsFile::Node::label);
        node != nodes.end())
      mesh.warnings.push_back(fmt::format("its {} \"{}\" is ignored. {}", label, node->name, cure));
  if (std::ranges::count(nodes, "Axisymmetry_t", &CgnsFile::Node::label) > 0)
    mesh.wanted_keys["axisymmetric"] =
        "its Axisymmetry is ignored. Set mesh.axisymmetric, which turns it about the x axis";
}

ElementFile read_zone(const CgnsFile& file) {
  ElementFile zone;
  zone.stated_cells = file.cells;
  warn_of_other_nodes(file, zone);
  read_cgns_points(file, zone);
  if (file.block)
    read_cgns_block(file, zone);
  else
    read_cgns_conditions(file, read_cgns_elements(file, zone), zone);
  return zone;
}

/// A zone has its own numbers, which come after `tags` and `groups` of the earlier ones.
void add_zone(ElementFile zone, std::int64_t tags, int groups, ElementFile& mesh) {
  for (const auto& [tag, position] : zone.nodes) mesh.nodes.push_back({tags + tag, position});
  for (ElementFile::Element element : zone.elements) {
    element.first_corner += mesh.corners.size();
    for (int& group : element.groups) group += group == 0 ? 0 : groups;
    mesh.elements.push_back(element);
  }
  for (const std::int64_t tag : zone.corners) mesh.corners.push_back(tags + tag);
  for (const auto& [key, name] : zone.names) mesh.names[{key[0], groups + key[1]}] = name;
  for (ElementFile::NodeSet& set : zone.node_sets) {
    for (std::int64_t& tag : set.tags) tag += tags;
    mesh.node_sets.push_back({groups + set.group, std::move(set.tags)});
  }
  for (const int group : zone.boundary_groups) mesh.boundary_groups.push_back(groups + group);
  mesh.stated_cells += zone.stated_cells;
  mesh.parents.merge(zone.parents);
  mesh.wanted_keys.merge(zone.wanted_keys);
  for (const std::string& warning : zone.warnings)
    if (std::ranges::count(mesh.warnings, warning) == 0) mesh.warnings.push_back(warning);
}

ElementFile read_zones(const std::filesystem::path& path) {
  CgnsFile file(path);
  ElementFile mesh;
  mesh.warnings = file.find_base();
  std::int64_t tags = 0;
  for (int number = 1; number <= file.zones; ++number, tags += file.points) {
    file.open_zone(number);
    ElementFile zone = read_zone(file);
    for (const std::int64_t tag : zone.corners)
      if (file.zones > 1 && (tag < 1 || tag > file.points))
        file.fail(fmt::format("zone {} uses node {}, which is not among its points", number, tag));
    add_zone(std::move(zone), tags, mesh.names.empty() ? 0 : mesh.names.rbegin()->first[1], mesh);
    mesh.has_blocks = file.zones > 1 || file.block;
    if (!file.block) mesh.whole_zones.push_back({tags + 1, tags + 1 + file.points});
  }
  return mesh;
}

}  // namespace

MeshData read_cgns(const std::filesystem::path& path) {
  return assemble([&] { return read_zones(path); }, this_rank, path.string(), false);
}

}  // namespace rankine

#else

rankine::MeshData rankine::read_cgns(const std::filesystem::path& path) {
  throw InputError(
      fmt::format("{}: this Rankine was built without the CGNS library. Install it (in Debian, "
                  "libcgns-dev) and build again, or export the mesh from its mesher as SU2.",
                  path.string()));
}

#endif
