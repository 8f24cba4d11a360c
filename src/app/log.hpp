#pragma once

#include "app/simulation.hpp"

namespace rankine {

/// Standard output of a run, from rank 0. On a terminal the progress line is redrawn; in a batch
/// file it is a line at each tenth of the run, or each five minutes.
class Log {
 public:
  explicit Log(bool quiet);

  void print(const std::string& text);
  void progress(const Simulation& simulation);
  /// For a step that has taken seconds already: in a batch file a line each time they have doubled.
  void progress_within_step(const Simulation& simulation, double seconds, int linear_iterations);

 private:
  void iteration(const Simulation& simulation);
  void show(const std::string& line);

  bool silent_, terminal_, line_open_ = false;
  double first_clock_ = -1, first_share_ = 0, last_clock_ = 0, last_share_ = 0;
  double long_step_ = 2;  ///< the seconds of a step that are worth a line
};

}  // namespace rankine
