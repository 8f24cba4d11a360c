#include "mesh/periodic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <optional>

#include "mesh/disjoint_sets.hpp"
#include "mesh/orientation.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

struct Bounds {
  Point lower{infinity, infinity, infinity};
  Point upper{-infinity, -infinity, -infinity};

  void include(const Point& point) {
    for (int axis = 0; axis < 3; ++axis) {
      lower[axis] = std::min(lower[axis], point[axis]);
      upper[axis] = std::max(upper[axis], point[axis]);
    }
  }
  Point centre() const { return 0.5 * (lower + upper); }
};

/// Replaces measured translations by a few exact ones. These lie on a grid so coarse that adding
/// them to a point of that grid does not round.
class Periods {
 public:
  Periods(const Bounds& bounds, double tolerance) : tolerance_(tolerance) {
    for (int axis = 0; axis < 3; ++axis) {
      const double reach = std::max(-bounds.lower[axis], bounds.upper[axis]);
      spacing_[axis] = 4 * (std::nextafter(reach, infinity) - reach);
    }
  }

  /// Call with the shortest first, so that the diagonals become sums of them.
  Point exact(Point measured) {
    for (const Point& period : known_)
      if (norm(period - measured) <= tolerance_) return period;
    for (int axis = 0; axis < 3; ++axis) {
      if (std::abs(measured[axis]) <= tolerance_) measured[axis] = 0;
      moves_[axis] |= measured[axis] != 0;
    }
    const Point period = on_grid(measured);
    const std::size_t combined = ++independent_ <= 3 ? known_.size() : 1;
    for (std::size_t i = 0; i < combined; ++i)
      for (const double times : {1, -1, 2, -2}) known_.push_back(known_[i] + times * period);
    return period;
  }

  Point on_grid(Point point) const {
    for (int axis = 0; axis < 3; ++axis)
      if (moves_[axis]) point[axis] -= std::remainder(point[axis], spacing_[axis]);
    return point;
  }

 private:
  double tolerance_;
  Point spacing_{};
  std::array<bool, 3> moves_{};
  int independent_ = 0;
  std::vector<Point> known_{Point{}};
};

/// Finds vertices of a set by position.
class VertexFinder {
 public:
  VertexFinder(const MeshData& mesh, const std::vector<int>& vertices, double tolerance)
      : mesh_(mesh), tolerance_(tolerance) {
    for (const int vertex : vertices)
      sorted_.emplace_back(skew_coordinate(mesh.vertices[vertex]), vertex);
    std::ranges::sort(sorted_);
  }

  /// -1 if there is none.
  int at(const Point& position) const {
    const double height = skew_coordinate(position);
    for (auto next = std::ranges::lower_bound(sorted_, std::pair{height - tolerance_, -1});
         next != sorted_.end() && next->first <= height + tolerance_; ++next)
      if (norm(mesh_.vertices[next->second] - position) <= tolerance_) return next->second;
    return -1;
  }

 private:
  const MeshData& mesh_;
  double tolerance_;
  std::vector<std::pair<double, int>> sorted_;
};

class Joiner {
 public:
  Joiner(MeshData& mesh, const FaceTable& table, Topology& topology)
      : mesh_(mesh), table_(table), topology_(topology), joined_(mesh.vertices.size()) {
    double shortest = infinity;
    for (const CellFace& face : table.all()) {
      if (!is_open(face)) continue;
      boundary_.push_back(face);
      const std::vector<Point> corners = mesh.shape(face.cell).corners;
      for (std::size_t i = 0; i < corners.size(); ++i) {
        bounds_.include(corners[i]);
        for (std::size_t j = 0; j < i; ++j)
          shortest = std::min(shortest, norm(corners[i] - corners[j]));
      }
    }
    // Wide enough for coordinates written with few digits, yet far below any edge.
    tolerance_ =
        std::clamp(1e-6 * norm(bounds_.upper - bounds_.lower), 1e-3 * shortest, 0.1 * shortest);
  }

  void join_listed_vertices() {
    const std::map<int, std::vector<int>> copies = listed_copies();
    const auto is_listed = [&](const CellFace& face) {
      return std::ranges::all_of(face.vertices(), [&](int v) { return copies.contains(v); });
    };
    for (const CellFace& face : boundary_)
      if (is_open(face) && is_listed(face)) join_to_copy(face, copies);

    // A pair that no join has used shows a mismatch. Blame a listed face, not the wall beside it.
    std::map<int, CellFace> open_face_at;
    for (const CellFace& face : boundary_)
      for (const int vertex : face.vertices())
        if (is_open(face) && (is_listed(face) || !open_face_at.contains(vertex)))
          open_face_at[vertex] = face;
    for (const auto& [a, b] : mesh_.periodic_vertices)
      if (joined_.smallest(a) != joined_.smallest(b) && open_face_at.contains(a) &&
          open_face_at.contains(b))
        refuse(side_of(open_face_at[a]), side_of(open_face_at[b]), open_face_at[a]);
  }

