#include "mesh/files/elements.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <span>

#include "rankine/error.hpp"

namespace rankine {
namespace {

using Element = ElementFile::Element;

class Assembler {
 public:
  Assembler(ElementFile file, const std::string& origin, bool is_gmsh)
      : file_(std::move(file)), is_gmsh_(is_gmsh) {
    mesh_.origin = origin;
  }

  MeshData assemble() && {
    sort_nodes();
    find_dimension();
    std::vector<Element> cells = elements_of(mesh_.dimension);
    drop_repeats(cells);
    add_cells(cells);
    keep_used_nodes();
    add_bends(cells);
    if (mesh_.dimension == 2) flatten();
    add_sides();
    add_periodic_vertices();
    return std::move(mesh_);
  }

 private:
  static constexpr int none = -1;

  template <class... Arguments>
  [[noreturn]] void fail(fmt::format_string<Arguments...> text, Arguments&&... arguments) const {
    throw InputError(mesh_.origin + ": " +
                     fmt::format(text, std::forward<Arguments>(arguments)...));
  }

  void sort_nodes() {
    std::ranges::sort(file_.nodes, {}, &ElementFile::Node::tag);
    const auto twice = std::ranges::adjacent_find(file_.nodes, {}, &ElementFile::Node::tag);
    if (twice != file_.nodes.end())
      fail("node {} is defined twice. Export the mesh {}again.", twice->tag,
           is_gmsh_ ? "from Gmsh " : "");
  }

  int find_node(std::int64_t tag) const {
    const auto found = std::ranges::lower_bound(file_.nodes, tag, {}, &ElementFile::Node::tag);
    if (found == file_.nodes.end() || found->tag != tag) return none;
    return static_cast<int>(found - file_.nodes.begin());
  }

  /// Its corners, and `more` of the nodes that follow them.
  std::vector<int> nodes_of(const Element& element, std::size_t more = 0) const {
    std::vector<int> nodes;
    nodes.reserve(element.corner_count + more);
    for (const auto tag :
         std::span(&file_.corners[element.first_corner], element.corner_count + more)) {
      nodes.push_back(find_node(tag));
      if (nodes.back() == none)
        fail("element {} uses node {}, which is not {} again.", element.tag, tag,
             is_gmsh_ ? "in $Nodes. Export the mesh from Gmsh"
                      : "among the points. Export the mesh");
    }
    return nodes;
  }

  void find_dimension() {
    for (const Element& element : file_.elements)
      mesh_.dimension = std::max(mesh_.dimension, dimension_of(element.type));
    if (mesh_.dimension < 2 && !is_gmsh_) fail("the file has no cells in 2D or 3D.");
    if (mesh_.dimension < 2)
      fail(
          "the file has {}no cells. Mesh with `gmsh -2` or `gmsh -3`, and add a Physical Surface "
          "or Physical Volume: once there are physical groups, Gmsh saves nothing else.",
          mesh_.dimension == 1 ? "curves but " : "");
  }

  /// Format 2.2 lists an element once for each of its physical groups.
  void drop_repeats(std::vector<Element>& cells) const {
    const auto in_first_group = [&](const Element& cell) { return cell.groups == cells[0].groups; };
    if (std::ranges::all_of(cells, in_first_group)) return;
    std::map<std::vector<int>, int> first_group;
    std::vector<Element> kept;
    for (const Element& cell : cells) {
      std::vector<int> nodes = nodes_of(cell);
      std::ranges::sort(nodes);
      if (first_group.emplace(std::move(nodes), cell.groups[0]).first->second == cell.groups[0])
        kept.push_back(cell);
    }
    cells = std::move(kept);
  }

  std::vector<Element> elements_of(int dimension) const {
    std::vector<Element> elements;
    for (const Element& element : file_.elements)
      if (dimension_of(element.type) == dimension) elements.push_back(element);
    return elements;
  }

  void add_cells(const std::vector<Element>& cells) {
    for (const Element& cell : cells) {
      std::vector<int> nodes = nodes_of(cell);
      if (cell.type == CellType::prism) {  // the one cell that Gmsh and VTK wind differently
        std::swap(nodes[1], nodes[2]);
        std::swap(nodes[4], nodes[5]);
      }
      mesh_.types.push_back(cell.type);
      mesh_.corners.insert(mesh_.corners.end(), nodes.begin(), nodes.end());
      mesh_.offsets.push_back(std::ssize(mesh_.corners));
    }
  }

  void add_bends(const std::vector<Element>& cells) {
    for (const Element& cell : cells) {
      if (cell.order == 1) continue;
      const auto& edges = gmsh_edges(cell.type);
      const std::vector<int> nodes = nodes_of(cell, edges.size() * (cell.order - 1));
      std::vector<Point> points;
      for (const int node : nodes) {
        points.push_back(file_.nodes[node].position);
        if (mesh_.dimension == 2) points.back()[2] = 0;
      }
      std::size_t first = cell.corner_count;
      for (const auto& [from, to] : edges) {
        if (const auto bend = bend_through(points[from], points[to],
                                           std::span(points).subspan(first, cell.order - 1)))
          mesh_.add_bend(vertex_of_node_[nodes[from]], vertex_of_node_[nodes[to]], *bend);
        first += cell.order - 1;
      }
    }
    if (!mesh_.bends.empty())
      mesh_.notes.push_back(fmt::format("{} edges are curved", mesh_.bends.size()));
  }

