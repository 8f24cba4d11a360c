#include "app/simulation.hpp"

#include <fmt/format.h>

#include "app/memory.hpp"
#include "case/keys.hpp"
#include "case/support.hpp"
#include "mesh/curving.hpp"
#include "mesh/generators.hpp"
#include "mesh/plex_mesh.hpp"
#include "parallel/collective.hpp"
#include "parallel/exact_sum.hpp"
#include "rankine/error.hpp"
#include "space/box/finite_difference.hpp"
#include "space/box/finite_volume.hpp"
#include "space/scales.hpp"
#include "space/stencil/stencil_scheme.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

MeshData generate(const MeshOptions& options) {
  if (options.type == MeshType::box) return BoxGeometry(options).unstructured();
  const BoxFill box{options.lower,
                    options.upper,
                    {options.cells[0], options.cells[1]},
                    {options.periodic[0], options.periodic[1]},
                    options.perturb,
                    options.seed};
  MeshData data = options.type == MeshType::triangles ? make_triangles(box) : make_polygons(box);
  data.origin = options.origin;
  if (options.map) apply_map(data, options.map);
  return data;
}

/// Finite differences divide by the map's slope: at the points, and with diffusion at the faces
/// too.
void check_stretching(const BoxGeometry& box, const SchemeOptions& scheme) {
  for (int axis = 0; axis < box.dimension && box.options.map; ++axis)
    for (int cell = 0; cell < box.whole.size(axis); ++cell) {
      const double slope = box.stretch(axis, cell + 0.5);
      const double least = min(box.stretch(axis, cell), box.stretch(axis, cell + 1));
      if (slope > 0 && (!scheme.diffusive || least > slope / 2)) continue;
      throw InputError(fmt::format(
          "{} must rise smoothly for finite differences, but its slope {} at cell {}. Cluster "
          "cells with sinh or tanh, or use scheme.method = \"finite-volume\"",
          box.options.map.origins[axis], slope > 0 ? "nearly vanishes" : "is not positive", cell));
    }
}

std::unique_ptr<Mesh> make_mesh(const Case& setup) {
  check_size(setup);
  const SchemeOptions& scheme = setup.problem.scheme;
  if (uses_stencils(setup.mesh, scheme)) {
    MeshData data;
    on_root(
        [&] { data = setup.mesh.type == MeshType::file ? setup.file_mesh : generate(setup.mesh); });
    return std::make_unique<PlexMesh>(std::move(data), setup.mesh);
  }
  const int radius = scheme.method == Method::finite_difference ? BoxFiniteDifference::reach(scheme)
                                                                : stencil_radius(scheme);
  auto box =
      std::make_unique<BoxMesh>(setup.mesh, BoxScheme::halo(setup.mesh, setup.problem, radius));
  if (scheme.method == Method::finite_difference && !box->cartesian())
    throw InputError(scheme.origin +
                     ": finite differences need a mesh.map that stretches each axis on its own. "
                     "Use scheme.method = \"finite-volume\"");
  if (scheme.method == Method::finite_difference) check_stretching(box->geometry, scheme);
  if (about(scheme.reconstruction).along_lines() && !box->cartesian())
    throw InputError(fmt::format(
        "{}: a line scheme needs a mesh.map that stretches each axis on its own. These run on this "
        "mesh: {}",
        scheme.origin,
        supported_names(box->dimension == 3 ? settings::unstructured : settings::curved)));
  return box;
}

std::unique_ptr<Discretization> make_space(const Problem& problem, const Mesh& mesh) {
  if (const auto* plex = dynamic_cast<const PlexMesh*>(&mesh))
    return std::make_unique<StencilScheme>(problem, *plex);
  const auto& box = dynamic_cast<const BoxMesh&>(mesh);
  if (problem.scheme.method == Method::finite_difference)
    return std::make_unique<BoxFiniteDifference>(problem, box);
  return std::make_unique<BoxFiniteVolume>(problem, box);
}

/// Of what is likely a mistake, even in a quiet run.
void warn(const Mesh& mesh, const Boundaries& boundaries, const MeshOptions& options) {
  if (this_rank() != 0) return;
  for (const std::string& warning : mesh.warnings)
    fmt::print(stderr, "rankine: warning: {}\n", warning);
  if (boundaries.unnamed_faces > 0)
    fmt::print(stderr,
               "rankine: warning: {}: \"*\" takes {} boundary faces that are in no physical group. "
               "If some should not be there, look for gaps in the mesh\n",
               options.origin, boundaries.unnamed_faces);
}

template <class Enum>
std::string name_of(const char* key, Enum value) {
  return case_key(key).name_of(value);
}

}  // namespace

Simulation::Simulation(Case the_case)
    : setup(std::move(the_case)),
      mesh(make_mesh(setup)),
      space(make_space(setup.problem, *mesh)),
      stepper(*space, setup.time),
      surfaces(*space, setup.measures),
      volumes(*space, setup.measures) {
  warn(*mesh, space->boundaries, setup.mesh);
  space->project(setup.problem.initial, 0, Writing(stepper.state), true);
  space->set_scales(find_scales(*space, Reading(stepper.state)));
  stepper.start();
  if (const auto from = setup.measures.average_from)
    statistics.emplace(space->physics, mesh->owned, *from);
  for (const Point& probe : setup.output.probes) {
    const std::optional<int> cell = mesh->locate(probe);
    if (!cell)
      throw InputError(fmt::format("{}: output.probes has the point {}, which is outside the mesh",
                                   setup.output.probes_origin, to_text(probe, mesh->dimension)));
    probe_cells.push_back(*cell);
  }
}