  void join_sides(const std::array<std::string, 2>& names) {
    const int first = side_named(names[0]), second = side_named(names[1]);
    const auto is_left_open = [&](const CellFace& face) {
      return is_open(face) && (side_of(face) == first || side_of(face) == second);
    };
    if (std::ranges::none_of(boundary_, is_left_open)) return;
    if (first == second)
      throw InputError(
          fmt::format("{}: the side \"{}\" cannot be its own periodic partner. Give each of the "
                      "two ends its own name.",
                      mesh_.origin, names[0]));
    join_side_to(first, second);
    join_side_to(second, first);
  }

  /// Sets the shifts, and moves joined vertices onto exact translates of the smallest among them.
  void finish() {
    Periods periods(bounds_, tolerance_);
    std::ranges::stable_sort(joins_, {}, [](const Join& join) { return norm(join.translation); });
    std::map<int, std::vector<std::pair<int, Point>>> steps;
    for (const auto& [face, image, partner, measured] : joins_) {
      const Point forth = periods.exact(measured), back = Point{} - forth;
      across(face).shift = back;
      across(partner).shift = forth;
      for (std::size_t i = 0; i < face.vertices().size(); ++i) {
        steps[face.corners[i]].emplace_back(image.corners[i], forth);
        steps[image.corners[i]].emplace_back(face.corners[i], back);
      }
    }
    std::vector<bool> placed(mesh_.vertices.size());
    for (int root = 0; root < std::ssize(mesh_.vertices); ++root) {
      topology_.joined_vertex.push_back(joined_.smallest(root));
      if (placed[root] || !steps.contains(root)) continue;
      std::vector<std::pair<int, Point>> pending{{root, periods.on_grid(mesh_.vertices[root])}};
      while (!pending.empty()) {
        const auto [vertex, position] = pending.back();
        pending.pop_back();
        if (placed[vertex]) continue;
        placed[vertex] = true;
        mesh_.vertices[vertex] = position;
        for (const auto& [next, step] : steps[vertex]) pending.emplace_back(next, position + step);
      }
    }
  }

 private:
  struct Join {
    CellFace face;
    CellFace image;  ///< `face` with each vertex replaced by its translate
    CellFace partner;
    Point translation;
  };

  Across& across(const CellFace& face) const { return topology_.across(face.cell, face.face); }
  bool is_open(const CellFace& face) const { return across(face).cell < 0; }
  int side_of(const CellFace& face) const { return across(face).side; }

  /// For each vertex of `periodic_vertices`, all that they identify it with, and itself.
  std::map<int, std::vector<int>> listed_copies() const {
    constexpr std::size_t most_copies = 64;  // the corner of a periodic cube has 8
    DisjointSets sets(mesh_.vertices.size());
    std::map<int, std::vector<int>> copies;
    for (const auto& [a, b] : mesh_.periodic_vertices) {
      sets.unite(a, b);
      copies[a] = copies[b] = {};
    }
    for (auto& [vertex, list] : copies) {
      std::vector<int>& shared = copies[sets.smallest(vertex)];
      shared.push_back(vertex);
      if (shared.size() > most_copies)
        throw InputError(fmt::format(
            "{}: the vertex at {} has more than {} periodic copies. Make only opposite sides of "
            "the boundary periodic.",
            mesh_.origin, to_text(mesh_.vertices[vertex], mesh_.dimension), most_copies));
    }
    for (auto& [vertex, list] : copies) list = copies[sets.smallest(vertex)];
    return copies;
  }

  /// Vertex sets alone cannot tell faces apart where the mesh is one or two cells wide, so this
  /// looks for one translation that takes every vertex to a copy.
  void join_to_copy(const CellFace& face, const std::map<int, std::vector<int>>& copies) {
    const int first = face.corners[0];
    std::optional<CellFace> stray;
    for (const int copy : copies.at(first)) {
      if (copy == first) continue;
      const Point translation = mesh_.vertices[copy] - mesh_.vertices[first];
      const auto image = image_of(face, [&](int vertex) {
        return VertexFinder(mesh_, copies.at(vertex), tolerance_)
            .at(mesh_.vertices[vertex] + translation);
      });
      if (!image) continue;
      if (const auto partner = partner_at(*image); partner && is_open(*partner))
        return join({face, *image, *partner, translation});
      if (table_.find(image->vertices()).empty()) stray = image;
    }
    if (stray) refuse(side_of(face), side_around(*stray), face);
  }

