#pragma once

#include <nlohmann/json.hpp>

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
};

/// The text of a checkpoint. Collective.
std::string describe_run(const Simulation& simulation, const RunRecord& record);

/// Loads the newest sound checkpoint: `path`, or with `fall_back` the one before it. Throws
/// InputError if there is none, or if it is of another mesh or equation. Collective.
RunRecord resume(Simulation& simulation, FileOrder& order, const std::filesystem::path& path,
                 bool fall_back);

}  // namespace rankine
