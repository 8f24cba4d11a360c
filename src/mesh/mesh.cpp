#include "mesh/mesh.hpp"

#include <algorithm>
#include <limits>

#include "parallel/collective.hpp"
#include "text/spelling.hpp"

namespace rankine {

void Mesh::count_cells(int owned_cells) {
  owned = owned_cells;
  first_row = sum_below(owned);
  cell_count = reduce(std::int64_t{owned}, MPI_SUM);
}

std::optional<int> Mesh::locate(const Point& point) const {
  constexpr std::int64_t none = std::numeric_limits<std::int64_t>::max();
  std::int64_t best_key = none;
  int best = -1;
  for (int cell = 0; cell < owned; ++cell) {
    if (key(cell) > best_key || !shape(cell).contains(point)) continue;
    best = cell;
    best_key = key(cell);
  }
  const std::int64_t winner = reduce(best_key, MPI_MIN);
  if (winner == none) return std::nullopt;
  return winner == best_key ? best : -1;
}

std::string Mesh::lack_of_side(const std::string& name,
                               const std::vector<std::string>& known) const {
  for (const auto* remarks : {&warnings, &notes})
    for (const std::string& remark : *remarks)
      if (remark.find('"' + name + '"') != remark.npos) return remark;
  return known.empty() ? "It has no named sides; a boundary table with on = \"*\" takes all faces"
                       : suggestion(name, known);
}

double Mesh::Measures::length() const { return std::ranges::max(upper - lower); }

Mesh::Measures Mesh::measure() const {
  std::array<double, 8> least;  // lower, -upper, width, -aspect
  least.fill(std::numeric_limits<double>::max());
  for (int cell = 0; cell < owned; ++cell) {
    // The first and last cell of each rank's part of a uniform box span it.
    if (uniform && box_cells && cell > 0) cell = owned - 1;
    const Shape outline = shape(cell);
    for (const Point& corner : outline.corners)
      for (int k = 0; k < 3; ++k) {
        least[k] = std::min(least[k], corner[k]);
        least[3 + k] = std::min(least[3 + k], -corner[k]);
      }
    if (uniform && key(cell) > 0 && box_cells) continue;
    std::vector<MeshFace> chords = faces(cell);
    if (!outline.curves.empty())
      for (int f = 0; f < std::ssize(chords); ++f) {
        const FacePoint middle = outline.straightened().face_quadrature(f, 1)[0];
        chords[f].centre = middle.position;
        chords[f].area = middle.area;
      }
    for (const MeshFace& face : chords) {
      double width = 0;
      for (const Point& corner : outline.corners)
        width = std::max(width, dot(face.centre - corner, face.area) / norm(face.area));
      least[6] = std::min(least[6], width);
      least[7] = std::min(least[7], -outline.diameter() / width);
    }
  }
  reduce(least, MPI_MIN);
  return {{least[0], least[1], least[2]}, {-least[3], -least[4], -least[5]}, least[6], -least[7]};
}

}  // namespace rankine
