#include "space/stencil/mesh_faults.hpp"

#include <fmt/format.h>

#include "parallel/collective.hpp"
#include "parallel/mail.hpp"
#include "space/turbulence/wall_distance.hpp"

namespace rankine {
namespace {

/// Good C-grids grow faster in 1% of their cells, where lines fan out. The harm is in whole layers.
constexpr double harmless_share = 0.05;

}  // namespace

void MeshFaults::note_bent_walls(std::span<const MeshCell> cells, int cell,
                                 const Boundaries& boundaries, StencilBuilder& builder) {
  const MeshCell& own = cells[cell];
  for (int face = 0; face < std::ssize(own.across); ++face) {
    if (own.across[face].side < 0) continue;
    const Point middle = own.shape.face_quadrature(face, 1)[0].position;
    if (!is_no_slip(boundaries.find(own.across[face].side, middle))) continue;
    if (const double bend = builder.wall_bend(cell, face); bend > 1)
      bends_.push_back({bend, own.key, middle});
  }
}

void MeshFaults::note_growth(const MeshCell& own, double growth) {
  if (growth > most_growth) growths_.push_back({growth, own.key, own.centroid});
}

std::pair<std::int64_t, MeshFaults::Fault> MeshFaults::gathered(const std::vector<Fault>& faults) {
  const auto rank = [](const Fault& fault) { return std::pair(fault.factor, fault.key); };
  const Fault mine = faults.empty() ? Fault{} : std::ranges::max(faults, {}, rank);
  return {reduce(std::int64_t{std::ssize(faults)}, MPI_SUM),
          std::ranges::max(gather_on_all(std::vector{mine}), {}, rank)};
}

std::vector<std::string> MeshFaults::warnings(const Mesh& mesh) const {
  std::vector<std::string> found;
  if (const auto [count, worst] = gathered(bends_); count > 0)
    found.push_back(fmt::format(
        "at {} faces the wall bends by more than the thickness of its cells, most at {}: by {:.3g} "
        "times. Friction and heat flux may be wrong there. Use layers of quadrilaterals, hexahedra "
        "or prisms, or more cells along the wall",
        count, to_text(worst.place, mesh.dimension), worst.factor));
  if (const auto [count, worst] = gathered(growths_);
      static_cast<double>(count) > harmless_share * static_cast<double>(mesh.cell_count))
    found.push_back(fmt::format(
        "at {} cells the mesh keeps growing by more than {} from one cell to the next, most at {}: "
        "by {:.2f}. The flow may be wrong, even far from there. Use more cells, or scheme.order = "
        "2",
        count, most_growth, to_text(worst.place, mesh.dimension), worst.factor));
  return found;
}

}  // namespace rankine
