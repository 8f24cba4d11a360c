#include "app/log.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <iostream>

#include "app/interruption.hpp"
#include "parallel/collective.hpp"

namespace rankine {

/// mpirun gives its ranks a terminal even when its own output is a file, so ask the launcher's.
Log::Log(bool quiet) : silent_(quiet || this_rank() != 0), terminal_(isatty(STDOUT_FILENO) == 1) {
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr) return;
  std::error_code ignored;
  const std::string target =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/1", getppid()), ignored);
  terminal_ = terminal_ && (target.starts_with("/dev/pts/") || target.starts_with("/dev/tty"));
}

void Log::print(const std::string& text) {
  if (silent_) return;
  std::cout << (std::exchange(line_open_, false) ? "\n" : "") << text << std::flush;
}

void Log::progress_within_step(const Simulation& simulation, double seconds,
                               int linear_iterations) {
  if (silent_ || seconds < long_step_ || elapsed() < last_clock_ + 0.2) return;
  last_clock_ = elapsed();
  if (!terminal_) long_step_ = seconds + std::min(seconds, 300.0);
  const std::string line =
      fmt::format("      step {} has taken {} and {} linear iterations so far",
                  simulation.stepper.progress.steps + 1, duration_text(seconds), linear_iterations);
  show(line);
}

void Log::iteration(const Simulation& simulation) {
  const Stepper& stepper = simulation.stepper;
  if (stepper.progress.steps % (terminal_ ? 1 : 10) != 0 && !simulation.finished()) return;
  show(fmt::format(
      "iteration {:<5} residual {:.3e} ({:.1e} of the first), CFL {:<8.3g} {} elapsed{}",
      stepper.progress.steps, stepper.steady.residual,
      stepper.steady.residual / stepper.steady.initial, stepper.steady.cfl,
      duration_text(elapsed()),
      stepper.steady.first_order              ? ", first order"
      : stepper.steady.smeared                ? ", shocks smeared"
      : stepper.steady.weight_relaxation == 0 ? ", weights held"
                                              : ""));
}

void Log::show(const std::string& line) {
  std::cout << (terminal_ ? '\r' + line + "\x1b[K" : line + '\n') << std::flush;
  line_open_ = terminal_;
}

void Log::progress(const Simulation& simulation) {
  if (silent_) return;
  if (simulation.setup.time.steady) return iteration(simulation);
  const Progress& now = simulation.stepper.progress;
  const TimeOptions& limits = simulation.setup.time;
  const double share =
      std::max(now.time / limits.end, limits.max_steps ? static_cast<double>(now.steps) /
                                                             static_cast<double>(*limits.max_steps)
                                                       : 0);
  const double clock = elapsed();
  if (first_clock_ < 0) {
    first_clock_ = last_clock_ = clock;
    first_share_ = last_share_ = share;
  }
  const bool due = terminal_ ? clock > last_clock_ + 0.2
                             : clock > last_clock_ + 300 ||
                                   std::floor(10 * share) > std::floor(10 * last_share_);
  if (!due && !simulation.finished()) return;
  last_clock_ = clock;
  last_share_ = share;
  const double left =
      share > first_share_ ? (clock - first_clock_) * (1 - share) / (share - first_share_) : 0;
  // A step that was shortened to meet a snapshot would look like a collapse.
  const double dt =
      now.rejected_steps > 0 || simulation.finished() ? now.dt : simulation.stepper.usual_step();
  std::string line =
      fmt::format("{:3.0f}%  step {:<7} t = {:<11.6g} dt = {:<10.3g} {} elapsed, {} left",
                  100 * share, now.steps, now.time, dt, duration_text(clock), duration_text(left));
  if (now.rejected_steps > 0) line += fmt::format(", {} steps cut", now.rejected_steps);
  if (limits.implicit())
    line += fmt::format(", {} Newton and {} linear iterations", now.newton_iterations,
                        now.linear_iterations);
  show(line);
}

}  // namespace rankine
