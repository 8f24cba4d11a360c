#include <fmt/format.h>

#include <cstring>

#include "app/balancer.hpp"
#include "app/commands.hpp"
#include "app/interruption.hpp"
#include "app/log.hpp"
#include "app/results.hpp"
#include "parallel/collective.hpp"
#include "parallel/messages.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

namespace fs = std::filesystem;

/// Steps a simulation to its end, or to a stop, and writes what is due on the way.
class Run {
 public:
  Run(Simulation& simulation, Balancer& balancer, Results& results, Log& log, double wall_time)
      : simulation_(simulation),
        balancer_(balancer),
        results_(results),
        log_(log),
        wall_time_(wall_time) {
    seconds_.setup = elapsed();
    simulation.stepper.keep_going = [this] { return keep_going(); };
  }
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run() { simulation_.stepper.keep_going = nullptr; }

  /// Returns the exit status. A run that has replaced its initial.file cannot begin again, so
  /// needs a checkpoint at once.
  int go(bool start_is_gone) {
    if (results_.last_snapshot().empty() || simulation_.is_at_snapshot_time()) snapshot();
    if (start_is_gone) checkpoint();
    while (!simulation_.finished() && stop_.empty()) {
      const double until = simulation_.next_snapshot_time();
      if (!step(until)) break;
      if (simulation_.stepper.progress.time == until && simulation_.setup.output.snapshots > 0)
        snapshot();
      poll();
      balance();
    }
    const bool finished = simulation_.finished();
    Stepper& stepper = simulation_.stepper;
    if (finished && simulation_.setup.time.steady && !stepper.converged())
      fail(fmt::format(
          "the steady run did not converge: in {} iterations its residual came to {:.3g} of the "
          "first, "
          "not {:g}. {}. If history.csv shows progress, use --restart with a larger time.max_steps",
          stepper.progress.steps, stepper.steady.residual / stepper.steady.initial,
          simulation_.setup.time.residual, stepper.steady_solver()->advice()));
    if (const std::int64_t cells = stepper.steady.constant_cells; cells > 0) {
      log_.print("");
      warn(
          fmt::format("the scheme was unstable in {} cells, which fell to first order. The field "
                      "first_order shows them. Check the answer on a finer mesh",
                      cells));
    }
    if (finished && simulation_.setup.output.snapshots > 0) snapshot();
    checkpoint();
    // After the checkpoint, so that a restart drops it and numbers its snapshots as an unbroken
    // run.
    if (!finished) snapshot();
    report(close(finished ? "finished" : "stopped", finished ? "" : stop_));
    if (finished) return 0;
    log_.print(fmt::format("stopped by {}; go on with --restart\n", stop_));
    return exit_stopped;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) {
    log_.print("");
    snapshot();
    checkpoint();
    close("failed", cause);
    throw RunError(fmt::format("{}. The last {}state is in {}", cause,
                               simulation_.setup.time.steady ? "" : "good ",
                               results_.last_snapshot().string()));
  }

  /// False if it was interrupted.
  bool step(double until) {
    const double before = step_start_ = last_iteration_ = elapsed();
    iterations_ = 0;
    try {
      if (!simulation_.step(until)) return false;
    } catch (const RunError& error) {
      fail(error.what());
    }
    results_.add_step();
    last_step_ = elapsed() - before;
    seconds_.stepping += last_step_;
    log_.progress(simulation_);
    return true;
  }

  /// Between the linear iterations of an implicit step.
  bool keep_going() {
    const double now = elapsed();
    log_.progress_within_step(simulation_, now - step_start_, ++iterations_);
    agree(now - std::exchange(last_iteration_, now), false);
    return stop_.empty();
  }

  /// Between steps. An implicit one can be stopped on its way, so it need not fit in the time left.
  void poll() {
    const double interval = 60 * simulation_.setup.output.checkpoint_minutes;
    const bool due = (interval > 0 && elapsed() >= last_checkpoint_ + interval) || !results_.good();
    if (agree(simulation_.setup.time.implicit() ? 0 : last_step_, due) && stop_.empty() &&
        !simulation_.finished())
      checkpoint();
  }

