// From the elements of a file to the cells, sides and vertices of a mesh.

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "mesh/files/collapsing.hpp"
#include "mesh/files/elements.hpp"
#include "mesh/files/joining.hpp"
#include "mesh/files/vertex_sets.hpp"
#include "mesh/topology/curving.hpp"
#include "parallel/directory.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

using Element = ElementFile::Element;

class Assembler {
 public:
  Assembler(ElementFile file, const std::string& origin, bool is_gmsh)
      : file_(std::move(file)), is_gmsh_(is_gmsh) {
    mesh_.origin = origin;
    mesh_.parents = file_.parents;
    for (const auto& [key, text] : file_.wanted_keys)
      mesh_.wanted_keys[key] = fmt::format("{}: {}", origin, text);
    for (const std::string& text : file_.warnings)
      mesh_.warnings.push_back(fmt::format("{}: {}", origin, text));
  }

  MeshData assemble() && {
    find_dimension();
    std::vector<Element> cells = elements_of(mesh_.dimension);
    std::vector<Element> faces = elements_of(mesh_.dimension - 1);
    file_.elements = std::vector<Element>();
    {
      const Nodes nodes = list_nodes();
      fetch_nodes(nodes, cells, faces);
      if (file_.has_blocks) {
        if (const std::int64_t joined = join_blocks(file_, cells, faces); joined > 0)
          mesh_.notes.push_back(
              fmt::format("{} points were joined to others in their place", joined));
        fetch_nodes(nodes, cells, faces);
        mend_collapsed(file_, cells, mesh_.origin);
      }
    }
    drop_repeats(cells);
    add_cells(cells);
    add_bends(cells);
    if (mesh_.dimension == 2) flatten();
    add_sides(faces);
    collectively([&] { add_periodic_vertices(); });
    mesh_.rotation = gather_on_all(std::vector{mesh_.rotation}).back();
    return std::move(mesh_);
  }

 private:
  static constexpr int none = -1;

  template <class... Arguments>
  [[noreturn]] void fail(fmt::format_string<Arguments...> text, Arguments&&... arguments) const {
    throw InputError(mesh_.origin + ": " +
                     fmt::format(text, std::forward<Arguments>(arguments)...));
  }

  using Nodes = Directory<std::int64_t, Point>;

  /// Takes those that this rank read.
  Nodes list_nodes() {
    std::vector<Nodes::Entry> entries;
    entries.reserve(file_.nodes.size());
    for (const auto& [tag, position] : std::exchange(file_.nodes, {}))
      entries.push_back({tag, position});
    Nodes nodes(std::move(entries));
    collectively([&] {
      if (nodes.repeated)
        fail("node {} is defined twice. Export the mesh {}again.", *nodes.repeated,
             is_gmsh_ ? "from Gmsh " : "");
    });
    return nodes;
  }

  /// Gives this rank the nodes that it uses, in the order of their tags.
  void fetch_nodes(const Nodes& nodes, const std::vector<Element>& cells,
                   const std::vector<Element>& faces) {
    file_.nodes.clear();
    std::vector<std::int64_t> tags;
    for (const Element& cell : cells)
      std::ranges::copy(tags_of(cell, true), std::back_inserter(tags));
    for (const Element& face : faces)
      std::ranges::copy(tags_of(face, false), std::back_inserter(tags));
    for (const ElementFile::PeriodicLink& link : file_.links)
      for (const auto& pair : link.nodes) tags.insert(tags.end(), pair.begin(), pair.end());
    tags = distinct(std::move(tags));
    const auto found = nodes.find(tags);
    for (std::size_t i = 0; i < tags.size(); ++i)
      if (found[i]) file_.nodes.push_back({tags[i], *found[i]});
    const bool complete = file_.nodes.size() == tags.size();
    for (const auto* elements : {&cells, &faces})
      collectively([&] {
        if (complete) return;
        for (const Element& element : *elements) nodes_of(element, elements == &cells);
      });
  }

  std::span<const std::int64_t> tags_of(const Element& element, bool with_edges) const {
    const std::size_t on_edges =
        with_edges && element.order > 1 ? gmsh_edges(element.type).size() * (element.order - 1) : 0;
    return {&file_.corners[element.first_corner], element.corner_count + on_edges};
  }
  int vertex_of(int node) const { return mesh_.vertex(key_of_node_[node]); }
  Point position_of(int node) const {
    const Point& x = file_.nodes[node].position;
    return {x[0], x[1], mesh_.dimension == 2 ? 0 : x[2]};
  }

  int find_node(std::int64_t tag) const {
    const auto found = std::ranges::lower_bound(file_.nodes, tag, {}, &ElementFile::Node::tag);
    if (found == file_.nodes.end() || found->tag != tag) return none;
    return static_cast<int>(found - file_.nodes.begin());
  }

