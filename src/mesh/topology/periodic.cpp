#include "mesh/topology/periodic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "mesh/topology/disjoint_sets.hpp"
#include "mesh/topology/periods.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

class Joiner {
 public:
  Joiner(MeshData& mesh, const FaceTable<int>& table, const std::vector<bool>& is_bounding,
         Topology& topology)
      : mesh_(mesh),
        table_(table),
        is_bounding_(is_bounding),
        topology_(topology),
        joined_(mesh.vertices.size()) {
    double shortest = HUGE_VAL;
    for (const CellFace& face : table.all()) {
      if (!is_open(face)) continue;
      (side_of(face) >= 0 && is_bounding[side_of(face)] ? bounding_ : boundary_).push_back(face);
      const std::vector<Point> corners = mesh.shape(face.cell).corners;
      for (std::size_t i = 0; i < corners.size(); ++i) {
        bounds_.add(Bounds::of(corners[i]));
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
      return std::ranges::all_of(face.vertices(),
                                 [&](int v) { return copies.contains(v) || is_on_axis(v); });
    };
    for (const CellFace& face : boundary_)
      if (is_open(face) && is_listed(face)) join_to_copy(face, copies);

    // A pair that no join has used shows a mismatch. Blame a listed face, not the wall beside it.
    std::map<int, CellFace> open_face_at;
    for (const CellFace& face : boundary_)
      for (const int vertex : face.vertices())
        if (is_open(face) && (is_listed(face) || !open_face_at.contains(vertex)))
          open_face_at[vertex] = face;
    for (const CellFace& face : bounding_)
      if (is_listed(face))
        for (const int vertex : face.vertices()) open_face_at.erase(vertex);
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
    const Motion motion = motion_between(first, second);
    join_side_to(first, second, motion);
    join_side_to(second, first, motion.reversed());
  }

  /// Sets the shifts, and moves joined vertices onto exact images of the smallest among them.
  void finish() {
    Periods periods(bounds_, tolerance_);
    std::ranges::stable_sort(joins_, {}, [](const Join& join) { return norm(join.motion.shift); });
    std::map<int, std::vector<std::pair<int, Motion>>> steps;
    for (const auto& [face, image, partner, measured] : joins_) {
      const Motion forth{periods.exact(measured.shift), measured.turns}, back = forth.reversed();
      across(face).shift = back.shift;
      across(face).turns = back.turns;
      across(partner).shift = forth.shift;
      across(partner).turns = forth.turns;
      for (std::size_t i = 0; i < face.vertices().size(); ++i) {
        steps[face.corners[i]].emplace_back(image.corners[i], forth);
        steps[image.corners[i]].emplace_back(face.corners[i], back);
      }
    }
    check_motions();
    if (mesh_.rotation) topology_.vertex_turns.resize(mesh_.vertices.size());
    std::vector<bool> placed(mesh_.vertices.size());
    for (int root = 0; root < std::ssize(mesh_.vertices); ++root) {
      topology_.joined_vertex.push_back(joined_.smallest(root));
      if (placed[root] || !steps.contains(root)) continue;
      const Point start = periods.on_grid(mesh_.vertices[root]);
      std::vector<std::pair<int, Motion>> pending{{root, {}}};
      while (!pending.empty()) {
        const auto [vertex, motion] = pending.back();
        pending.pop_back();
        if (placed[vertex]) continue;
        placed[vertex] = true;
        if (mesh_.rotation) topology_.vertex_turns[vertex] = motion.turns;
        mesh_.vertices[vertex] = moved(start, motion);
        for (const auto& [next, step] : steps[vertex])
          pending.emplace_back(next, Motion{motion.shift + step.shift, motion.turns + step.turns});
      }
    }
  }

 private:
  /// Turns of the mesh's rotation, and a translation.
  struct Motion {
    Point shift{};
    int turns = 0;

    Motion reversed() const { return {Point{} - shift, -turns}; }
  };
  struct Join {
    CellFace face;
    CellFace image;  ///< `face` with each vertex replaced by its image
    CellFace partner;
    Motion motion;
  };

  Point moved(const Point& x, const Motion& motion) const {
    return (mesh_.rotation ? mesh_.rotation->position(x, motion.turns) : x) + motion.shift;
  }
  bool is_on_axis(int vertex) const {
    const Point& x = mesh_.vertices[vertex];
    return mesh_.rotation &&
           norm(cross(x - mesh_.rotation->centre, mesh_.rotation->axis)) <= tolerance_;
  }

  /// Drops a rotation that joins nothing. With one, images must not depend on the order of motions.
  void check_motions() {
    if (std::ranges::none_of(joins_, [](const Join& join) { return join.motion.turns != 0; }))
      mesh_.rotation.reset();
    if (!mesh_.rotation) return;
    const Point& axis = mesh_.rotation->axis;
    if (mesh_.dimension == 2 && std::abs(axis[2]) < 1 - 1e-9)
      throw InputError(mesh_.origin + ": the periodic sides of a 2D mesh can only turn about z.");
    for (const Join& join : joins_)
      if (norm(cross(join.motion.shift, axis)) > tolerance_)
        throw InputError(fmt::format(
            "{}: the face at {} is periodic by a translation across the axis of a periodic "
            "rotation. Only translations along that axis go with it.",
            mesh_.origin, place_of(join.face, mesh_)));
  }

  FarAcross& across(const CellFace& face) const { return topology_.across(face.cell, face.face); }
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
  /// looks for one motion that takes every vertex to a copy.
  void join_to_copy(const CellFace& face, const std::map<int, std::vector<int>>& copies) {
    const auto copies_of = [&](int v) {
      return copies.contains(v) ? copies.at(v) : std::vector{v};
    };
    std::vector<Motion> motions;
    if (mesh_.rotation) motions = {{.turns = 1}, {.turns = -1}};
    const int first = face.corners[0];
    for (const int copy : copies_of(first))
      if (copy != first) motions.push_back({mesh_.vertices[copy] - mesh_.vertices[first]});
    std::optional<CellFace> stray;
    for (const Motion& motion : motions) {
      const auto images = images_of(face, [&](int vertex) {
        return VertexFinder(mesh_, copies_of(vertex), tolerance_)
            .at(moved(mesh_.vertices[vertex], motion));
      });
      for (const CellFace& image : images)
        if (const auto partner = partner_at(image); partner && is_open(*partner)) {
          check_not_bounding(face, *partner);
          return join({face, image, *partner, motion});
        }
      const auto is_stray = [&](const CellFace& f) { return table_.find(f.vertices()).empty(); };
      if (!images.empty() && std::ranges::all_of(images, is_stray)) stray = images[0];
    }
    if (stray) refuse(side_of(face), side_around(*stray), face);
  }

  void check_not_bounding(const CellFace& face, const CellFace& partner) const {
    if (side_of(partner) < 0 || !is_bounding_[side_of(partner)]) return;
    throw InputError(fmt::format(
        "{}: the side \"{}\" is periodic with {}. Give both a boundary condition, or neither.",
        mesh_.origin, mesh_.sides[side_of(partner)], name_of(side_of(face))));
  }

  /// A side's vertices, and means over them and over its faces.
  struct Outline {
    std::vector<int> vertices;
    Bounds bounds;
    Point centre{}, normal{};
  };
  Outline outline(int side) const {
    Outline result;
    for (const CellFace& face : boundary_) {
      if (side_of(face) != side) continue;
      result.normal += mesh_.shape(face.cell).face_quadrature(face.face, 1)[0].area;
      for (const int vertex : face.vertices()) {
        result.vertices.push_back(vertex);
        result.bounds.add(Bounds::of(mesh_.vertices[vertex]));
        result.centre += mesh_.vertices[vertex];
      }
    }
    result.centre = result.centre / static_cast<double>(result.vertices.size());
    return result;
  }

  /// A translation, unless only a rotation fits. That turns the one side's normal against the
  /// other's, about their common perpendicular or about a coordinate axis.
  Motion motion_between(int side, int other) {
    const Outline here = outline(side), there = outline(other);
    const VertexFinder finder(mesh_, there.vertices, tolerance_);
    const auto fits = [&](const Motion& motion) {
      return std::ranges::all_of(here.vertices, [&](int v) {
        return !finder.at(moved(mesh_.vertices[v], motion)).empty();
      });
    };
    const Motion translation{there.bounds.centre() - here.bounds.centre()};
    const Point a = here.normal, b = Point{} - there.normal;
    if (here.vertices.empty() || (fits(translation) && dot(a, b) > 0)) return translation;
    if (mesh_.rotation) {
      for (const int turns : {1, -1})
        if (fits({.turns = turns})) return {.turns = turns};
      return translation;
    }
    for (Point axis : {Point{0, 0, 1}, Point{1, 0, 0}, Point{0, 1, 0}, cross(a, b)}) {
      axis = axis / norm(axis);
      const double angle =
          std::atan2(dot(axis, cross(a, b)), dot(a, b) - dot(a, axis) * dot(b, axis));
      if (!(std::abs(angle) > 1e-4)) continue;
      mesh_.rotation = Rotation::taking(here.centre, there.centre, axis, angle);
      if (fits({.turns = 1})) return {.turns = 1};
    }
    mesh_.rotation.reset();
    return translation;
  }

  void join_side_to(int side, int other, const Motion& motion) {
    const VertexFinder finder(mesh_, outline(other).vertices, tolerance_);
    for (const CellFace& face : boundary_) {
      if (side_of(face) != side || !is_open(face)) continue;
      for (const CellFace& image :
           images_of(face, [&](int v) { return finder.at(moved(mesh_.vertices[v], motion)); }))
        if (const auto partner = partner_at(image);
            partner && is_open(*partner) && side_of(*partner) == other) {
          join({face, image, *partner, motion});
          break;
        }
      if (is_open(face)) refuse(side, other, face);
    }
  }

  /// The face with each choice among the candidates for its vertices.
  template <class Candidates>
  static std::vector<CellFace> images_of(const CellFace& face, Candidates candidates) {
    std::vector<CellFace> images{face};
    for (std::size_t i = 0; i < face.vertices().size(); ++i) {
      const std::vector<CellFace> begun = std::exchange(images, {});
      for (const int vertex : candidates(face.corners[i]))
        for (const CellFace& image : begun) images.emplace_back(image).corners[i] = vertex;
    }
    return images;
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

  std::string name_of(int side) const {
    return side < 0 ? "(unnamed)" : '"' + mesh_.sides[side] + '"';
  }

  [[noreturn]] void refuse(int side, int other, const CellFace& face) const {
    throw InputError(fmt::format(
        "{}: the periodic sides {} and {} do not match: the face at {} has no partner. One side "
        "must be a translation or a rotation of the other, face for face. Use "
        "Periodic Curve or Periodic Surface in Gmsh, or mesh.periodic for a built-in mesh.",
        mesh_.origin, name_of(side), name_of(other), place_of(face, mesh_)));
  }

  MeshData& mesh_;
  const FaceTable<int>& table_;
  const std::vector<bool>& is_bounding_;
  Topology& topology_;
  std::vector<CellFace> boundary_;  ///< before any periodic join
  std::vector<CellFace> bounding_;  ///< the other open faces, which have a condition
  Bounds bounds_;
  double tolerance_;
  DisjointSets joined_;
  std::vector<Join> joins_;
};

}  // namespace

void join_periodic_faces(MeshData& mesh,
                         const std::vector<std::array<std::string, 2>>& periodic_sides,
                         const std::vector<bool>& is_bounding, Topology& topology) {
  std::vector<CellFace> faces;
  for_each_face(mesh, [&](const CellFace& face) { faces.push_back(face); });
  const FaceTable<int> table(std::move(faces));
  Joiner joiner(mesh, table, is_bounding, topology);
  joiner.join_listed_vertices();
  for (const auto& names : periodic_sides) joiner.join_sides(names);
  joiner.finish();
}

}  // namespace rankine
