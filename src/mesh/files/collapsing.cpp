#include "mesh/files/collapsing.hpp"

#include <fmt/format.h>

#include "parallel/directory.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

using Element = ElementFile::Element;
using Tags = ElementFile::Tags;

/// Without the corners that repeat the one before.
Tags without_repeats(Tags ring) {
  ring.erase(std::ranges::unique(ring).begin(), ring.end());
  if (ring.size() > 1 && ring.front() == ring.back()) ring.pop_back();
  return ring;
}

/// The corners of the prism, pyramid or tetrahedron with those faces. Empty if they make none.
Tags solid_of(const std::vector<Tags>& triangles, const std::vector<Tags>& quadrilaterals,
              const Tags& all) {
  const bool is_prism = triangles.size() == 2 && quadrilaterals.size() == 3 && all.size() == 6;
  if (!is_prism && (triangles.size() != 4 || all.size() != 4 + quadrilaterals.size())) return {};
  Tags corners = quadrilaterals.size() == 1 ? quadrilaterals[0] : triangles[0];
  const auto is_new = [&](std::int64_t tag) { return std::ranges::count(corners, tag) == 0; };
  if (!is_prism) corners.push_back(*std::ranges::find_if(all, is_new));
  for (std::size_t k = 0; k < 3 && is_prism; ++k)  // along the edges that leave the triangle
    for (const Tags& face : quadrilaterals)
      for (std::size_t j = 0; j < 4; ++j)
        for (const std::int64_t next : {face[(j + 1) % 4], face[(j + 3) % 4]})
          if (face[j] == corners[k] && is_new(next)) corners.push_back(next);
  return corners.size() == all.size() ? corners : Tags();
}

/// Those that still have an area. Empty unless they are the faces of a solid.
std::vector<Tags> faces_left(const ElementFile& file, const Element& cell) {
  if (cell.type != CellType::hexahedron || cell.order > 1) return {};
  std::vector<Tags> faces;
  for (const Tags& face : file.faces_of(cell)) {
    const Tags ring = without_repeats(face);
    if (distinct(ring).size() < ring.size()) return {};
    if (ring.size() > 2) faces.push_back(ring);
  }
  return faces.size() > 4 ? faces : std::vector<Tags>();
}

Point middle_of(const ElementFile& file, const Element& cell) {
  Point sum{};
  for (const std::int64_t tag : file.corners_of(cell)) sum += file.position_of(tag);
  return sum / static_cast<double>(cell.corner_count);
}

}  // namespace

bool simplify(ElementFile& file, Element& element) {
  const std::span<std::int64_t> own = file.corners_of(element);
  const Tags all = distinct(Tags(own.begin(), own.end()));
  if (all.size() == own.size()) return true;
  Tags corners = without_repeats({own.begin(), own.end()});
  if (element.type == CellType::hexahedron) {
    std::array<std::vector<Tags>, 5> by_size;
    for (const Tags& face : file.faces_of(element))
      by_size[without_repeats(face).size()].push_back(without_repeats(face));
    corners = solid_of(by_size[3], by_size[4], all);
  } else if (element.type != CellType::quadrilateral || corners.size() != 3) {
    return false;
  }
  if (corners.empty() || element.order > 1) return false;
  constexpr std::array types{CellType::triangle, CellType::tetrahedron, CellType::pyramid,
                             CellType::prism};
  element.type = types.at(corners.size() - 3);
  element.corner_count = static_cast<int>(corners.size());
  std::ranges::copy(corners, own.begin());
  return true;
}

void mend_collapsed(ElementFile& file, std::vector<Element>& cells, const std::string& origin) {
  std::vector<std::size_t> to_split;
  collectively([&] {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (simplify(file, cells[i])) continue;
      if (faces_left(file, cells[i]).empty())
        throw InputError(fmt::format(
            "{}: the cell at {} has collapsed, and has no volume. Mend or remake the mesh there.",
            origin, to_text(middle_of(file, cells[i]), dimension_of(cells[i].type))));
      to_split.push_back(i);
    }
  });
  std::int64_t tag = reduce(file.nodes.empty() ? 0 : file.nodes.back().tag, MPI_MAX) +
                     sum_below(std::ssize(to_split));
  if (to_split.empty()) return;
  std::vector<Element> mended;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (!std::ranges::binary_search(to_split, i)) {
      mended.push_back(cells[i]);
      continue;
    }
    file.nodes.push_back({++tag, middle_of(file, cells[i])});
    for (Tags corners : faces_left(file, cells[i])) {
      corners.push_back(tag);
      Element& part = mended.emplace_back(cells[i]);
      part.type = corners.size() == 4 ? CellType::tetrahedron : CellType::pyramid;
      part.corner_count = static_cast<int>(corners.size());
      part.first_corner = file.corners.size();
      file.corners.insert(file.corners.end(), corners.begin(), corners.end());
    }
  }
  cells = std::move(mended);
}

}  // namespace rankine
