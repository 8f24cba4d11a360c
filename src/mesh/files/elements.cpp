#include "mesh/files/elements.hpp"

#include <algorithm>

namespace rankine {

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

std::vector<ElementFile::Tags> ElementFile::faces_of(const Element& cell) const {
  std::vector<Tags> faces;
  for (const std::vector<int>& face : face_corners(cell.type, cell.corner_count)) {
    Tags& tags = faces.emplace_back();
    for (const int corner : face) tags.push_back(corners_of(cell)[corner]);
  }
  return faces;
}

const Point& ElementFile::position_of(std::int64_t tag) const {
  return std::ranges::lower_bound(nodes, tag, {}, &Node::tag)->position;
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

}  // namespace rankine
