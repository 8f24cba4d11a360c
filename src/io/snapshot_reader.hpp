#pragma once

#include "io/snapshot.hpp"
#include "mesh/mesh_data.hpp"

namespace rankine {

/// The path itself, or for a folder its last snapshot. It warns if the run has a later state.
/// Throws InputError. Collective.
std::filesystem::path snapshot_in(const std::filesystem::path& path);

/// Of a file in HDF5, which may be a checkpoint. Throws RunError. Collective.
bool is_snapshot(const std::filesystem::path& path);

/// Reads a slice of a snapshot's cells on each rank. Every method is collective, and throws
/// RunError if the file is damaged.
class SnapshotReader {
 public:
  explicit SnapshotReader(const std::filesystem::path& path);

  const Hdf5File file;
  const std::int64_t cell_count;

  /// With straight edges.
  MeshData cells() const;
  std::vector<std::string> field_names() const;
  /// For `count` cells from `first` on.
  CellField field(const std::string& name, std::int64_t first, std::int64_t count) const;

 private:
  void require(bool sound) const;

  std::filesystem::path path_;
};

}  // namespace rankine
