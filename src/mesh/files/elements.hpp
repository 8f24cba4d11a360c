#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <span>
#include "mesh/mesh_data.hpp"

namespace rankine {

/// A slice of what a mesh file holds, in its own numbering. The slices' cells follow each other,
/// and their nodes may lie in any. Corners and edges are in Gmsh's order.
struct ElementFile {
  using Tags = std::vector<std::int64_t>;
  struct Node {
    std::int64_t tag;
    Point position;
  };
  struct Element {
    std::int64_t tag;
    CellType type;
    int order;
    int corner_count;
    std::size_t first_corner;   ///< in `corners`; order - 1 nodes of each edge follow them
    std::array<int, 2> groups;  ///< physical ones; 0 for none. With more it is listed again
    int precedence = 0;  ///< of two faces on the same nodes the lesser names it, or else the first
  };
  /// A group of faces that is given by their nodes.
  struct NodeSet {
    int group;
    std::vector<std::int64_t> tags;  ///< all of them, in rising order
  };
  struct PeriodicLink {
    /// The rows of the matrix that takes a node's master to it, as far as the file says.
    std::array<Point, 3> matrix{Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}};
    std::vector<std::array<std::int64_t, 2>> nodes;
  };

  std::vector<Node> nodes;
  std::vector<Element> elements;  ///< without the points
  std::vector<std::int64_t> corners;
  std::map<std::array<int, 2>, std::string> names;  ///< by dimension and physical group
  std::vector<PeriodicLink> links;                  ///< their nodes are in the last slice
  std::int64_t stated_cells = 0;                    ///< in the whole mesh, if the file says
  std::vector<NodeSet> node_sets;
  std::vector<int> boundary_groups;  ///< that the file says have faces
  bool has_blocks = false;           ///< which are to be joined where their nodes coincide
  /// The first tags and the ends of unstructured zones, within which such nodes stay apart.
  std::vector<std::array<std::int64_t, 2>> whole_zones;
  /// These three are as in MeshData.
  std::map<std::string, std::string> parents, wanted_keys;
  std::vector<std::string> warnings;

  void add_element(std::int64_t tag, CellType type, std::span<const std::int64_t> its_nodes,
                   int group, int order = 1);
  std::span<std::int64_t> corners_of(const Element& element) {
    return std::span(corners).subspan(element.first_corner, element.corner_count);
  }
  std::span<const std::int64_t> corners_of(const Element& element) const {
    return std::span(corners).subspan(element.first_corner, element.corner_count);
  }
  std::vector<Tags> faces_of(const Element& cell) const;
  /// Once `nodes` holds it, and is in the order of the tags.
  const Point& position_of(std::int64_t tag) const;
};

/// An element's edges, in the order and direction in which Gmsh lists their nodes.
const std::vector<std::array<int, 2>>& gmsh_edges(CellType type);

/// Turns the elements into cells and sides, and the nodes that cells use into vertices. `is_gmsh`
/// picks the words of the messages. Throws InputError, as `read` may on any rank; `progress`
/// then tells how far that came. Collective.
MeshData assemble(const std::function<ElementFile()>& read,
                  const std::function<std::int64_t()>& progress, const std::string& origin,
                  bool is_gmsh);

}  // namespace rankine
