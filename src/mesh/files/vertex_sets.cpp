#include "mesh/files/vertex_sets.hpp"

#include <fmt/format.h>

#include <set>

#include "mesh/topology/face_table.hpp"
#include "parallel/mail.hpp"

namespace rankine {
namespace {

using KeyedFace = FaceOfCell<std::int64_t>;

/// A set that holds all corners of a cell's face, or word that the file lists the face.
struct Claim {
  static constexpr int named = -2, listed = -1;

  std::array<std::int64_t, 4> key;
  int set;
};

/// All that is known of one face.
struct Dispute {
  std::vector<std::int64_t> vertices;
  std::vector<int> sets;
  bool is_named = false, is_listed = false, is_inner = false;
};

std::vector<Claim> claims_of(const std::vector<VertexSet>& sets, const MeshData& mesh) {
  std::vector<std::vector<int>> sets_at(mesh.vertices.size());
  for (int set = 0; set < std::ssize(sets); ++set)
    for (std::size_t vertex = 0; vertex < sets_at.size(); ++vertex)
      if (sets[set].holds[vertex]) sets_at[vertex].push_back(set);
  std::vector<Claim> claims;
  for_each_face(mesh, [&](const CellFace& face) {
    for (const int set : sets_at[face.corners[0]]) {
      std::vector<std::int64_t> keys;
      for (const int vertex : face.vertices())
        if (sets[set].holds[vertex]) keys.push_back(mesh.vertex_keys[vertex]);
      if (keys.size() == face.vertices().size()) claims.push_back({KeyedFace::on(keys).key(), set});
    }
  });
  for (const auto& [vertices, side, precedence] : mesh.side_faces)
    claims.push_back({KeyedFace::on(vertices).key(),
                      precedence == MeshData::stand_in ? Claim::listed : Claim::named});
  return claims;
}

/// Faces inside the mesh count only for a plate: a set with no others, whose faces the file lists.
std::vector<Dispute> disputes_of(std::vector<Claim> claims) {
  std::ranges::sort(claims, {}, [](const Claim& claim) { return std::pair(claim.key, claim.set); });
  std::vector<Dispute> faces;
  for (std::size_t i = 0; i < claims.size(); ++i) {
    const auto& [key, set] = claims[i];
    if (i == 0 || key != claims[i - 1].key)
      faces.push_back({{std::ranges::lower_bound(key, 0), key.end()}, {}});
    Dispute& face = faces.back();
    if (set < 0)
      (set == Claim::named ? face.is_named : face.is_listed) = true;
    else if (!face.sets.empty() && face.sets.back() == set)
      face.is_inner = true;
    else
      face.sets.push_back(set);
  }
  std::set<int> on_boundary;
  for (const Dispute& face : faces)
    if (!face.is_inner) on_boundary.insert(face.sets.begin(), face.sets.end());
  for (Dispute& face : faces)
    std::erase_if(face.sets, [&](int set) {
      return face.is_named || (face.is_inner && (!face.is_listed || on_boundary.contains(set)));
    });
  std::erase_if(faces, [](const Dispute& face) { return face.sets.empty(); });
  return faces;
}

}  // namespace

void add_faces_of(const std::vector<VertexSet>& sets, MeshData& mesh) {
  const std::vector<Dispute> faces = disputes_of(gather_on_root(claims_of(sets, mesh)));
  std::set<std::pair<int, std::int64_t>> explained;
  for (const Dispute& face : faces)
    for (const std::int64_t vertex : face.vertices)
      if (face.sets.size() == 1) explained.emplace(face.sets[0], vertex);
  std::map<std::pair<int, int>, std::int64_t> draws;
  for (const Dispute& face : faces) {
    const auto need = [&](int set) {
      return std::ranges::count_if(face.vertices, [&](std::int64_t vertex) {
        return !explained.contains({set, vertex});
      });
    };
    const int best = std::ranges::min(
        face.sets, {}, [&](int set) { return std::pair(-need(set), sets[set].size); });
    mesh.side_faces.push_back({face.vertices, sets[best].side});
    for (const int set : face.sets)
      if (sets[set].side != sets[best].side && need(set) == need(best))
        ++draws[{sets[best].side, sets[set].side}];
  }
  for (const auto& [sides, count] : draws)
    mesh.warnings.push_back(
        fmt::format("{}: by their vertices, {} faces could be of \"{}\" or of \"{}\". The first is "
                    "taken. To be "
                    "sure, export conditions on faces",
                    mesh.origin, count, mesh.sides[sides.first], mesh.sides[sides.second]));
}

}  // namespace rankine
