#include "mesh/topology/skin.hpp"
#include "mesh/topology/periodic.hpp"
#include "parallel/directory.hpp"

namespace rankine {

namespace {

struct SkinCell {
  std::int64_t key;
  CellType type;
  int corners, faces;
};

struct SkinVertex {
  std::int64_t key;
  Point position;
};

struct JoinedVertex {
  Point position;
  std::int64_t joined;
  int turns;
};

/// It is empty but on rank 0.
struct Skin {
  MeshData mesh;
  Topology topology;
  std::vector<std::int64_t> cell_keys;
};

Skin gather_skin(const MeshData& mesh, const Topology& topology) {
  std::vector<SkinCell> cells;
  std::vector<std::int64_t> corners;
  std::vector<FarAcross> faces;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const auto own =
        std::span(topology.faces)
            .subspan(topology.offsets[cell], topology.offsets[cell + 1] - topology.offsets[cell]);
    if (std::ranges::none_of(own, [](const FarAcross& across) { return across.cell < 0; }))
      continue;
    cells.push_back({topology.first_cell + cell, mesh.types[cell],
                     static_cast<int>(mesh.offsets[cell + 1] - mesh.offsets[cell]),
                     static_cast<int>(own.size())});
    for (auto i = mesh.offsets[cell]; i < mesh.offsets[cell + 1]; ++i)
      corners.push_back(mesh.vertex_keys[mesh.corners[i]]);
    faces.insert(faces.end(), own.begin(), own.end());
  }
  std::vector<SkinVertex> vertices;
  for (const std::int64_t key : distinct(corners))
    vertices.push_back({key, mesh.vertices[mesh.vertex(key)]});
  vertices = gather_on_root(std::move(vertices));
  std::ranges::sort(vertices, {}, &SkinVertex::key);

  Skin skin;
  skin.mesh.origin = mesh.origin;
  skin.mesh.dimension = mesh.dimension;
  skin.mesh.sides = mesh.sides;
  skin.mesh.rotation = mesh.rotation;
  skin.topology.offsets = {0};
  for (const SkinCell& cell : gather_on_root(std::move(cells))) {
    skin.cell_keys.push_back(cell.key);
    skin.mesh.types.push_back(cell.type);
    skin.mesh.offsets.push_back(skin.mesh.offsets.back() + cell.corners);
    skin.topology.offsets.push_back(skin.topology.offsets.back() + cell.faces);
  }
  skin.topology.faces = gather_on_root(std::move(faces));
  skin.mesh.take_vertices(gather_on_root(std::move(corners)), [&](std::int64_t key) {
    return std::ranges::lower_bound(vertices, key, {}, &SkinVertex::key)->position;
  });
  for (const auto& [a, b] : gather_on_root(mesh.periodic_vertices))
    if (const int one = skin.mesh.vertex(a), other = skin.mesh.vertex(b); one >= 0 && other >= 0)
      skin.mesh.periodic_vertices.push_back({one, other});
  skin.mesh.periodic_vertices = distinct(skin.mesh.periodic_vertices);
  return skin;
}

void return_vertices(const Skin& skin, MeshData& mesh, Topology& topology) {
  using Vertices = Directory<std::int64_t, JoinedVertex>;
  const std::vector<std::int64_t>& keys = skin.mesh.vertex_keys;
  std::vector<Vertices::Entry> entries;
  entries.reserve(keys.size());
  for (std::size_t v = 0; v < keys.size(); ++v)
    entries.push_back({keys[v],
                       {skin.mesh.vertices[v], keys[skin.topology.joined_vertex[v]],
                        mesh.rotation ? skin.topology.vertex_turns[v] : 0}});
  const auto found = Vertices(std::move(entries)).find(mesh.vertex_keys);
  if (mesh.rotation) topology.vertex_turns.resize(found.size());
  for (std::size_t v = 0; v < found.size(); ++v) {
    if (!found[v]) continue;
    mesh.vertices[v] = found[v]->position;
    topology.joined_vertex[v] = found[v]->joined;
    if (mesh.rotation) topology.vertex_turns[v] = found[v]->turns;
  }
}

}  // namespace

void join_periodic_sides(MeshData& mesh,
                         const std::vector<std::array<std::string, 2>>& periodic_sides,
                         const std::vector<bool>& is_bounding, Topology& topology) {
  topology.joined_vertex = mesh.vertex_keys;
  if (periodic_sides.empty() && reduce(std::ssize(mesh.periodic_vertices), MPI_SUM) == 0) return;
  Skin skin = gather_skin(mesh, topology);
  std::vector<std::size_t> open;
  for (std::size_t f = 0; f < skin.topology.faces.size(); ++f)
    if (skin.topology.faces[f].cell < 0) open.push_back(f);
  on_root([&] { join_periodic_faces(skin.mesh, periodic_sides, is_bounding, skin.topology); });
  mesh.rotation = from_root(skin.mesh.rotation);
  return_vertices(skin, mesh, topology);

  // The skin has the open faces of all ranks in their order, so each rank asks for its own by
  // count.
  std::vector<FarAcross*> mine;
  for (FarAcross& across : topology.faces)
    if (across.cell < 0) mine.push_back(&across);
  const std::vector<FarAcross> joined = ask(
      std::vector<char>(mine.size()), [](char) { return 0; },
      [&](const auto&) {
        std::vector<FarAcross> faces;
        for (const std::size_t f : open)
          if (FarAcross& across = faces.emplace_back(skin.topology.faces[f]); across.cell >= 0)
            across.cell = skin.cell_keys[across.cell];
        return faces;
      });
  for (std::size_t i = 0; i < mine.size(); ++i) *mine[i] = joined[i];
}

}  // namespace rankine
