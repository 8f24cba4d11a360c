#include "time/forcing.hpp"
#include "mesh/random.hpp"
#include "parallel/collective.hpp"

namespace rankine {

namespace {

/// Places for each formula, on all ranks together.
constexpr double probe_count = 16;
/// A formula is sampled at least so often in a run. A pulse that is shorter may be missed.
constexpr int samples_per_run = 2048;
/// Within a step a formula stays this share of its range from a straight line: 50 steps a period.
constexpr double straightness = 0.001;
/// No step resolves a jump. One that is this share of the run has placed it well enough. A source
/// takes the fine one, since all that it adds stays in the gas.
constexpr double fine_step_at_jump = 1.0 / 16384, coarse_step_at_jump = 1.0 / 256;
/// Samples lie at irrational shares of an interval, so that no periodic signal hides between them.
constexpr double golden_share = 0.6180339887;

}  // namespace

Forcing::Forcing(const Discretization& space, double end_time, double cfl)
    : end_time_(end_time), cfl_(cfl) {
  const Problem& problem = space.problem;
  const Mesh& mesh = space.mesh;
  if (std::isinf(end_time)) return;
  const auto values_of = [](const Formula& formula) {
    return [&formula](const Point& x, double t) {
      Components values{};
      formula.evaluate(x, t, nullptr,
                       values.first(static_cast<int>(formula.origins.size())).data());
      return values;
    };
  };
  const auto centres = [&] {
    std::vector<Place> places(mesh.owned);
    for (int cell = 0; cell < mesh.owned; ++cell)
      places[cell] = {cell, mesh.quadrature(cell, 1)[0].position};
    return places;
  };
  if (problem.velocity.uses_time) add(values_of(problem.velocity), centres(), mesh, Role::velocity);
  for (const auto& term : problem.cell_terms)
    if (term->reads_time)
      add(
          [&, term, initial = values_of(problem.initial)](const Point& x, double t) {
            return term->at(
                x, t,
                term->reads_state ? problem.physics().conserved(initial(x, 0)) : Components{});
          },
          centres(), mesh, Role::source);
  for (const Boundary& boundary : problem.boundaries) {
    const Formula& data =
        boundary.condition->state ? boundary.condition->state : boundary.condition->values;
    if (!data.uses_time) continue;
    std::vector<Place> places;
    mesh.for_each_boundary_face([&](int cell, const MeshFace& face) {
      if (space.boundaries.find(face.side, face.centre) == &boundary)
        places.push_back({cell, face.centre});
    });
    add(values_of(data), places, mesh, Role::boundary);
  }
}

/// Takes places where the formula is seen to change, if there are any, and picks among them by
/// their cells' keys, which no partition changes.
void Forcing::add(const Sampler& formula, std::vector<Place> places, const Mesh& mesh, Role role) {
  std::vector<Place> changing;
  std::ranges::copy_if(places, std::back_inserter(changing), [&](const Place& place) {
    const Components start = formula(place.position, 0);
    return formula(place.position, golden_share * end_time_) != start ||
           formula(place.position, 0.1 * golden_share * end_time_) != start;
  });
  if (reduce(std::int64_t{std::ssize(changing)}, MPI_SUM) > 0) places = changing;
  const auto count = static_cast<double>(reduce(std::int64_t{std::ssize(places)}, MPI_SUM));
  const double step_at_jump = role == Role::boundary ? coarse_step_at_jump : fine_step_at_jump;
  const std::size_t earlier = probes_.size();
  Components range{};
  for (const auto& [cell, position] : places) {
    if ((hashed_uniform(0, mesh.key(cell)) + 1) / 2 * count > probe_count) continue;
    const double width =
        role == Role::velocity ? std::pow(mesh.volume(cell), 1.0 / mesh.dimension) : HUGE_VAL;
    const Probe& probe =
        probes_.emplace_back(Probe{[formula, x = position](double t) { return formula(x, t); },
                                   width, step_at_jump * end_time_, ranges_.size()});
    Components least = probe.at(0), greatest = least;
    for (int i = 1; i < samples_per_run; ++i) {
      const Components values = probe.at(std::fmod(i * golden_share, 1.0) * end_time_);
      for (int v = 0; v < values.reached(); ++v) {
        least[v] = min(values[v], least[v]);
        greatest[v] = max(values[v], greatest[v]);
      }
    }
    for (int v = 0; v < max_components; ++v)
      range[v] = max(max(greatest[v] - least[v], 1e-10 * abs(least[v])), range[v]);
  }
  reduce(range, MPI_MAX);
  ranges_.push_back(range);
  probe_counts_.push_back(reduce(static_cast<double>(probes_.size() - earlier), MPI_SUM));
}

bool Forcing::resolves(const Probe& probe, double t, double dt, double jumping) const {
  const Components start = probe.at(t), end = probe.at(t + dt);
  const Components& range = ranges_[probe.formula];
  // A long step gives the tail of a pulse at its end a large weight, so must be straighter.
  const double slack = straightness * min(1.0, end_time_ / (32 * dt));
  const int samples = 2 + static_cast<int>(dt / end_time_ * samples_per_run);
  for (int i = 1; i <= samples; ++i) {
    const double share = std::fmod(i * golden_share, 1.0);
    const Components values = probe.at(t + share * dt);
    if (dt * norm({values[0], values[1], values[2]}) > 4 * cfl_ * probe.width) return false;
    for (int v = 0; v < values.reached(); ++v) {
      const bool straight =
          !(abs(values[v] - start[v] - share * (end[v] - start[v])) > slack * range[v]);
      const bool at_jump =
          min(abs(values[v] - start[v]), abs(values[v] - end[v])) < 1e-9 * range[v];
      if (!straight && !(at_jump && jumping * dt <= probe.step_at_jump)) return false;
    }
  }
  return true;
}

double Forcing::resolved_step(double t, double dt) const {
  if (ranges_.empty()) return dt;
  const double shortest = min(dt, end_time_ / samples_per_run) / 16;
  std::vector<const Probe*> unresolved;
  std::vector<double> counts(ranges_.size());
  for (const Probe& probe : probes_) {
    if (resolves(probe, t, dt, 1)) continue;
    unresolved.push_back(&probe);
    ++counts[probe.formula];
  }
  reduce(counts, MPI_SUM);
  double step = dt;
  for (const Probe* probe : unresolved) {
    const double jumping = counts[probe->formula] / probe_counts_[probe->formula];
    double own = dt;  // Each has the same start, so that their order does not count.
    while (own > shortest && !resolves(*probe, t, own, jumping)) own *= 0.75;
    step = min(step, own);
  }
  return reduce(step, MPI_MIN);
}

}  // namespace rankine
