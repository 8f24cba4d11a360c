#pragma once

#include <nlohmann/json.hpp>

#include "app/changes.hpp"
#include "app/simulation.hpp"

namespace rankine {

using Json = nlohmann::ordered_json;

/// What a run carries over a restart besides its state, its progress and its scales.
struct RunRecord {
  Components initial_totals{};
  std::vector<double> snapshot_times;
  /// Over all ranks and all earlier jobs.
  Discretization::Counters counters;
  double stepping_seconds = 0, rank_seconds = 0;
  CaseChanges changes;  ///< since the checkpoint; it is not stored
};

/// The text of a checkpoint. Collective.
std::string describe_run(const Simulation& simulation, const RunRecord& record);

/// A checkpoint to go on from. Every method is collective, and throws InputError.
class Restart {
 public:
  /// Finds the newest sound one: `path`, or with `fall_back` the one before it.
  Restart(std::filesystem::path path, bool fall_back);

  /// Spares the case its initial.file, which may be gone or have changed.
  void prepare(Case& setup) const;
  /// Refuses another mesh or equation.
  RunRecord resume(Simulation& simulation, FileOrder& order) const;

 private:
  std::filesystem::path wanted_, found_;
  std::vector<std::string> faults_;  ///< of those that were passed over
  nlohmann::json stored_;
};

}  // namespace rankine
