#include "app/meshing.hpp"
#include <fmt/format.h>
#include "app/memory.hpp"
#include "mesh/generators/generators.hpp"
#include "mesh/plex/plex_mesh.hpp"
#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "space/box/finite_difference.hpp"
#include "space/box/finite_volume.hpp"

namespace rankine {

namespace {

/// Finite differences divide by the map's slope: at the points, and with diffusion at the faces
/// too.
void check_stretching(const BoxGeometry& box, bool diffuses) {
  for (int axis = 0; axis < box.dimension && box.options.map; ++axis)
    for (int cell = 0; cell < box.whole.size(axis); ++cell) {
      const double slope = box.stretch(axis, cell + 0.5);
      const double least = min(box.stretch(axis, cell), box.stretch(axis, cell + 1));
      if (slope > 0 && (!diffuses || least > slope / 2)) continue;
      throw InputError(fmt::format(
          "{} must rise smoothly for finite differences, but its slope {} at cell {}. Cluster "
          "cells with sinh or tanh, or use scheme.method = \"finite-volume\"",
          box.options.map.origins[axis], slope > 0 ? "nearly vanishes" : "is not positive", cell));
    }
}

std::unique_ptr<BoxMesh> make_box(const Case& setup, BoxCuts cuts) {
  const SchemeOptions& scheme = setup.problem.scheme;
  const int radius = scheme.method == Method::finite_difference
                         ? BoxFiniteDifference::reach(setup.problem)
                         : stencil_radius(scheme);
  return std::make_unique<BoxMesh>(setup.mesh, BoxScheme::halo(setup.mesh, setup.problem, radius),
                                   std::move(cuts));
}

}  // namespace

std::unique_ptr<Mesh> make_mesh(Case& setup) {
  check_size(setup);
  const SchemeOptions& scheme = setup.problem.scheme;
  if (scheme.on_stencils)
    return std::make_unique<PlexMesh>(
        setup.mesh.type == MeshType::file ? std::move(setup.file_mesh) : generate(setup.mesh),
        setup.mesh);
  auto box = make_box(setup, BoxCuts(setup.mesh));
  if (scheme.method == Method::finite_difference && !box->cartesian())
    throw InputError(scheme.origin +
                     ": finite differences need a mesh.map that stretches each axis on its own. "
                     "Use scheme.method = \"finite-volume\"");
  if (scheme.method == Method::finite_difference)
    check_stretching(box->geometry, setup.problem.diffusion != nullptr);
  if (scheme.reconstruction->along_lines() && !box->cartesian())
    throw InputError(fmt::format(
        "{}: a line scheme needs a mesh.map that stretches each axis on its own. These run on this "
        "mesh: {}",
        scheme.origin,
        supported_names(box->dimension == 3 ? settings::unstructured : settings::curved)));
  return box;
}

std::unique_ptr<Mesh> balanced_mesh(const Case& setup, const Mesh& mesh,
                                    std::span<const double> work) {
  if (const auto* plex = dynamic_cast<const PlexMesh*>(&mesh))
    return std::make_unique<PlexMesh>(*plex, work);
  const auto& box = dynamic_cast<const BoxMesh&>(mesh);
  // The sweeps pass through solids as they do through constant regions.
  std::vector<double> in_block(box.mine.count(), work.empty() ? 0 : std::ranges::min(work));
  for (int cell = 0; cell < box.owned; ++cell)
    in_block[box.mine.position(box.index(cell))] = work[cell];
  BoxCuts cuts = box.cuts;
  cuts.balance(in_block);
  if (cuts.blocks == box.cuts.blocks) return nullptr;
  return make_box(setup, std::move(cuts));
}

}  // namespace rankine
