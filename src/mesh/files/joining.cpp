#include "mesh/files/joining.hpp"

#include <fmt/format.h>

#include "mesh/geometry/bounds.hpp"
#include "mesh/topology/disjoint_sets.hpp"
#include "parallel/directory.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

using Tags = std::vector<std::int64_t>;

/// Nodes coincide within this share of the shortest edge of their cells. So the thinnest cell keeps
/// its corners, and coordinates may have been rounded.
constexpr double joining_share = 0.01;
/// An edge that is shorter than this share of its ends' coordinates has collapsed.
constexpr double rounding_share = 1e-14;

/// Without the corners that repeat the one before.
Tags without_repeats(Tags ring) {
  ring.erase(std::ranges::unique(ring).begin(), ring.end());
  if (ring.size() > 1 && ring.front() == ring.back()) ring.pop_back();
  return ring;
}

class Joiner {
  using Element = ElementFile::Element;
  using FaceKey = std::array<std::int64_t, 4>;
  struct Candidate {
    std::int64_t tag;
    Point position;
    double reach;
  };

 public:
  Joiner(ElementFile& file, const std::string& origin) : file_(file), origin_(origin) {}

  std::int64_t join(std::vector<Element>& cells, std::vector<Element>& faces) {
    const Directory<std::int64_t, std::int64_t> masters(find_masters(candidates_of(cells)));
    Tags tags;
    for (const ElementFile::Node& node : file_.nodes) tags.push_back(node.tag);
    const auto found = masters.find(tags);
    for (const auto* elements : {&cells, &faces})
      for (const Element& element : *elements)
        for (std::int64_t& tag : corners_of(element))
          tag = found[std::ranges::lower_bound(tags, tag) - tags.begin()].value_or(tag);

    for (ElementFile::NodeSet& set : file_.node_sets) {
      const auto own = masters.find(set.tags);
      for (std::size_t i = 0; i < own.size(); ++i) set.tags[i] = own[i].value_or(set.tags[i]);
      set.tags = distinct(std::move(set.tags));
    }

    collectively([&] {
      for (Element& cell : cells)
        if (!simplify(cell))
          throw InputError(fmt::format(
              "{}: the cell at {} has collapsed, and not into a triangle, prism, pyramid or "
              "tetrahedron. Mend or remake the mesh there.",
              origin_, to_text(first_position_of(cell), dimension_of(cell.type))));
    });
    std::erase_if(faces, [&](Element& face) { return !simplify(face); });
    drop_joined(faces);
    return masters.size;
  }

 private:
  std::span<std::int64_t> corners_of(const Element& element) const {
    return std::span(file_.corners).subspan(element.first_corner, element.corner_count);
  }
  const Point& position_of(std::int64_t tag) const {
    return std::ranges::lower_bound(file_.nodes, tag, {}, &ElementFile::Node::tag)->position;
  }
  /// Of those of its corners that this rank has.
  Point first_position_of(const Element& cell) const {
    for (const std::int64_t tag : corners_of(cell))
      if (std::ranges::binary_search(file_.nodes, tag, {}, &ElementFile::Node::tag))
        return position_of(tag);
    return {};
  }
  std::vector<Tags> faces_of(const Element& cell) const {
    std::vector<Tags> faces;
    for (const std::vector<int>& face : face_corners(cell.type, cell.corner_count)) {
      Tags& tags = faces.emplace_back();
      for (const int corner : face) tags.push_back(corners_of(cell)[corner]);
    }
    return faces;
  }

  static FaceKey key_of(std::span<const std::int64_t> tags) {
    FaceKey key;
    key.fill(INT64_MAX);
    std::ranges::copy(tags, key.begin());
    std::ranges::sort(key);
    return key;
  }
  /// For each key, whether no other on any rank is the same.
  static std::vector<char> are_single(std::vector<FaceKey> keys) {
    const Homes<FaceKey> homes(keys, std::identity());
    return ask(std::move(keys), homes, [](const std::vector<FaceKey>& asked) {
      std::vector<FaceKey> sorted = asked;
      std::ranges::sort(sorted);
      std::vector<char> single(asked.size());
      for (std::size_t i = 0; i < asked.size(); ++i)
        single[i] = static_cast<char>(std::ranges::equal_range(sorted, asked[i]).size() == 1);
      return single;
    });
  }

