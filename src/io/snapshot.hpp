#pragma once

#include "io/file_order.hpp"
#include "io/hdf5.hpp"
#include "mesh/mesh.hpp"
#include "rankine/space/law.hpp"

namespace rankine {

/// Values on this rank's cells: one each, or three for a vector.
struct CellField {
  std::string name;
  int width;
  std::vector<double> values;
};

/// The primitive fields of conserved states.
std::vector<CellField> primitive_fields(const Physics& physics, std::span<const double> states);

/// The groups of a VTKHDF file, and its counts, which are those of rank 0. Both are collective.
void begin_grid(Hdf5File& file);
void write_counts(Hdf5File& file, std::int64_t points, std::int64_t cells, std::int64_t corners);

struct Snapshot {
  std::string title;
  double time;
  std::int64_t step;
  std::vector<CellField> fields, exact;
  bool steady = false;   ///< `time` counts iterations
  bool compact = false;  ///< single precision for the fields, and all compressed
  bool pointwise = false;
  /// Of a mesh with a map: the keys that make it, since its curves and points are not stored.
  std::string mapped_mesh;
};

/// Writes VTKHDF 1.0 files. Even a uniform box is an unstructured grid: ParaView 5.11 crashes on
/// a flat image, and wants an image's cell data in the shape of its points. Every method is
/// collective.
class SnapshotWriter {
 public:
  static constexpr std::int64_t format = 1;

  SnapshotWriter(const Mesh& mesh, const Mesh::Measures& measures, FileOrder& order);
  void write(const std::filesystem::path& path, const Snapshot& snapshot);
  /// For one dimension: a row for each cell.
  void write_csv(const std::filesystem::path& path, const Snapshot& snapshot);

 private:
  bool is_lattice() const { return mesh_.uniform && mesh_.box_cells; }
  void order_grid();
  std::int64_t lattice_points() const;
  void write_lattice(Hdf5File& file) const;
  void write_grid(Hdf5File& file) const;

  const Mesh& mesh_;
  const Mesh::Measures& measures_;
  FileOrder& order_;
  // This rank's stretch of a grid that is no lattice.
  std::vector<double> points_;
  std::vector<std::int64_t> connectivity_, offsets_;
  std::vector<std::uint8_t> types_;
};

}  // namespace rankine
