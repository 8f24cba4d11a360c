#include "mesh/mesh_data.hpp"
#include "parallel/directory.hpp"

namespace rankine {

int MeshData::vertex(std::int64_t key) const {
  const auto found = std::ranges::lower_bound(vertex_keys, key);
  if (found == vertex_keys.end() || *found != key) return -1;
  return static_cast<int>(found - vertex_keys.begin());
}

void MeshData::add_cell(CellType type, std::span<const std::int64_t> corner_keys,
                        std::vector<std::int64_t>& keys) {
  types.push_back(type);
  keys.insert(keys.end(), corner_keys.begin(), corner_keys.end());
  offsets.push_back(std::ssize(keys));
}

void MeshData::take_vertices(const std::vector<std::int64_t>& keys,
                             const std::function<Point(std::int64_t)>& position) {
  vertex_keys = distinct(keys);
  vertices.resize(vertex_keys.size());
  std::ranges::transform(vertex_keys, vertices.begin(), position);
  corners.resize(keys.size());
  std::ranges::transform(keys, corners.begin(), [&](std::int64_t key) { return vertex(key); });
}

void MeshData::merge_families(const std::function<bool(const std::string&)>& is_wanted) {
  std::vector<std::string> merged;
  std::vector<int> numbers;
  for (const std::string& side : sides) {
    const auto family = parents.find(side);
    const bool joins = family != parents.end() && !is_wanted(side) && is_wanted(family->second);
    const std::string& name = joins ? family->second : side;
    numbers.push_back(static_cast<int>(std::ranges::find(merged, name) - merged.begin()));
    if (numbers.back() == std::ssize(merged)) merged.push_back(name);
  }
  sides = std::move(merged);
  for (SideFace& face : side_faces) face.side = numbers[face.side];
}

Shape MeshData::shape(int cell) const {
  Shape result{types[cell], {}};
  result.corners.reserve(offsets[cell + 1] - offsets[cell]);
  for (auto i = offsets[cell]; i < offsets[cell + 1]; ++i)
    result.corners.push_back(vertices[corners[i]]);
  return result;
}

Shape MeshData::curved_shape(int cell) const {
  Shape result = shape(cell);
  if (bends.empty()) return result;
  for (const auto& [from, to] :
       edge_corners(types[cell], static_cast<int>(result.corners.size()))) {
    const int a = corners[offsets[cell] + from], b = corners[offsets[cell] + to];
    if (const auto found = bends.find({std::min(a, b), std::max(a, b)}); found != bends.end())
      result.curves.push_back({a < b ? from : to, a < b ? to : from, found->second});
  }
  return result;
}

}  // namespace rankine