  double reach_of(const Element& cell) const {
    double shortest = HUGE_VAL, size = 0;
    for (const std::int64_t tag : corners_of(cell)) size = std::max(size, norm(position_of(tag)));
    for (const auto& [from, to] : gmsh_edges(cell.type))
      if (const double length =
              norm(position_of(corners_of(cell)[to]) - position_of(corners_of(cell)[from]));
          length > rounding_share * size)
        shortest = std::min(shortest, length);
    return std::isinf(shortest) ? 0 : std::max(joining_share * shortest, rounding_share * size);
  }

  /// The corners of the faces that have one cell, on rank 0, each once and with its least reach.
  std::vector<Candidate> candidates_of(const std::vector<Element>& cells) const {
    std::vector<FaceKey> keys;
    for (const Element& cell : cells)
      for (const Tags& face : faces_of(cell)) keys.push_back(key_of(face));
    const std::vector<char> single = are_single(std::move(keys));
    std::vector<Candidate> found;
    const auto thin_out = [&] {
      std::ranges::sort(found, {}, [](const Candidate& c) { return std::pair(c.tag, c.reach); });
      found.erase(std::ranges::unique(found, {}, &Candidate::tag).begin(), found.end());
    };
    for (std::size_t i = 0; const Element& cell : cells)
      for (const Tags& face : faces_of(cell)) {
        if (single[i++] == 0) continue;
        const double reach = reach_of(cell);
        for (const std::int64_t tag : face) found.push_back({tag, position_of(tag), reach});
      }
    thin_out();
    found = gather_on_root(std::move(found));
    thin_out();
    return found;
  }

  /// For each node that meets one with a lesser tag, the least.
  std::vector<Directory<std::int64_t, std::int64_t>::Entry> find_masters(
      const std::vector<Candidate>& nodes) const {
    std::vector<Bounds> places(nodes.size());
    std::ranges::transform(nodes, places.begin(),
                           [](const Candidate& node) { return Bounds::of(node.position); });
    const BoundsTree tree(places);
    const auto are_kept_apart = [&](std::int64_t a, std::int64_t b) {
      return std::ranges::any_of(file_.whole_zones, [&](const auto& zone) {
        return std::min(a, b) >= zone[0] && std::max(a, b) < zone[1];
      });
    };
    DisjointSets sets(nodes.size());
    std::vector<Directory<std::int64_t, std::int64_t>::Entry> masters;
    for (int i = 0; i < std::ssize(nodes); ++i) {
      // All those about a pole are found by the first of them.
      if (const int master = sets.smallest(i);
          nodes[master].position == nodes[i].position && master != i)
        continue;
      for (const int j : tree.meeting(places[i].grown(nodes[i].reach)))
        if (norm(nodes[j].position - nodes[i].position) <=
                std::min(nodes[i].reach, nodes[j].reach) &&
            !are_kept_apart(nodes[i].tag, nodes[j].tag))
          sets.unite(i, j);
    }
    for (int i = 0; i < std::ssize(nodes); ++i)
      if (sets.smallest(i) != i) masters.push_back({nodes[i].tag, nodes[sets.smallest(i)].tag});
    return masters;
  }

  /// The corners of the prism, pyramid or tetrahedron with those faces. Empty if they make none.
  static Tags solid_of(const std::vector<Tags>& triangles, const std::vector<Tags>& quadrilaterals,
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

  /// False if it is no element of its dimension any more.
  bool simplify(Element& element) const {
    const std::span<std::int64_t> own = corners_of(element);
    const Tags all = distinct(Tags(own.begin(), own.end()));
    if (all.size() == own.size()) return true;
    Tags corners = without_repeats({own.begin(), own.end()});
    if (element.type == CellType::hexahedron) {
      std::array<std::vector<Tags>, 5> by_size;
      for (const Tags& face : faces_of(element))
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

  void drop_joined(std::vector<Element>& faces) const {
    std::vector<FaceKey> keys(faces.size());
    std::ranges::transform(faces, keys.begin(),
                           [&](const Element& face) { return key_of(corners_of(face)); });
    const std::vector<char> single = are_single(std::move(keys));
    std::vector<Element> kept;
    for (std::size_t i = 0; i < faces.size(); ++i)
      if (single[i] != 0 || faces[i].precedence != side_of_block) kept.push_back(faces[i]);
    faces = std::move(kept);
  }

  ElementFile& file_;
  const std::string& origin_;
};

}  // namespace

std::int64_t join_blocks(ElementFile& file, std::vector<ElementFile::Element>& cells,
                         std::vector<ElementFile::Element>& faces, const std::string& origin) {
  return Joiner(file, origin).join(cells, faces);
}

}  // namespace rankine
