#include "mesh/files/blocks.hpp"

#include <fmt/format.h>

#include "mesh/files/joining.hpp"

namespace rankine {

int Block::dimension() const {
  return static_cast<int>(std::ranges::count_if(points, [](std::int64_t n) { return n > 1; }));
}

std::int64_t Block::cell_count() const {
  std::int64_t count = 1;
  for (const std::int64_t along : points) count *= std::max<std::int64_t>(1, along - 1);
  return count;
}

void Block::add_cells(std::int64_t from, std::int64_t to, int number, int first_group,
                      ElementFile& mesh, const GroupOf& group_of) const {
  std::vector<int> axes;
  for (int k = 0; k < 3; ++k)
    if (points[k] > 1) axes.push_back(k);
  for (int side = 0; side < 6; ++side)
    mesh.names[{dimension() - 1, first_group + side}] =
        fmt::format("block{}-{}{}", number, "ijk"[side / 2], side % 2 == 0 ? "min" : "max");

  // The segment, quadrilateral or hexahedron that spans those axes from a corner.
  const auto add = [&](const Index& lower, const std::vector<int>& spanned, int side) {
    std::vector<std::int64_t> nodes;
    Index upper = lower;
    for (const int k : spanned) ++upper[k];
    for (int corner = 0; corner < 1 << spanned.size(); ++corner) {
      const int bits = corner ^ (corner >> 1 & 1);  // They go round each square.
      Index index = lower;
      for (std::size_t j = 0; j < spanned.size(); ++j) index[spanned[j]] += bits >> j & 1;
      nodes.push_back(tag(index));
    }
    constexpr std::array types{CellType::segment, CellType::quadrilateral, CellType::hexahedron};
    const int own = side >= 0 && group_of ? group_of(lower, upper) : 0;
    mesh.add_element(tag(lower), types[spanned.size() - 1], nodes,
                     side < 0   ? 0
                     : own != 0 ? own
                                : first_group + side);
    if (side >= 0 && own == 0) mesh.elements.back().precedence = side_of_block;
  };
  for (std::int64_t cell = from; cell < to; ++cell) {
    Index lower{};
    for (std::int64_t rest = cell; const int k : axes) {
      lower[k] = rest % (points[k] - 1);
      rest /= points[k] - 1;
    }
    add(lower, axes, -1);
    for (const int k : axes)
      for (int end = 0; end < 2; ++end) {
        Index corner = lower;
        corner[k] += end;
        if (corner[k] != end * (points[k] - 1)) continue;
        std::vector<int> others = axes;
        std::erase(others, k);
        add(corner, others, 2 * k + end);
      }
  }
}

}  // namespace rankine
