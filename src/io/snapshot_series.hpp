#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace rankine {

/// The files that tell ParaView the times of a folder's snapshots. For one rank; throws RunError.
class SnapshotSeries {
 public:
  struct File {
    std::string name;
    double time;
  };

  explicit SnapshotSeries(std::filesystem::path folder) : folder_(std::move(folder)) {}

  /// In place of what the files held.
  void write(const std::vector<File>& files);
  /// Writes only over their ends, so that it takes no longer as they grow.
  void add(const File& file);

 private:
  std::filesystem::path folder_;
  std::size_t listed_bytes_ = 0;  ///< up to the end of the last entry, if there is one
};

}  // namespace rankine