  void join_side_to(int side, int other) {
    Bounds here, there;
    std::vector<int> targets;
    for (const CellFace& face : boundary_) {
      for (const int vertex : face.vertices()) {
        if (side_of(face) == side) here.include(mesh_.vertices[vertex]);
        if (side_of(face) != other) continue;
        there.include(mesh_.vertices[vertex]);
        targets.push_back(vertex);
      }
    }
    const Point translation = there.centre() - here.centre();
    const VertexFinder finder(mesh_, targets, tolerance_);
    for (const CellFace& face : boundary_) {
      if (side_of(face) != side || !is_open(face)) continue;
      const auto image =
          image_of(face, [&](int v) { return finder.at(mesh_.vertices[v] + translation); });
      const auto partner = image ? partner_at(*image) : std::nullopt;
      if (!partner || !is_open(*partner) || side_of(*partner) != other) refuse(side, other, face);
      join({face, *image, *partner, translation});
    }
  }

  template <class Translate>
  static std::optional<CellFace> image_of(const CellFace& face, Translate translate) {
    CellFace image = face;
    std::ranges::transform(face.vertices(), image.corners.begin(), translate);
    if (image.vertices().size() != face.vertices().size()) return std::nullopt;
    return image;
  }

  std::optional<CellFace> partner_at(const CellFace& image) const {
    const auto found = table_.find(image.vertices());
    if (found.size() != 1 || !face_each_other(image, found[0])) return std::nullopt;
    return found[0];
  }

  void join(const Join& join) {
    across(join.face) = {join.partner.cell, join.partner.face, side_of(join.face)};
    across(join.partner) = {join.face.cell, join.face.face, side_of(join.partner)};
    for (std::size_t i = 0; i < join.face.vertices().size(); ++i)
      joined_.unite(join.face.corners[i], join.image.corners[i]);
    joins_.push_back(join);
  }

  int side_named(const std::string& name) const {
    const auto found = std::ranges::find(mesh_.sides, name);
    if (found != mesh_.sides.end()) return static_cast<int>(found - mesh_.sides.begin());
    std::string sides;
    for (const std::string& side : mesh_.sides)
      sides += fmt::format("{}\"{}\"", sides.empty() ? "" : ", ", side);
    const std::string cure =
        mesh_.sides.empty()
            ? "The mesh names no sides: add a Physical Curve or Physical Surface for each."
            : fmt::format("Use one of its sides: {}.", sides);
    throw InputError(
        fmt::format("{}: there is no side \"{}\" to make periodic. {}", mesh_.origin, name, cure));
  }

  /// The side of the boundary face that shares most vertices with `image`.
  int side_around(const CellFace& image) const {
    return side_of(std::ranges::max(boundary_, {}, [&](const CellFace& face) {
      return std::ranges::count_if(
          face.vertices(), [&](int vertex) { return std::ranges::count(image.corners, vertex); });
    }));
  }

  [[noreturn]] void refuse(int side, int other, const CellFace& face) const {
    const auto name = [&](int i) { return i < 0 ? "(unnamed)" : '"' + mesh_.sides[i] + '"'; };
    throw InputError(fmt::format(
        "{}: the periodic sides {} and {} do not match: the face at {} has no partner. One side "
        "must be a translation of the other, face for face; a rotation is not supported. Use "
        "Periodic Curve or Periodic Surface in Gmsh, or mesh.periodic for a built-in mesh.",
        mesh_.origin, name(side), name(other), place_of(face, mesh_)));
  }

  MeshData& mesh_;
  const FaceTable& table_;
  Topology& topology_;
  std::vector<CellFace> boundary_;  ///< before any periodic join
  Bounds bounds_;
  double tolerance_;
  DisjointSets joined_;
  std::vector<Join> joins_;
};

}  // namespace

void join_periodic_faces(MeshData& mesh, const FaceTable& table,
                         const std::vector<std::array<std::string, 2>>& periodic_sides,
                         Topology& topology) {
  Joiner joiner(mesh, table, topology);
  joiner.join_listed_vertices();
  for (const auto& names : periodic_sides) joiner.join_sides(names);
  joiner.finish();
}

}  // namespace rankine
