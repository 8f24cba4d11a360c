#include "app/balancer.hpp"
#include <numeric>
#include "app/memory.hpp"
#include "app/meshing.hpp"
#include "parallel/collective.hpp"

namespace rankine {

namespace {

constexpr int steps_between_looks = 4;
/// No partition does better than this, and clocks are no better.
constexpr double tolerated = 1.08;

}  // namespace

Balancer::Balancer(std::optional<Simulation>& simulation, FileOrder& order, double setup_seconds)
    : simulation_(simulation),
      order_(order),
      price_(reduce(setup_seconds, MPI_SUM) / rank_count()),
      room_(room_to_grow(simulation->setup)) {}

/// The rule of renting or buying: pay once the waiting has cost as much.
bool Balancer::is_due(double seconds_left) {
  const TimeOptions& time = simulation_->setup.time;
  const Stepper& stepper = simulation_->stepper;
  if (time.balance == Balance::never || rank_count() == 1 || room_ < 1.2 || stepper.adapts() ||
      ++steps_ % steps_between_looks != 0)
    return false;
  const double seconds = simulation_->space->burden.seconds;
  recent_ = seconds - std::exchange(counted_, seconds);
  const double mean = reduce(recent_, MPI_SUM) / rank_count(), busiest = reduce(recent_, MPI_MAX);
  imbalance_ = busiest / mean;
  if (to_beat_ < HUGE_VAL) patience_ = imbalance_ < to_beat_ ? 1 : std::min(2 * patience_, 64.0);
  to_beat_ = HUGE_VAL;

  const double waiting = std::max(0.0, busiest - tolerated * mean);
  const Progress& at = stepper.progress;
  const double steps_left =
      std::min((time.end - at.time) / at.dt,
               static_cast<double>(time.max_steps.value_or(INT64_MAX) - at.steps));
  waited_ += waiting;
  const bool pays =
      waited_ > patience_ * price_ && waiting * steps_left / steps_between_looks > 2 * price_;
  return reduce(
             std::int64_t{(pays || time.balance == Balance::always) && seconds_left > 10 * price_},
             MPI_MIN) == 1;
}

/// The scheme tells its cells' costs apart, and the clock corrects each rank's sum of them.
std::vector<double> Balancer::measured_work() const {
  std::vector<double> work = simulation_->space->work();
  const double scale = (recent_ + 1e-9) / std::reduce(work.begin(), work.end());
  const double least =
      reduce(recent_, MPI_SUM) / static_cast<double>(simulation_->mesh->cell_count) / room_;
  for (double& cost : work) cost = std::max(least, scale * cost);
  return work;
}

bool Balancer::balance() {
  const Phase phase(Phase::setup);
  const double start = processor_seconds();
  waited_ = 0;
  to_beat_ = imbalance_;
  std::unique_ptr<Mesh> mesh =
      balanced_mesh(simulation_->setup, *simulation_->mesh, measured_work());
  if (!mesh) return false;
  move_to(std::move(mesh));
  price_ = reduce(processor_seconds() - start, MPI_SUM) / rank_count();
  return true;
}

void Balancer::move_to(std::unique_ptr<Mesh> mesh) {
  Simulation* run = &*simulation_;
  const int size = run->space->components;
  const std::vector<double> state =
      order_.to_file({static_cast<const double*>(Reading(run->stepper.state)),
                      static_cast<std::size_t>(run->mesh->owned) * size},
                     size);
  const auto kept = std::tuple(run->stepper.progress, run->stepper.data_range, run->space->counters,
                               run->space->burden);
  const Scales scales = run->space->scales();
  std::vector<double> moments;
  std::array<double, 2> averaged{};
  if (const auto& statistics = run->statistics) {
    moments = order_.to_file(statistics->rows(), statistics->width);
    averaged = {statistics->from, statistics->duration};
  }

  Case setup = std::move(run->setup);
  run = &simulation_.emplace(std::move(setup), std::move(mesh));
  order_ = file_order(*run->mesh);
  std::ranges::copy(order_.from_file(state, size),
                    static_cast<double*>(Writing(run->stepper.state)));
  if (auto& statistics = run->statistics) {
    statistics->restore(order_.from_file(moments, statistics->width));
    statistics->from = averaged[0];
    statistics->duration = averaged[1];
  }
  run->space->set_scales(scales);
  std::tie(run->stepper.progress, run->stepper.data_range, std::ignore, std::ignore) = kept;
  run->stepper.start();
  if (!run->setup.measures.surfaces.empty()) run->stepper.observe(run->surfaces);
  std::tie(std::ignore, std::ignore, run->space->counters, run->space->burden) = kept;
  ++run->space->burden.partitions;
}

}  // namespace rankine