  /// A signal must wait for it, so a long one comes after a checkpoint.
  void balance() {
    if (!stop_.empty() || simulation_.finished() || !balancer_.is_due(wall_time_ - elapsed()))
      return;
    if (from_root(balancer_.price()) > 10) checkpoint();
    const double before = elapsed();
    if (balancer_.balance()) results_.follow_mesh();
    seconds_.stepping += elapsed() - before;
  }

  /// The ranks agree whether to stop, given the seconds to the next chance. Returns whether any has
  /// the wish.
  bool agree(double next_chance, bool wish) {
    const bool out_of_time = elapsed() + 2 * (next_chance + longest_output_) >= wall_time_;
    std::array<double, 3> wishes{1.0 * caught_signal(), out_of_time ? 1.0 : 0.0, wish ? 1.0 : 0.0};
    reduce(wishes, MPI_MAX);
    if (wishes[0] > 0)
      stop_ = fmt::format("a signal ({})", strsignal(static_cast<int>(wishes[0])));
    else if (wishes[1] > 0)
      stop_ = "the wall time";
    return wishes[2] > 0;
  }

  /// A run whose output fails ends, but a checkpoint may still fit.
  template <class Write>
  void write_or_end(const Write& write) {
    try {
      timed_output(write);
    } catch (const RunError& error) {
      std::string message = error.what();
      try {
        results_.write_checkpoint(seconds_);
        message += fmt::format(". The checkpoint has step {}: make room, and go on with --restart",
                               simulation_.stepper.progress.steps);
        close("failed", message);
      } catch (const RunError&) {  // The first failure says why.
      }
      throw RunError(message);
    }
  }

  void snapshot() {
    write_or_end([&] { results_.write_snapshot(); });
  }

  void checkpoint() {
    write_or_end([&] { results_.flush(); });
    timed_output([&] { results_.write_checkpoint(seconds_); });
    last_checkpoint_ = elapsed();
  }

  template <class Write>
  void timed_output(const Write& write) {
    const Phase phase(Phase::output);
    const double before = elapsed();
    write();
    seconds_.output += elapsed() - before;
    longest_output_ = std::max(longest_output_, elapsed() - before);
  }

  Json close(const std::string& status, const std::string& message) {
    seconds_.total = elapsed();
    return results_.write_summary(status, seconds_, message);
  }

  void report(const Json& summary) {
    const auto number = [](const Json& value) {
      return value.is_number() ? value.get<double>() : NAN;
    };
    log_.print(fmt::format(
        "{} at {} after {} steps in {:.1f} s: {:.1f} ns per cell and stage; {:.1f}% of "
        "cells skipped, {:.2g}% limited\n",
        summary["status"].get<std::string>(),
        summary.contains("residual") ? fmt::format("residual {:.3e} ({:.1e} under new weights)",
                                                   number(summary["residual"]["final"]),
                                                   number(summary["residual"]["fresh"]))
                                     : fmt::format("t = {:.9g}", number(summary["time"])),
        summary["steps"].dump(), seconds_.total, number(summary["ns_per_cell_stage"]),
        100 * number(summary["skipped_fraction"]), 100 * number(summary["limited_fraction"])));
    if (summary.contains("errors"))
      for (const auto& [field, norms] : summary["errors"].items())
        log_.print(fmt::format("error in {}: L1 {:.4e}, L2 {:.4e}, Linf {:.4e}\n", field,
                               number(norms["l1"]), number(norms["l2"]), number(norms["linf"])));
    if (summary.contains("surfaces"))
      for (const auto& [side, values] : summary["surfaces"].items())
        log_.print(fmt::format("{}: force {}, mass flow {:.6g}{}\n", side,
                               to_text(Point{values["force"].get<std::array<double, 3>>()},
                                       simulation_.mesh->dimension),
                               number(values["mass_flow"]),
                               values.contains("lift")
                                   ? fmt::format(", lift {:.6g}, drag {:.6g}",
                                                 number(values["lift"]), number(values["drag"]))
                                   : ""));
    log_.print(fmt::format("last snapshot: {}\n", results_.last_snapshot().string()));
  }

