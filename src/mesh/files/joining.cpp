#include "mesh/files/joining.hpp"

#include "mesh/files/collapsing.hpp"
#include "mesh/geometry/bounds.hpp"
#include "mesh/topology/disjoint_sets.hpp"
#include "parallel/directory.hpp"

namespace rankine {
namespace {

using Tags = ElementFile::Tags;

/// Nodes coincide within this share of the shortest edge of their cells. So the thinnest cell keeps
/// its corners, and coordinates may have been rounded.
constexpr double joining_share = 0.01;
/// An edge that is shorter than this share of its ends' coordinates has collapsed.
constexpr double rounding_share = 1e-14;

class BlockJoiner {
  using Element = ElementFile::Element;
  using FaceKey = std::array<std::int64_t, 4>;
  struct Candidate {
    std::int64_t tag;
    Point position;
    double reach;
  };

 public:
  explicit BlockJoiner(ElementFile& file) : file_(file) {}

  std::int64_t join(std::vector<Element>& cells, std::vector<Element>& faces) {
    const Directory<std::int64_t, std::int64_t> masters(find_masters(candidates_of(cells)));
    Tags tags;
    for (const ElementFile::Node& node : file_.nodes) tags.push_back(node.tag);
    const auto found = masters.find(tags);
    for (const auto* elements : {&cells, &faces})
      for (const Element& element : *elements)
        for (std::int64_t& tag : file_.corners_of(element))
          tag = found[std::ranges::lower_bound(tags, tag) - tags.begin()].value_or(tag);

    for (ElementFile::NodeSet& set : file_.node_sets) {
      const auto own = masters.find(set.tags);
      for (std::size_t i = 0; i < own.size(); ++i) set.tags[i] = own[i].value_or(set.tags[i]);
      set.tags = distinct(std::move(set.tags));
    }

    std::erase_if(faces, [&](Element& face) { return !simplify(file_, face); });
    drop_joined(faces);
    return masters.size;
  }

 private:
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
    for (const std::int64_t tag : file_.corners_of(cell))
      size = std::max(size, norm(file_.position_of(tag)));
    for (const auto& [from, to] : gmsh_edges(cell.type))
      if (const double length = norm(file_.position_of(file_.corners_of(cell)[to]) -
                                     file_.position_of(file_.corners_of(cell)[from]));
          length > rounding_share * size)
        shortest = std::min(shortest, length);
    return std::isinf(shortest) ? 0 : std::max(joining_share * shortest, rounding_share * size);
  }

  /// The corners of the faces that have one cell, on rank 0, each once and with its least reach.
  std::vector<Candidate> candidates_of(const std::vector<Element>& cells) const {
    std::vector<FaceKey> keys;
    for (const Element& cell : cells)
      for (const Tags& face : file_.faces_of(cell)) keys.push_back(key_of(face));
    const std::vector<char> single = are_single(std::move(keys));
    std::vector<Candidate> found;
    const auto thin_out = [&] {
      std::ranges::sort(found, {}, [](const Candidate& c) { return std::pair(c.tag, c.reach); });
      found.erase(std::ranges::unique(found, {}, &Candidate::tag).begin(), found.end());
    };
    for (std::size_t i = 0; const Element& cell : cells)
      for (const Tags& face : file_.faces_of(cell)) {
        if (single[i++] == 0) continue;
        const double reach = reach_of(cell);
        for (const std::int64_t tag : face) found.push_back({tag, file_.position_of(tag), reach});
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

  void drop_joined(std::vector<Element>& faces) const {
    std::vector<FaceKey> keys(faces.size());
    std::ranges::transform(faces, keys.begin(),
                           [&](const Element& face) { return key_of(file_.corners_of(face)); });
    const std::vector<char> single = are_single(std::move(keys));
    std::vector<Element> kept;
    for (std::size_t i = 0; i < faces.size(); ++i)
      if (single[i] != 0 || faces[i].precedence != side_of_block) kept.push_back(faces[i]);
    faces = std::move(kept);
  }

  ElementFile& file_;
};

}  // namespace

std::int64_t join_blocks(ElementFile& file, std::vector<ElementFile::Element>& cells,
                         std::vector<ElementFile::Element>& faces) {
  return BlockJoiner(file).join(cells, faces);
}

}  // namespace rankine
