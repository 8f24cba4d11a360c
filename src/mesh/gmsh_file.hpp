#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "mesh/shape.hpp"

namespace rankine {

/// What a Gmsh file of any format holds, in the file's own numbering and corner order.
struct GmshFile {
  struct Node {
    std::int64_t tag;
    Point position;
  };
  struct Element {
    std::int64_t tag;
    CellType type;
    int order;
    int corner_count;
    std::size_t
        first_corner;  ///< index into `corners`; order - 1 nodes of each edge follow its corners
    std::array<int, 2> groups;  ///< its first two physical groups; 0 for none
  };
  struct PeriodicLink {
    bool translation = true;  ///< as far as the file says
    std::vector<std::array<std::int64_t, 2>> nodes;
  };

  std::vector<Node> nodes;
  std::vector<Element> elements;  ///< without the points
  std::vector<std::int64_t> corners;
  std::map<std::array<int, 2>, std::string> names;  ///< by dimension and physical group
  std::vector<PeriodicLink> links;
};

/// An element's edges, in the order and direction in which Gmsh lists their nodes.
const std::vector<std::array<int, 2>>& gmsh_edges(CellType type);

/// Checks the syntax only. Throws InputError.
GmshFile parse_gmsh_sections(std::string_view bytes, const std::string& origin);

}  // namespace rankine