  Simulation& simulation_;
  Balancer& balancer_;
  Results& results_;
  Log& log_;
  double wall_time_;
  Seconds seconds_;
  std::string stop_;  ///< the reason to stop, once there is one
  double step_start_ = 0, last_iteration_ = 0;
  int iterations_ = 0;  ///< linear ones, in this step
  double last_step_ = 0, longest_output_ = 0, last_checkpoint_ = elapsed();
};

}  // namespace

int run_command(const Arguments& arguments, fs::path& to_plot) {
  std::optional<Phase> phase(Phase::setup);
  const double wall_time =
      arguments.wall_time.empty() ? HUGE_VAL : parse_duration(arguments.wall_time);
  Case setup = read_case(arguments.case_name, arguments.assignments, data_folder() / "cases");
  const fs::path folder =
      arguments.output.empty() ? fs::path("results") / setup.name : fs::path(arguments.output);
  const bool own_checkpoint = arguments.restart && arguments.restart->empty();
  fs::path checkpoint = own_checkpoint ? folder : fs::path(arguments.restart.value_or(""));
  std::error_code ignored;
  const bool from_folder = own_checkpoint || fs::is_directory(checkpoint, ignored);
  if (from_folder) checkpoint /= "checkpoint.h5";
  const bool continues =
      own_checkpoint || (arguments.restart &&
                         fs::equivalent(fs::absolute(checkpoint).parent_path(), folder, ignored));
  // A folder that is there is claimed before it is read. A new one is made only for a sound case.
  std::optional<FolderClaim> claim;
  const auto take_folder = [&](bool makes_it) {
    on_root([&] {
      std::error_code error;
      if (makes_it) fs::create_directories(folder, error);
      if (error)
        throw RunError(
            fmt::format("cannot create the folder {}: {}", folder.string(), error.message()));
      if (!claim && fs::is_directory(folder, ignored)) claim.emplace(folder);
    });
    if (!arguments.overwrite && !continues) Results::check_unused(folder);
  };
  take_folder(false);
  const fs::path& start = setup.initial.file;
  const bool replaces_start = arguments.overwrite && start.extension() != ".npz" &&
                              (fs::equivalent(start, folder, ignored) ||
                               fs::equivalent(start.parent_path(), folder, ignored));
  if (replaces_start)
    setup.notes.emplace_back(
        "this run replaces its own initial.file, so case.toml cannot repeat it");
  std::optional<Restart> restart;
  if (arguments.restart) restart.emplace(checkpoint, from_folder).prepare(setup);

  const double before = processor_seconds();
  std::optional<Simulation> present(std::in_place, std::move(setup));
  Simulation& simulation = *present;  // and each that the balancer puts in its place
  FileOrder order = file_order(*simulation.mesh);
  Balancer balancer(present, order, processor_seconds() - before);
  RunRecord record;
  record.initial_totals = simulation.stepper.survey.totals;
  if (restart) record = restart->resume(simulation, order);

  Log log(arguments.quiet);
  log.print(simulation.description());
  if (const Progress& at = simulation.stepper.progress; arguments.restart)
    log.print(fmt::format("resuming    at step {}, t = {:.9g}\n", at.steps, at.time));
  take_folder(true);
  Results results(folder, claim, simulation, order, record, continues, arguments.job);
  phase.reset();

  const int status = Run(simulation, balancer, results, log, wall_time).go(replaces_start);
  if (status == 0 && simulation.setup.output.plot && this_rank() == 0)
    to_plot = results.last_snapshot();
  return status;
}

}  // namespace rankine
