#include "space/boundaries/sponges.hpp"

#include "mesh/distance.hpp"
#include "parallel/collective.hpp"

namespace rankine {
namespace {

/// Sigma at the side, in crossings of the layer by the fastest wave. A vortex that is destroyed
/// much faster makes sound of its own. However thin the layer, sigma stays under half of the rate
/// at which that wave crosses the cell, so it needs no shorter step.
constexpr double sponge_strength = 1.4;

}  // namespace

Sponges::Sponges(const Problem& problem, const Mesh& mesh, const Boundaries& boundaries)
    : size_(problem.physics().layout.size), average_(problem.physics(), mesh.dimension) {
  std::vector<Point> centres;
  for (const Boundary& boundary : problem.boundaries) {
    const double thickness = boundary.sponge;
    if (thickness == 0) continue;
    while (std::ssize(centres) < mesh.owned)
      centres.push_back(mesh.shape(static_cast<int>(centres.size())).centroid());
    per_length_.resize(mesh.owned);
    const auto is_own = [&](const MeshFace& face) {
      return boundaries.find(face.side, face.centre) == &boundary;
    };
    const std::vector<double> distances = distances_to(mesh, is_own, centres, thickness);
    const Formula& state = boundary.condition->state;
    collectively([&] {
      for (int cell = 0; cell < mesh.owned; ++cell) {
        if (distances[cell] == thickness) continue;
        const double per_length =
            sponge_strength / thickness * square(1 - distances[cell] / thickness);
        const auto points =
            mesh.quadrature(cell, problem.scheme.method == Method::finite_difference ? 1 : 3);
        entries_.push_back({cell, per_length, &state, average_.checked(state, points, 0),
                            state.uses_time ? points : std::vector<VolumePoint>()});
        per_length_[cell] += per_length;
      }
    });
  }
}

void Sponges::add(double t, const double* state, double* rates) {
  for (Entry& entry : entries_) {
    if (!entry.points.empty()) entry.given = average_(*entry.state, entry.points, t);
    const std::ptrdiff_t first = std::ptrdiff_t{entry.cell} * size_;
    for (int v = 0; v < size_; ++v)
      rates[first + v] += speed * entry.per_length * (entry.given[v] - state[first + v]);
  }
}

}  // namespace rankine
