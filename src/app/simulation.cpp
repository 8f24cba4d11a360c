#include "app/simulation.hpp"

#include <fmt/format.h>

#include "app/meshing.hpp"
#include "case/keys.hpp"
#include "mesh/plex/plex_mesh.hpp"
#include "parallel/collective.hpp"
#include "parallel/exact_sum.hpp"
#include "parallel/mail.hpp"
#include "parallel/messages.hpp"
#include "rankine/error.hpp"
#include "space/box/finite_difference.hpp"
#include "space/box/finite_volume.hpp"
#include "space/stencil/stencil_scheme.hpp"
#include "start/initial_file.hpp"
#include "start/papers_scales.hpp"
#include "text/spelling.hpp"
#include "time/stability.hpp"

namespace rankine {
namespace {

std::unique_ptr<Discretization> make_space(const Problem& problem, const Mesh& mesh) {
  if (const auto* plex = dynamic_cast<const PlexMesh*>(&mesh))
    return std::make_unique<StencilScheme>(problem, *plex);
  const auto& box = dynamic_cast<const BoxMesh&>(mesh);
  if (problem.scheme.method == Method::finite_difference)
    return std::make_unique<BoxFiniteDifference>(problem, box);
  return std::make_unique<BoxFiniteVolume>(problem, box);
}

void warn_of_set_up(const Case& setup, const Discretization& space) {
  for (const auto& warnings : {setup.warnings, space.mesh.warnings, space.warnings()})
    std::ranges::for_each(warnings, warn);
  if (space.boundaries.unnamed_faces > 0)
    warn(fmt::format(
        "{}: \"*\" takes {} boundary faces that are in no physical group. If some should not be "
        "there, look for gaps in the mesh",
        setup.mesh.origin, space.boundaries.unnamed_faces));
}

template <class Enum>
std::string name_of(const char* key, Enum value) {
  return case_key(key).name_of(value);
}

}  // namespace

/// The discretization may read the stand-in for [initial], so the file comes before it.
struct Simulation::Start {
  explicit Start(Case the_case) : setup(std::move(the_case)), mesh(make_mesh(setup)) {
    if (setup.initial.file.empty()) return;
    state = read_initial_file(setup, *mesh);
    if (setup.initial.stand_in)
      *setup.initial.stand_in = mean_fields(setup.problem.physics(), *mesh, state.data());
  }

