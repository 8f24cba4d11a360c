#pragma once

#include "app/record.hpp"
#include "app/surface_files.hpp"
#include "io/folder_claim.hpp"
#include "io/snapshot_series.hpp"

namespace rankine {

struct Seconds {
  double setup = 0, stepping = 0, output = 0, total = 0;
};

/// The output folder of a run. Every method is collective, and throws RunError if a file cannot be
/// written.
class Results {
 public:
  /// Throws InputError if the folder holds results.
  static void check_unused(const std::filesystem::path& folder);

  /// Removes the files of an earlier run, but for those that lead up to `record`. `job` names the
  /// batch job, if there is one. Rank 0 has the `claim`.
  Results(std::filesystem::path folder, const std::optional<FolderClaim>& claim,
          Simulation& simulation, FileOrder& order, RunRecord record, bool resumed,
          std::string job);

  /// Call when the simulation has been dealt out anew.
  void follow_mesh();
  void add_step();
  /// False once a row of add_step() could not be written, or the folder is lost. Not collective.
  bool good() const {
    return std::ranges::all_of(series_, &TimeSeries::good) && !(claim_ && claim_->was_lost());
  }
  /// Writes out the rows. Throws RunError if some could not be.
  void flush();
  /// Does nothing if the present state has a snapshot already.
  void write_snapshot();
  void write_checkpoint(const Seconds& seconds);
  Json write_summary(const std::string& status, const Seconds& seconds, const std::string& message);
  std::filesystem::path last_snapshot() const;

 private:
  void clear(bool resumed) const;
  void list_earlier_snapshots();
  void check_claim() const;
  void sign(bool has_checkpoint) const;
  RunRecord record_now(const Seconds& seconds) const;

  std::filesystem::path folder_;
  const std::optional<FolderClaim>& claim_;
  Simulation& simulation_;
  FileOrder& order_;
  RunRecord record_;
  std::string job_;
  std::optional<SnapshotWriter> snapshots_;
  SnapshotSeries snapshot_series_{folder_};
  std::optional<TimeSeries> history_, probes_;
  std::optional<SurfaceFiles> surfaces_;
  std::vector<TimeSeries*> series_;
  std::vector<double> row_, integrals_;
};

}  // namespace rankine
