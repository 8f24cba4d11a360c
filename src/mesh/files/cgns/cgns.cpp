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
    if (node.label == "ZoneGridConnectivity_t")
      std::ranges::copy(file.children(path), std::back_inserter(nodes));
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

ElementFile read_zone(const std::filesystem::path& path) {
  CgnsFile file(path);
  ElementFile mesh;
  mesh.warnings = file.find_zone();
  mesh.stated_cells = file.cells;
  warn_of_other_nodes(file, mesh);
  read_cgns_points(file, mesh);
  read_cgns_conditions(file, read_cgns_elements(file, mesh), mesh);
  return mesh;
}

}  // namespace

MeshData read_cgns(const std::filesystem::path& path) {
  return assemble([&] { return read_zone(path); }, this_rank, path.string(), false);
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
