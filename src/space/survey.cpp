#include "space/survey.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "math/transpose.hpp"
#include "parallel/collective.hpp"
#include "parallel/exact_sum.hpp"

namespace rankine {
namespace {

/// Diffusion adds this times the sum over the axes of diffusivity / width^2 to the rate. Its
/// fastest mode has 5.4 times that sum inside a box and up to 7.5 at walls, and SSPRK3 is stable up
/// to 2.5.
constexpr double diffusion_stiffness = 3;

/// Numbers of which the ranks find the greatest, in one reduction.
class Maxima {
 public:
  void add(double& value, double sign = 1) { entries_[count_++] = {&value, sign}; }
  void add_least(double& value) { add(value, -1); }
  void combine() const {
    std::array<double, capacity> values;
    for (int i = 0; i < count_; ++i) values[i] = entries_[i].sign * *entries_[i].value;
    reduce(std::span(values).first(count_), MPI_MAX);
    for (int i = 0; i < count_; ++i) *entries_[i].value = entries_[i].sign * values[i] + 0.0;
  }

 private:
  static constexpr int capacity = 4 * max_components + 9;
  struct Entry {
    double* value;
    double sign;
  };
  std::array<Entry, capacity> entries_;
  int count_ = 0;
};

/// Pack number `pack` of `count` rows; the last row fills the spare lanes.
void load_rows(const double* rows, int size, int pack, int count, PackComponents& packs) {
  if ((pack + 1) * lanes <= count)
    return to_columns(rows + std::ptrdiff_t{pack} * lanes * size, size, lanes,
                      doubles(packs.data()), lanes);
  std::array<int, lanes> index;
  for (int lane = 0; lane < lanes; ++lane) index[lane] = std::min(pack * lanes + lane, count - 1);
  gather(rows, size, index.data(), packs.data());
}

}  // namespace

Surveyor::Surveyor(const Problem& problem, const Mesh& mesh, const Boundaries& boundaries,
                   CellTerms& terms)
    : problem_(problem),
      mesh_(mesh),
      boundaries_(boundaries),
      terms_(terms),
      inside_(problem.velocity),
      volumes_(packs_for(mesh.owned), Pack(0.0)),
      inflow_(problem.velocity) {
  inside_.cells.resize(mesh.owned);
  std::iota(inside_.cells.begin(), inside_.cells.end(), 0);
  for (const int cell : inside_.cells) doubles(volumes_.data())[cell] = mesh.volume(cell);
  tabulate(inside_);
  for (std::size_t first = 0; first < inside_.weights.size(); first += inside_.faces)
    most_weight_ =
        max(most_weight_,
            lane_max(std::accumulate(&inside_.weights[first],
                                     &inside_.weights[first] + inside_.faces, Pack(0.0))));
  most_weight_ = reduce(most_weight_, MPI_MAX);
  if (inside_.shared) {
    double squares = 0;
    for (const Pack& weight : inside_.weights) squares += square(weight.get(0));
    sound_excess_ = most_weight_ - std::sqrt(squares);
  }

  mesh.for_each_boundary_face([&](int cell, const MeshFace& face) {
    const Formula& given = boundaries.find(face.side, face.centre)->condition->state;
    if (!given) return;
    inflow_.cells.push_back(cell);
    given_.emplace_back(&given, face.centre);
  });
  tabulate(inflow_);
  given_states_.resize(given_.size() * problem.physics().layout.size);

  sums_.resize(problem.physics().layout.size);
  for (const Pack& volume : volumes_) sums_[0].add(volume);
  volume_ = ExactSum::totals(sums_)[0];
}

void Surveyor::tabulate(FaceTable& table) const {
  const std::vector<int>& cells = table.cells;
  if (cells.empty()) return;
  table.shared = mesh_.uniform && !problem_.velocity;
  if (table.shared) {
    const auto faces = mesh_.faces(0);
    for (int axis = 0; axis < mesh_.dimension; ++axis) {
      table.directions.push_back(Direction::along(axis));
      table.weights.emplace_back(norm(faces[std::size_t{2} * axis].area) / mesh_.volume(0));
    }
    table.faces = mesh_.dimension;
  } else {
    for (const int cell : cells) {
      const Shape shape = mesh_.shape(cell);
      table.faces = std::max<int>(
          table.faces,
          static_cast<int>(
              face_corners(shape.type, static_cast<int>(shape.corners.size())).size()));
    }
    const int packs = packs_for(static_cast<int>(cells.size()));
    table.directions.resize(table.faces);
    table.normals.resize(static_cast<std::size_t>(packs) * table.faces);
    table.weights.resize(table.normals.size());
    table.normal_velocity.resize(table.normals.size() * lanes);
    for (int i = 0; i < packs * lanes; ++i) {
      const int cell = cells[std::min<std::size_t>(i, cells.size() - 1)];
      const auto faces = mesh_.faces(cell);
      for (int f = 0; f < table.faces; ++f) {
        const Point& area = faces[f < std::ssize(faces) ? f : 0].area;
        const std::size_t entry = static_cast<std::size_t>(i / lanes) * table.faces + f;
        for (int k = 0; k < 3; ++k)
          lane_of(table.normals[entry][k], i % lanes) = area[k] / norm(area);
        lane_of(table.weights[entry], i % lanes) =
            f < std::ssize(faces) ? norm(area) / (2 * mesh_.volume(cell)) : 0;
        if (f < std::ssize(faces) && i < std::ssize(cells))
          table.normal_velocity.set(entry * lanes + i % lanes, faces[f].centre, area, norm(area));
      }
    }
  }
}

Pack Surveyor::limit_step(FaceTable& table, int pack, const PackComponents& state,
                          Strictest& strictest) {
  const std::size_t first = table.shared ? 0 : static_cast<std::size_t>(pack) * table.faces;
  for (int f = 0; f < table.faces && !table.shared; ++f)
    table.directions[f].normal = table.normals[first + f];
  const CellFaces faces{.directions = table.directions,
                        .weights = &table.weights[first],
                        .normal_velocities = table.normal_velocity.at(first * lanes)};
  Pack rate(0.0), speed(0.0);
  StepLimit own{rate, speed};
  for (const auto& term : problem_.flux_terms) {
    StepLimit limit = term->step_limit(state, faces);
    rate += limit.rate;
    if (term == problem_.flux_terms.front()) own = limit;
    speed = select(limit.speed > speed, limit.speed, speed);
  }
  const Pack flux_rate = rate;
  strictest.speed = select(speed > strictest.speed, speed, strictest.speed);
  if (problem_.diffusion) {
    Pack diffusivity = problem_.diffusion->diffusivity(state), curvature(0.0);
    diffuses_ = diffuses_ && all(diffusivity >= 0.0);
    for (int f = 0; f < table.faces; ++f) curvature += square(faces.weights[f]);
    rate += (table.shared ? 1 : 2) * diffusion_stiffness * diffusivity * curvature;
  }
  for (const auto& term : problem_.cell_terms) rate += term->step_rate(state);
  strictest.rate = select(rate > strictest.rate, rate, strictest.rate);
  if (table.shared && problem_.gas) {
    Pack momentum(0.0);
    for (int k = 1; k <= mesh_.dimension; ++k) momentum = max(momentum, abs(state[k]));
    // The first term is the gas's own flux. Any others are cut by the same share.
    const Pack sound = own.speed - momentum / state[0],
               wave_rate = rate - sound_excess_ * sound * (flux_rate / own.rate);
    strictest.wave_rate = select(wave_rate > strictest.wave_rate, wave_rate, strictest.wave_rate);
  }
  return rate;
}

double Surveyor::largest_divergence() const {
  Pack largest(0.0);
  for (std::size_t first = 0; first < inside_.weights.size(); first += inside_.faces) {
    Pack half(0.0);
    for (std::size_t f = first; f < first + inside_.faces; ++f)
      half += inside_.weights[f] * load(inside_.normal_velocity.at(f * lanes));
    largest = max(abs(half), largest);
  }
  return 2 * lane_max(largest);
}

Survey Surveyor::operator()(double t, const double* state, Pack* rates) {
  const Phase phase(Phase::survey);
  const Physics& physics = problem_.physics();
  const StateLayout& layout = physics.layout;
  const int size = layout.size, shown = layout.shown_size();
  inside_.normal_velocity.update(t);
  inflow_.normal_velocity.update(t);
  for (std::size_t i = 0; i < given_.size(); ++i) {
    if (surveyed_ && !given_[i].first->uses_time) continue;
    Components primitive{};
    given_[i].first->evaluate(given_[i].second, t, nullptr, primitive.first(shown).data());
    std::ranges::copy(physics.conserved(primitive).first(size), &given_states_[i * size]);
  }
  if (problem_.velocity && (!surveyed_ || problem_.velocity.uses_time))
    divergence_ = largest_divergence();
  surveyed_ = diffuses_ = true;

  PackComponents u, least, greatest;
  least.fill(Pack(std::numeric_limits<double>::infinity()));
  greatest.fill(-least[0]);
  PackComponents least_conserved = least, greatest_conserved = greatest;
  std::ranges::fill(sums_, ExactSum());
  Pack stiffness(0.0);
  Mask admissible(true);
  Strictest strictest;
  for (int pack = 0, packs = packs_for(mesh_.owned); pack < packs; ++pack) {
    load_rows(state, size, pack, mesh_.owned, u);
    CellSurvey cells = physics.survey(u);
    layout.complete(cells.primitive, Pack(1.0));
    if (terms_.may_be_stiff()) stiffness = max(terms_.stiffness(t, pack, u), stiffness);
    admissible = admissible & cells.admissible;
    const Pack rate = limit_step(inside_, pack, u, strictest);
    if (rates != nullptr) rates[pack] = rate;
    for (int v = 0; v < shown; ++v) {
      least[v] = min(least[v], cells.primitive[v]);
      greatest[v] = max(greatest[v], cells.primitive[v]);
    }
    for (int v = 0; v < size; ++v) {
      least_conserved[v] = min(least_conserved[v], u[v]);
      greatest_conserved[v] = max(greatest_conserved[v], u[v]);
      sums_[v].add(volumes_[pack] * u[v]);
    }
  }
  for (int pack = 0, count = static_cast<int>(given_.size()); pack < packs_for(count); ++pack) {
    load_rows(given_states_.data(), size, pack, count, u);
    limit_step(inflow_, pack, u, strictest);
  }

  Survey found{};
  double rate = lane_max(strictest.rate), wave_rate = lane_max(strictest.wave_rate);
  double faults = all(admissible) ? 0 : 1, bad_diffusivity = diffuses_ ? 0 : 1;
  Maxima maxima;
  for (double* own : {&rate, &wave_rate, &faults, &bad_diffusivity}) maxima.add(*own);
  maxima.add(found.stiffness = lane_max(stiffness));
  maxima.add(found.fastest = lane_max(strictest.speed));
  maxima.add_least(found.least_given = boundaries_.least_given);
  maxima.add(found.greatest_given = boundaries_.greatest_given);
  maxima.add(found.divergence = divergence_);
  for (int v = 0; v < shown; ++v) {
    maxima.add_least(found.least[v] = -lane_max(-least[v]));
    maxima.add(found.greatest[v] = lane_max(greatest[v]));
  }
  for (int v = 0; v < size; ++v) {
    maxima.add_least(found.least_conserved[v] = -lane_max(-least_conserved[v]));
    maxima.add(found.greatest_conserved[v] = lane_max(greatest_conserved[v]));
  }
  maxima.combine();
  std::ranges::copy(ExactSum::totals(sums_), found.totals.first(size).begin());
  layout.complete(found.totals, volume_);

  // The Lax-Friedrichs flux damps with one speed across every face, however slow the waves there.
  if (problem_.scheme.flux == FluxKind::lax_friedrichs)
    wave_rate = rate = max(rate, most_weight_ * problem_.scheme.speed.value_or(found.fastest));
  found.admissible = faults == 0;
  found.diffuses = bad_diffusivity == 0;
  found.stable_step = 1 / rate;
  found.wave_step = 1 / wave_rate;
  return found;
}

}  // namespace rankine
