#pragma once

#include <atomic>
#include <filesystem>
#include <thread>

namespace rankine {

/// Keeps other runs out of a folder for as long as it lives. For one rank.
///
/// File locks fail on many cluster file systems, or hold within one node only. So a run puts an
/// empty file in the folder, whose name says who it is, and then looks for those of others. On its
/// own machine it asks whether that process is still there. On another it watches the file's time,
/// which a live run renews.
class FolderClaim {
 public:
  /// Throws InputError if another run has the folder, and RunError if it cannot be written.
  explicit FolderClaim(const std::filesystem::path& folder);
  FolderClaim(const FolderClaim&) = delete;
  FolderClaim& operator=(const FolderClaim&) = delete;
  ~FolderClaim();

  /// Whether a run on another machine has taken this one for dead, as after a long suspension.
  bool is_lost() const;
  /// The same as of a few seconds ago, at no cost.
  bool was_lost() const { return lost_; }

 private:
  std::filesystem::path file_;
  std::atomic<bool> lost_ = false;
  std::jthread heart_;
};

}  // namespace rankine