  std::vector<int> nodes_of(const Element& element, bool with_edges = false) const {
    std::vector<int> nodes;
    nodes.reserve(element.corner_count);
    for (const auto tag : tags_of(element, with_edges)) {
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
    mesh_.dimension = static_cast<int>(reduce(std::int64_t{mesh_.dimension}, MPI_MAX));
    if (mesh_.dimension < 2 && !is_gmsh_) fail("the file has no cells in 2D or 3D.");
    if (mesh_.dimension < 2)
      fail(
          "the file has {}no cells. Mesh with `gmsh -2` or `gmsh -3`, and add a Physical Surface "
          "or Physical Volume: once there are physical groups, Gmsh saves nothing else.",
          mesh_.dimension == 1 ? "curves but " : "");
  }

  /// Format 2.2 lists an element once for each of its physical groups.
  void drop_repeats(std::vector<Element>& cells) const {
    std::vector<std::array<int, 2>> groups;
    for (const Element& cell : cells)
      if (groups.size() < 2 && (groups.empty() || cell.groups != groups[0]))
        groups.push_back(cell.groups);
    if (distinct(gather_on_all(groups)).size() < 2) return;
    using Corners = std::array<std::int64_t, 8>;
    std::vector<Corners> keys(cells.size());
    std::vector<Directory<Corners, int>::Entry> entries(cells.size());
    for (std::size_t i = 0; i < cells.size(); ++i) {
      keys[i].fill(INT64_MIN);
      std::ranges::copy(tags_of(cells[i], false), keys[i].begin());
      std::ranges::sort(keys[i]);
      entries[i] = {keys[i], cells[i].groups[0]};
    }
    const auto first_group = Directory<Corners, int>(std::move(entries)).find(std::move(keys));
    std::vector<Element> kept;
    for (std::size_t i = 0; i < cells.size(); ++i)
      if (first_group[i] == cells[i].groups[0]) kept.push_back(cells[i]);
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
    keep_used_nodes();
    if (const std::int64_t total = reduce(std::ssize(cells), MPI_SUM); total < file_.stated_cells)
      mesh_.warnings.push_back(fmt::format("{}: it says that it has {} cells, but holds only {}",
                                           mesh_.origin, file_.stated_cells, total));
  }

  void add_bends(const std::vector<Element>& cells) {
    for (const Element& cell : cells) {
      if (cell.order == 1) continue;
      const auto& edges = gmsh_edges(cell.type);
      const std::vector<int> nodes = nodes_of(cell, true);
      std::vector<Point> points;
      points.reserve(nodes.size());
      for (const int node : nodes) points.push_back(position_of(node));
      std::size_t first = cell.corner_count;
      for (const auto& [from, to] : edges) {
        if (const auto bend = bend_through(points[from], points[to],
                                           std::span(points).subspan(first, cell.order - 1)))
          mesh_.add_bend(vertex_of(nodes[from]), vertex_of(nodes[to]), *bend);
        first += cell.order - 1;
      }
    }
    if (const std::int64_t count = share_bends(mesh_); count > 0)
      mesh_.notes.push_back(fmt::format("{} edges are curved", count));
  }

  /// The nodes that are corners become the vertices, and the order of their tags gives their keys.
  void keep_used_nodes() {
    std::vector<int> vertex_of_node(file_.nodes.size(), none);
    for (const int node : mesh_.corners) vertex_of_node[node] = 0;
    std::vector<std::int64_t> tags, used;
    for (std::size_t node = 0; node < file_.nodes.size(); ++node) {
      tags.push_back(file_.nodes[node].tag);
      if (vertex_of_node[node] != none) used.push_back(tags.back());
    }
    key_of_node_ = directory_of(used).places(std::move(tags));
    for (std::size_t node = 0; node < file_.nodes.size(); ++node) {
      if (vertex_of_node[node] == none) continue;
      vertex_of_node[node] = static_cast<int>(mesh_.vertices.size());
      mesh_.vertices.push_back(file_.nodes[node].position);
      mesh_.vertex_keys.push_back(key_of_node_[node]);
    }
    for (int& corner : mesh_.corners) corner = vertex_of_node[corner];
  }

  void flatten() {
    const Point first = gather_on_all(mesh_.vertex(0) == 0 ? std::vector{mesh_.vertices[0]}
                                                           : std::vector<Point>{})[0];
    double extent = 0;
    for (const Point& vertex : mesh_.vertices) extent = std::max(extent, norm(vertex - first));
    const double tolerance = 1e-8 * reduce(extent, MPI_MAX) + 1e-14 * std::abs(first[2]);
    collectively([&] {
      for (Point& vertex : mesh_.vertices) {
        if (std::abs(vertex[2] - first[2]) > tolerance)
          fail(
              "the mesh has only 2D cells, but they do not lie in a plane of constant z: see {} "
              "and "
              "{}. Turn a 2D mesh into the x-y plane; for a 3D one {}.",
              to_text(first, 3), to_text(vertex, 3),
              is_gmsh_ ? "add a Physical Volume and mesh with `gmsh -3`" : "export the cells too");
        vertex[2] = 0;
      }
    });
    if (std::abs(first[2]) > tolerance)
      mesh_.notes.push_back(fmt::format("moved from the plane z = {:.6g} to z = 0", first[2]));
  }

  void add_sides(const std::vector<Element>& faces) {
    std::vector<int> groups = file_.boundary_groups;
    for (const Element& face : faces)
      for (const int group : face.groups)
        if (group != 0) groups.push_back(group);

    std::map<int, int> side_of_group;
    std::map<std::string, int> side_of_name;
    for (const int group : distinct(gather_on_all(distinct(groups)))) {
      const auto named = file_.names.find({mesh_.dimension - 1, group});
      const std::string name = named == file_.names.end() ? std::to_string(group) : named->second;
      const auto [entry, is_new] = side_of_name.emplace(name, std::ssize(mesh_.sides));
      if (is_new) mesh_.sides.push_back(name);
      side_of_group[group] = entry->second;
    }

    for (const Element& face : faces) {
      std::vector<std::int64_t> vertices;
      for (const int node : nodes_of(face)) vertices.push_back(key_of_node_[node]);
      if (std::ranges::count(vertices, none) > 0) continue;  // bounds a part that was not saved
      for (const int group : face.groups)
        if (group != 0)
          mesh_.side_faces.push_back({vertices, side_of_group[group], face.precedence});
    }
    add_node_sets(side_of_group);
    for (const auto& [group, name] : file_.names)
      if (is_gmsh_ && group[0] == mesh_.dimension - 1 && !side_of_name.contains(name))
        mesh_.warnings.push_back(fmt::format(
            "{}: no element is in the group \"{}\". In format 2.2, -save_all drops the groups",
            mesh_.origin, name));

    std::vector<double> has_faces(mesh_.sides.size());
    for (const MeshData::SideFace& face : mesh_.side_faces) has_faces[face.side] = 1;
    reduce(has_faces, MPI_MAX);
    for (const int group : file_.boundary_groups)
      if (const int side = side_of_group[group]; std::exchange(has_faces[side], 1) == 0)
        mesh_.warnings.push_back(
            fmt::format("{}: the condition \"{}\" is ignored, since what it lists makes up no "
                        "face. Look at its "
                        "GridLocation",
                        mesh_.origin, mesh_.sides[side]));
  }

  void add_node_sets(const std::map<int, int>& side_of_group) {
    std::vector<VertexSet> sets;
    for (const auto& [group, tags] : file_.node_sets) {
      VertexSet& set = sets.emplace_back(VertexSet{side_of_group.at(group), tags.size(),
                                                   std::vector<bool>(mesh_.vertices.size())});
      for (const std::int64_t tag : tags)
        if (const int node = find_node(tag); node != none && vertex_of(node) != none)
          set.holds[vertex_of(node)] = true;
    }
    if (!sets.empty()) add_faces_of(sets, mesh_);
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
    for (const ElementFile::PeriodicLink& link : file_.links) {
      for (const auto& tags : link.nodes) {
        const int node = find_node(tags[0]), master = find_node(tags[1]);
        if (node == none && master == none) continue;  // on a part that was not saved
        if (node == none || master == none)
          fail("$Periodic uses node {}, which is not in $Nodes. Export the mesh from Gmsh again.",
               tags[node == none ? 0 : 1]);
        const std::array pair{key_of_node_[node], key_of_node_[master]};
        if (pair[0] == none || pair[1] == none) continue;  // not corners
        add_rotation(link, position_of(master), position_of(node));
        mesh_.periodic_vertices.push_back(pair);
      }
    }
  }

  ElementFile file_;
  bool is_gmsh_;
  MeshData mesh_;
  std::vector<std::int64_t> key_of_node_;  ///< none for one that is no cell's corner
};

}  // namespace

MeshData assemble(const std::function<ElementFile()>& read,
                  const std::function<std::int64_t()>& progress, const std::string& origin,
                  bool is_gmsh) {
  // A rank that skips a damaged part loses its place, so only the earliest fault is a true one.
  ElementFile file;
  std::string fault;
  collectively([&] {
    try {
      file = read();
    } catch (const InputError& error) {
      fault = error.what();
    }
  });
  refuse_first(progress(), fault);
  return Assembler(std::move(file), origin, is_gmsh).assemble();
}

}  // namespace rankine