bool Simulation::step(double until) {
  if (!stepper.step(until)) return false;
  if (statistics)
    statistics->add(Reading(stepper.previous()), Reading(stepper.state), stepper.progress.time,
                    stepper.progress.dt);
  return true;
}

bool Simulation::finished() const {
  return stepper.converged() || stepper.progress.time >= setup.time.end ||
         (setup.time.max_steps && stepper.progress.steps >= *setup.time.max_steps);
}

double Simulation::clock() const {
  return setup.time.steady ? static_cast<double>(stepper.progress.steps) : stepper.progress.time;
}

double Simulation::next_snapshot_time() const {
  const double end = setup.time.end, count = std::max(1, setup.output.snapshots);
  if (std::isinf(end)) return end;
  const double next = std::floor(stepper.progress.time / end * count + 1e-9) + 1;
  return next >= count ? end : end * next / count;
}

std::vector<CellField> Simulation::primitive_fields(const double* state) const {
  const Physics& physics = space->physics;
  std::vector<CellField> result;
  for (const Field& field : physics.layout.primitive_fields) {
    const int width = field.is_vector ? 3 : 1;
    result.push_back(
        {field.name, width, std::vector<double>(static_cast<std::size_t>(mesh->owned) * width)});
  }
  for (std::size_t cell = 0; cell < static_cast<std::size_t>(mesh->owned); ++cell) {
    const Components u = physics.primitive(
        cell_state(state, physics.layout.size, static_cast<std::ptrdiff_t>(cell)));
    const double* value = u.data();
    for (CellField& field : result)
      for (int k = 0; k < (field.width == 3 ? physics.layout.vector_size : 1); ++k)
        field.values[cell * field.width + k] = *value++;
  }
  return result;
}

std::vector<CellField> Simulation::fields() const {
  return primitive_fields(Reading(stepper.state));
}

std::vector<CellField> Simulation::exact_fields() const {
  if (!setup.problem.exact) return {};
  std::vector<double> state(static_cast<std::size_t>(mesh->owned) * space->components);
  space->project(setup.problem.exact, stepper.progress.time, state.data(), false);
  return primitive_fields(state.data());
}

std::vector<Norms> Simulation::errors() const {
  std::vector<Norms> norms;
  if (!setup.problem.exact) return norms;
  const std::vector<CellField> exact = exact_fields(), computed = fields();
  for (std::size_t f = 0; f < exact.size(); ++f) {
    std::array<ExactSum, 2> terms;
    double largest = 0;
    for (int cell = 0, i = 0; cell < mesh->owned; ++cell) {
      double squared = 0;
      for (int k = 0; k < exact[f].width; ++k, ++i)
        squared += square(computed[f].values[i] - exact[f].values[i]);
      terms[0].add(mesh->volume(cell) * std::sqrt(squared));
      terms[1].add(mesh->volume(cell) * squared);
      largest = std::max(largest, std::sqrt(squared));
    }
    const std::vector<double> sums = ExactSum::totals(terms);
    norms.push_back({exact[f].name, sums[0], std::sqrt(sums[1]),
                     std::isnan(sums[0]) ? NAN : reduce(largest, MPI_MAX)});
  }
  return norms;
}

std::string Simulation::description() const {
  const SchemeOptions& scheme = setup.problem.scheme;
  const Mesh::Measures& measures = space->measures;
  std::vector<std::string> lines{setup.title};
  lines.push_back(fmt::format(
      "mesh        {} cells in {}D, from {} to {}; smallest width {:.4g}, worst aspect ratio "
      "{:.3g}",
      mesh->cell_count, mesh->dimension, to_text(measures.lower, mesh->dimension),
      to_text(measures.upper, mesh->dimension), measures.smallest_width, measures.worst_aspect));
  for (std::size_t i = 0; i < setup.problem.boundaries.size(); ++i) {
    const Boundary& boundary = setup.problem.boundaries[i];
    lines.push_back(fmt::format("boundary    {}{}: {}, {} faces", boundary.where ? "part of " : "",
                                joined(boundary.sides), boundary.type,
                                space->boundaries.face_counts[i]));
  }
  lines.push_back(fmt::format(
      "scheme      {} {} of order {}, {} flux, {}", name_of("scheme.method", scheme.method),
      name_of("scheme.reconstruction", scheme.reconstruction), scheme.order,
      name_of("scheme.flux", scheme.flux),
      setup.time.steady ? "steady" : name_of("time.integrator", setup.time.integrator)));
  for (const std::string& line : space->report()) lines.push_back(line);
  const double cfl = stepper.usual_step() / stepper.survey.stable_step;
  lines.push_back(fmt::format(
      "{}, on {} rank{} with {}",
      setup.time.steady
          ? fmt::format("residual    {:.3e}, to fall by {:g}", stepper.steady.initial,
                        setup.time.residual)
          : fmt::format("first step  dt = {:.6g} (CFL {:.3g})", stepper.usual_step(), cfl),
      rank_count(), rank_count() == 1 ? "" : "s", simd_name()));
  if (!setup.time.implicit() && cfl > (setup.time.integrator == Integrator::ssprk104 ? 4 : 1.75))
    lines.emplace_back("note        that CFL number is beyond this integrator's stability limit");
  for (const auto& notes : {setup.notes, mesh->notes})
    for (const std::string& note : notes) lines.push_back("note        " + note);
  return joined(lines, "\n") + '\n';
}

}  // namespace rankine
