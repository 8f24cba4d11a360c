#include "mesh/topology/matching.hpp"
#include <fmt/format.h>
#include <numeric>
#include "parallel/mail.hpp"

namespace rankine {

namespace {

// Faces with the same vertices meet on one rank: the home of their greatest vertex.

using Face = FaceOfCell<std::int64_t>;
using Table = FaceTable<std::int64_t>;

struct NamedFace {
  Face face;
  int side;
  int precedence;
};

/// What the home tells a face's cell.
struct Match {
  std::int64_t cell = -1;
  int face = -1, side = -1;
  int sharing = 1;  ///< the cells that have this face
  bool folded = false;
};

std::int64_t greatest_vertex(const Face& face) { return std::ranges::max(face.corners); }

void pair_off(const Table& table, std::vector<Match>& matches) {
  for (auto rest = table.all(); !rest.empty();) {
    const auto same = Table::leading(rest, rest.front().key());
    rest = rest.subspan(same.size());
    for (std::size_t i = 0; i < same.size() && same.size() > 1; ++i) {
      const Face& other = same[i == 0 ? 1 : 0];
      matches[same[i].place] = {other.cell, other.face, -1, static_cast<int>(same.size()),
                                !face_each_other(same[i], other)};
    }
  }
}

/// Parts the two cells at each face of a bounding side that lies wholly inside the mesh.
void open_inner_sides(const Table& table, const std::vector<NamedFace>& named,
                      const std::vector<bool>& is_bounding, std::vector<Match>& matches) {
  std::vector<double> is_inner(is_bounding.begin(), is_bounding.end());
  for (const auto& [face, side, precedence] : named)
    if (table.find(face.vertices()).size() == 1) is_inner[side] = 0;
  reduce(is_inner, MPI_MIN);
  for (const auto& [face, side, precedence] : named)
    if (is_inner[side] != 0)
      for (const Face& found : table.find(face.vertices())) {
        Match& match = matches[found.place];
        if (!match.folded) match = {-1, -1, side, match.sharing};
      }
}

void name_boundary_faces(MeshData& mesh, const Table& table, const std::vector<NamedFace>& named,
                         const std::vector<bool>& is_bounding, std::vector<Match>& matches) {
  std::map<std::array<int, 2>, std::int64_t> lost;  // by the side that won, or -1, and the loser
  for (const auto& [face, side, precedence] : named) {
    const auto found = table.find(face.vertices());
    if (found.empty() || matches[found[0].place].cell >= 0) {
      ++lost[{-1, side}];
      continue;
    }
    int& first = matches[found[0].place].side;
    if (first < 0) first = side;
    if (first != side && precedence != MeshData::stand_in) ++lost[{first, side}];
  }
  std::vector<std::array<std::int64_t, 3>> counts;
  counts.reserve(lost.size());
  for (const auto& [sides, count] : std::exchange(lost, {}))
    counts.push_back({sides[0], sides[1], count});
  for (const auto& [winner, loser, count] : gather_on_root(counts))
    lost[{static_cast<int>(winner), static_cast<int>(loser)}] += count;
  for (const auto& [sides, count] : lost)
    (is_bounding[sides[1]] ? mesh.warnings : mesh.notes)
        .push_back(
            sides[0] < 0
                ? fmt::format(
                      "{} faces of \"{}\" are ignored: they are in the interior, not on the "
                      "boundary. For a wall there, give them a group and a condition of their own",
                      count, mesh.sides[sides[1]])
                : fmt::format("{} faces are in both \"{}\" and \"{}\"; the first is taken where "
                              "they overlap",
                              count, mesh.sides[sides[0]], mesh.sides[sides[1]]));
}

std::vector<Match> find_matches(MeshData& mesh, const std::vector<bool>& is_bounding,
                                Topology& topology) {
  topology.offsets.assign(mesh.cell_count() + 1, 0);
  std::vector<Face> faces;
  faces.reserve(mesh.corners.size());
  for_each_face(mesh, [&](const CellFace& local) {
    ++topology.offsets[local.cell + 1];
    faces.push_back({{-1, -1, -1, -1}, topology.first_cell + local.cell, local.face});
    std::ranges::transform(local.vertices(), faces.back().corners.begin(),
                           [&](int vertex) { return mesh.vertex_keys[vertex]; });
  });
  std::partial_sum(topology.offsets.begin(), topology.offsets.end(), topology.offsets.begin());
  const Homes<std::int64_t> homes(faces, greatest_vertex);
  const auto home = [&](const Face& face) { return homes(greatest_vertex(face)); };

  std::vector<NamedFace> named;
  named.reserve(mesh.side_faces.size());
  for (const auto& [vertices, side, precedence] : mesh.side_faces)
    named.push_back({Face::on(vertices), side, precedence});
  named = deliver(std::move(named), [&](const NamedFace& entry) { return home(entry.face); });
  std::ranges::stable_sort(named, {}, &NamedFace::precedence);

  return ask(std::move(faces), home, [&](std::vector<Face> met) {
    const Table table(std::move(met));
    std::vector<Match> matches(table.all().size());
    pair_off(table, matches);
    open_inner_sides(table, named, is_bounding, matches);
    name_boundary_faces(mesh, table, named, is_bounding, matches);
    return matches;
  });
}

}  // namespace

std::vector<CellFace> match_faces(MeshData& mesh, const std::vector<bool>& is_bounding,
                                  Topology& topology) {
  const std::vector<Match> matches = find_matches(mesh, is_bounding, topology);
  std::vector<CellFace> plates;
  std::string fault;
  topology.faces.reserve(matches.size());
  for_each_face(mesh, [&](const CellFace& face) {
    const Match& match = matches[topology.faces.size()];
    topology.faces.push_back({match.cell, match.face, match.side});
    if (match.sharing == 2 && match.cell < 0) plates.push_back(face);
    if (!fault.empty()) return;
    if (match.sharing > 2)
      fault = fmt::format(
          "{}: {} cells share the face at {}, and only two can. Remove the cells that "
          "overlap or are listed twice.",
          mesh.origin, match.sharing, place_of(face, mesh));
    else if (match.folded)
      fault = fmt::format(
          "{}: the mesh is folded: cells {} and {} overlap at their common face at {}. "
          "Mend or remake the mesh there.",
          mesh.origin, topology.first_cell + face.cell + 1, match.cell + 1, place_of(face, mesh));
  });
  refuse_first(0, fault);
  return plates;
}

}  // namespace rankine