  void keep_used_nodes() {
    std::vector<bool> used(file_.nodes.size());
    for (const int node : mesh_.corners) used[node] = true;
    vertex_of_node_.assign(used.size(), none);
    for (std::size_t node = 0; node < used.size(); ++node) {
      if (!used[node]) continue;
      vertex_of_node_[node] = static_cast<int>(mesh_.vertices.size());
      mesh_.vertices.push_back(file_.nodes[node].position);
    }
    for (int& corner : mesh_.corners) corner = vertex_of_node_[corner];
  }

  void flatten() {
    const Point first = mesh_.vertices[0];
    double extent = 0;
    for (const Point& vertex : mesh_.vertices) extent = std::max(extent, norm(vertex - first));
    const double tolerance = 1e-8 * extent + 1e-14 * std::abs(first[2]);
    for (Point& vertex : mesh_.vertices) {
      if (std::abs(vertex[2] - first[2]) > tolerance)
        fail(
            "the mesh has only 2D cells, but they do not lie in a plane of constant z: see {} and "
            "{}. Turn a 2D mesh into the x-y plane; for a 3D one {}.",
            to_text(first, 3), to_text(vertex, 3),
            is_gmsh_ ? "add a Physical Volume and mesh with `gmsh -3`" : "export the cells too");
      vertex[2] = 0;
    }
    if (std::abs(first[2]) > tolerance)
      mesh_.notes.push_back(fmt::format("moved from the plane z = {:.6g} to z = 0", first[2]));
  }

  void add_sides() {
    const std::vector<Element> faces = elements_of(mesh_.dimension - 1);
    std::map<int, int> side_of_group;
    for (const Element& face : faces)
      for (const int group : face.groups)
        if (group != 0) side_of_group[group] = none;

    std::map<std::string, int> side_of_name;
    for (auto& [group, side] : side_of_group) {
      const auto named = file_.names.find({mesh_.dimension - 1, group});
      const std::string name = named == file_.names.end() ? std::to_string(group) : named->second;
      const auto [entry, is_new] = side_of_name.emplace(name, std::ssize(mesh_.sides));
      if (is_new) mesh_.sides.push_back(name);
      side = entry->second;
    }

    for (const Element& face : faces) {
      std::vector<int> vertices = nodes_of(face);
      for (int& vertex : vertices) vertex = vertex_of_node_[vertex];
      if (std::ranges::count(vertices, none) > 0) continue;  // bounds a part that was not saved
      for (const int group : face.groups)
        if (group != 0) mesh_.side_faces.push_back({vertices, side_of_group[group]});
    }
  }

  void add_rotation(const ElementFile::PeriodicLink& link, const Point& master, const Point& copy) {
    const auto& m = link.matrix;
    if (m[0][0] + m[1][1] + m[2][2] > 3 - 1e-12 && m[0][0] + m[1][1] + m[2][2] < 3 + 1e-8) return;
    const std::optional<Rotation> rotation = Rotation::of_matrix(m, master, copy);
    if (!rotation)
      fail(
          "$Periodic joins sides by a reflection or a change of size, near {}; only translations "
          "and rotations are supported. Mesh the whole domain, or remove that Periodic statement.",
          to_text(copy, mesh_.dimension));
    if (!mesh_.rotation) mesh_.rotation = rotation;
  }

  void add_periodic_vertices() {
    std::set<std::array<int, 2>> pairs;
    for (const ElementFile::PeriodicLink& link : file_.links) {
      for (const auto& tags : link.nodes) {
        const int node = find_node(tags[0]), master = find_node(tags[1]);
        if (node == none && master == none) continue;  // on a part that was not saved
        if (node == none || master == none)
          fail("$Periodic uses node {}, which is not in $Nodes. Export the mesh from Gmsh again.",
               tags[node == none ? 0 : 1]);
        const std::array pair{vertex_of_node_[node], vertex_of_node_[master]};
        if (pair[0] == none || pair[1] == none) continue;  // not corners
        add_rotation(link, mesh_.vertices[pair[1]], mesh_.vertices[pair[0]]);
        pairs.insert(pair);
      }
    }
    mesh_.periodic_vertices.assign(pairs.begin(), pairs.end());
  }

  ElementFile file_;
  bool is_gmsh_;
  MeshData mesh_;
  std::vector<int> vertex_of_node_;
};

}  // namespace

const std::vector<std::array<int, 2>>& gmsh_edges(CellType type) {
  // clang-format off
  static const std::map<CellType, std::vector<std::array<int, 2>>> edges{
      {CellType::segment, {{0, 1}}},
      {CellType::triangle, {{0, 1}, {1, 2}, {2, 0}}},
      {CellType::quadrilateral, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
      {CellType::tetrahedron, {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}}},
      {CellType::hexahedron, {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7},
                              {4, 5}, {4, 7}, {5, 6}, {6, 7}}},
      {CellType::prism, {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}}},
      {CellType::pyramid, {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 4}, {2, 3}, {2, 4}, {3, 4}}}};
  // clang-format on
  return edges.at(type);
}

void ElementFile::add_element(std::int64_t tag, CellType type,
                              std::span<const std::int64_t> its_nodes, int group, int order) {
  const auto on_edges = (order - 1) * std::ssize(gmsh_edges(type));
  elements.push_back({tag,
                      type,
                      order,
                      static_cast<int>(std::ssize(its_nodes) - on_edges),
                      corners.size(),
                      {group, 0}});
  corners.insert(corners.end(), its_nodes.begin(), its_nodes.end());
}

MeshData assemble(ElementFile file, const std::string& origin, bool is_gmsh) {
  return Assembler(std::move(file), origin, is_gmsh).assemble();
}

}  // namespace rankine