  Case setup;
  std::unique_ptr<Mesh> mesh;
  std::vector<double> state;
};

Simulation::Simulation(Case the_case) : Simulation(Start(std::move(the_case))) {}

Simulation::Simulation(Start start) : Simulation(std::move(start.setup), std::move(start.mesh)) {
  warn_of_set_up(setup, *space);
  // A steady run measures its residual against that of a cold start, whatever it starts from.
  if (setup.initial.file.empty() || setup.time.steady) take_formulas();
  if (!setup.initial.file.empty()) take_stored(start.state);
  check_totals();
  if (setup.time.steady) return;
  check_step_count();
  const Integrator integrator = setup.time.integrator;
  const std::string warning =
      instability(integrator, name_of("time.integrator", integrator), setup.problem.scheme,
                  stepper.usual_step() / stepper.survey.stable_step);
  if (!warning.empty()) warn(warning);
  check_source();
}

/// Only an L-stable scheme bears steps far longer than a source's time scale. It warns once.
void Simulation::check_source() {
  const double stiffness = stepper.survey.stiffness;
  if (!setup.time.dt || setup.time.integrator == Integrator::dirk_l3 ||
      !(stepper.usual_step() * stiffness > 1) || std::exchange(has_warned_of_source_, true))
    return;
  warn(fmt::format(
      "{}: time.dt is too long for the source, whose time scale is {:.3g} when t = {:.6g}. Leave "
      "the step to time.cfl",
      setup.time.origin, 1 / stiffness, stepper.progress.time));
}

/// A source that answers an integral too strongly for the step makes it turn at every step.
void Simulation::check_feedback() {
  constexpr int most_turns = 12;     // which no resolved signal has in a row
  constexpr double rounding = 1e-9;  // of a value, below which its changes do not count
  const std::vector<double>& now = *setup.problem.integrals;
  courses_.resize(now.size());
  for (std::size_t i = 0; i < now.size(); ++i) {
    Course& own = courses_[i];
    const double change = now[i] - std::exchange(own.value, now[i]);
    const bool turns =
        change * std::exchange(own.change, change) < 0 && abs(change) > rounding * abs(now[i]);
    if (own.turns == most_turns) continue;  // It has warned.
    own.turns = turns ? own.turns + 1 : 0;
    if (own.turns == most_turns)
      warn(fmt::format(
          "the integral {} swings from step to step when t = {:.6g}. If [source] answers "
          "it, lower that gain until it is below 1 over the step, {:.3g}",
          setup.measures.integrals[i].name, stepper.progress.time, 1 / stepper.progress.dt));
  }
}

void Simulation::check_totals() const {
  const auto is_finite = [](double total) { return std::isfinite(total); };
  if (!std::ranges::all_of(stepper.survey.totals, is_finite))
    throw InputError(setup.mesh.origin +
                     ": the totals of the state over this mesh are beyond the range of numbers, "
                     "1e308. Choose larger units");
}

/// A far time.end is also a way to run until --wall-time, so only a step that changes nothing is
/// refused.
void Simulation::check_step_count() const {
  constexpr double many = 1e9;  // which take hours on the smallest mesh, and months on most
  const double dt = stepper.usual_step(), steps = setup.time.end / dt;
  if (setup.time.max_steps || !(steps > many)) return;
  const std::string count =
      fmt::format("{}: it takes {:.2g} steps of {:.3g} to reach time.end = {:g}", setup.time.origin,
                  steps, dt, setup.time.end);
  constexpr double rounding = std::numeric_limits<double>::epsilon();
  if (steps * rounding > 1 && dt < rounding * stepper.survey.stable_step)
    throw InputError(count +
                     ", and those are too short to change anything. Raise time.dt or time.cfl");
  warn(count + ". Check the units, or set time.max_steps");
}

void Simulation::take_stored(std::span<const double> state) {
  std::ranges::copy(state, static_cast<double*>(Writing(stepper.state)));
  space->set_scales(find_scales(*space, Reading(stepper.state)));
  stepper.data_range = {};
  stepper.steady.reopen();
  stepper.start();
  if (setup.time.steady) {
    stepper.steady.take_guess();
    stepper.start();
  }
}

void Simulation::take_formulas() {
  if (const auto& mean = setup.initial.stand_in) {
    const Components uniform = space->physics.conserved(*mean);
    const Writing state(stepper.state);
    for (std::ptrdiff_t cell = 0; cell < mesh->owned; ++cell)
      std::copy_n(uniform.begin(), space->components, state + cell * space->components);
  } else {
    space->project(setup.problem.initial, 0, Writing(stepper.state), true);
  }
  space->set_scales(find_scales(*space, Reading(stepper.state)));
  stepper.start();
}

Simulation::Simulation(Case the_case, std::unique_ptr<Mesh> its_mesh)
    : setup(std::move(the_case)),
      mesh(its_mesh ? std::move(its_mesh) : make_mesh(setup)),
      space(make_space(setup.problem, *mesh)),
      stepper(*space, setup.time),
      surfaces(*space, setup.measures),
      volumes(*space, setup.measures),
      leaks(*space) {
  const MeasureOptions& measures = setup.measures;
  if (measures.average_from)
    statistics.emplace(setup.problem, mesh->owned, *measures.average_from, measures.has_profile());
  if (measures.has_profile()) profile.emplace(*space, measures.average_over);
  if (setup.problem.source.uses_parameters)
    stepper.set_source = [this](double t, const double* state) {
      *setup.problem.integrals = volumes.integrals(t, state);
    };
  for (const Point& probe : setup.output.probes) {
    const std::optional<int> cell = mesh->locate(probe);
    if (!cell)
      throw InputError(fmt::format("{}: output.probes has the point {}, which is outside the mesh",
                                   setup.output.probes_origin, to_text(probe, mesh->dimension)));
    probe_cells.push_back(*cell);
  }
  for (const auto& [from, to] : setup.output.lines)
    if (lines.emplace_back(*mesh, from, to).misses_the_mesh())
      throw InputError(fmt::format(
          "{}: output.lines has a line from {} to {}, which misses the mesh",
          setup.output.lines_origin, to_text(from, mesh->dimension), to_text(to, mesh->dimension)));
}

bool Simulation::step(double until) {
  if (!stepper.step(until)) return false;
  check_source();
  if (stepper.set_source) check_feedback();
  const std::string warning = leaks.warning(stepper.survey, stepper.progress.time);
  if (!warning.empty()) warn(warning);
  if (statistics)
    statistics->add(Reading(stepper.previous()), Reading(stepper.state), stepper.progress.time,
                    stepper.progress.dt);
  return true;
}

std::vector<double> Simulation::integrals() {
  return stepper.set_source ? *setup.problem.integrals
                            : volumes.integrals(stepper.progress.time, Reading(stepper.state));
}

std::string Simulation::profile_table() const {
  const double now = stepper.progress.time;
  if (statistics && statistics->duration > 0)
    return profile->table(*statistics, {now - statistics->duration, now});
  Statistics instant(setup.problem, mesh->owned, 0, true);
  instant.add(Reading(stepper.state), Reading(stepper.state), 1, 1);
  return profile->table(instant, {now, now});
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

bool Simulation::is_at_snapshot_time() const {
  const double end = setup.time.end, count = setup.output.snapshots, now = stepper.progress.time;
  return now > 0 && count > 0 && now == end * std::round(now / end * count) / count;
}

std::vector<CellField> Simulation::fields() const {
  return primitive_fields(space->physics,
                          {static_cast<const double*>(Reading(stepper.state)),
                           static_cast<std::size_t>(mesh->owned) * space->components});
}

std::vector<CellField> Simulation::exact_fields() const {
  if (!setup.problem.exact) return {};
  std::vector<double> state(static_cast<std::size_t>(mesh->owned) * space->components);
  space->project(setup.problem.exact, stepper.progress.time, state.data(), false);
  return primitive_fields(space->physics, state);
}

std::vector<Norms> Simulation::differences(const std::vector<CellField>& exact) const {
  std::vector<Norms> norms;
  if (exact.empty()) return norms;
  const std::vector<CellField> computed = fields();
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

void Simulation::warn_of_missing_data() const {
  std::vector<const Formula*> formulas{&setup.problem.exact};
  for (const Integral& integral : setup.measures.integrals) formulas.push_back(&integral.formula);
  const double t = stepper.progress.time;
  for (const Formula* formula : formulas) {
    if (formula->data.empty()) continue;
    std::string message;
    std::int64_t first = 0;
    FlowFields::Values fields, values;
    fields.fill(1);
    for (int cell = 0; cell < mesh->owned; ++cell)
      for (const auto& [x, weight] : mesh->quadrature(cell, setup.mesh.pointwise ? 1 : 4)) {
        const std::string lack = formula->lack_at(x, t);
        if (lack.empty() || (!message.empty() && mesh->key(cell) >= first)) continue;
        formula->evaluate(x, t, fields.data(), values.data());
        for (std::size_t v = 0; v < formula->origins.size(); ++v)
          if (std::isnan(values[v])) {
            first = mesh->key(cell);
            message = formula->origins[v] + " has no value" + lack;
          }
      }
    if (message = earliest(first, message); !message.empty()) warn(message);
  }
}

std::string Simulation::description() const {
  const SchemeOptions& scheme = setup.problem.scheme;
  const Mesh::Measures& measures = space->measures;
  std::vector<std::string> rows{setup.title};
  rows.push_back(fmt::format(
      "mesh        {} cells in {}D, from {} to {}; smallest width {:.4g}, worst aspect ratio "
      "{:.3g}",
      mesh->cell_count, mesh->dimension, to_text(measures.lower, mesh->dimension),
      to_text(measures.upper, mesh->dimension), measures.smallest_width, measures.worst_aspect));
  if (setup.mesh.type == MeshType::file && !space->boundaries.sides.empty())
    rows.push_back("sides       " + joined(space->boundaries.sides));
  for (std::size_t i = 0; i < setup.problem.boundaries.size(); ++i) {
    const Boundary& boundary = setup.problem.boundaries[i];
    rows.push_back(fmt::format("boundary    {}{}: {}, {} faces", boundary.where ? "part of " : "",
                               joined(boundary.sides), boundary.type,
                               space->boundaries.face_counts[i]));
  }
  if (!setup.initial.file.empty()) rows.push_back("initial     " + setup.initial.file.string());
  rows.push_back(fmt::format(
      "scheme      {} {} of order {}, {} flux, {}", name_of("scheme.method", scheme.method),
      scheme.reconstruction->name, scheme.order, name_of("scheme.flux", scheme.flux),
      setup.time.steady ? "steady" : name_of("time.integrator", setup.time.integrator)));
  for (const std::string& line : space->report()) rows.push_back(line);
  const double cfl = stepper.usual_step() / stepper.survey.stable_step;
  rows.push_back(fmt::format(
      "{}, on {} rank{} with {}",
      setup.time.steady
          ? fmt::format("residual    {:.3e}, to fall by {:g}", stepper.steady.initial,
                        setup.time.residual)
          : fmt::format("first step  dt = {:.6g} (CFL {:.3g})", stepper.usual_step(), cfl),
      rank_count(), rank_count() == 1 ? "" : "s", simd_name()));
  for (const auto& notes : {setup.notes, mesh->notes})
    for (const std::string& note : notes) rows.push_back("note        " + note);
  return joined(rows, "\n") + '\n';
}

}  // namespace rankine
