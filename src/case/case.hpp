#pragma once

#include "measure/options.hpp"
#include "mesh/mesh.hpp"
#include "mesh/mesh_data.hpp"
#include "space/problem.hpp"
#include "time/options.hpp"

namespace rankine {

struct OutputOptions {
  int snapshots = 1;
  double checkpoint_minutes = 0;
  std::vector<Point> probes;
  std::vector<std::array<Point, 2>> lines;
  std::string probes_origin, lines_origin;
  bool plot = false, compact = false;
};

struct InitialOptions {
  std::filesystem::path file;  ///< empty without one
  std::string origin;
  /// If the case has a file and no formulas, Problem::initial gives these primitive fields
  /// everywhere. Set them to the file's mean before it is used.
  std::shared_ptr<Components> stand_in;
  Formula tracers{};  ///< for those that the file lacks
};

/// A case, read and checked, as the plain options of each layer.
struct Case {
  std::string name, title;
  MeshOptions mesh;
  MeshData file_mesh;  ///< this rank's slice of mesh.file, until a Simulation takes it
  std::int64_t file_cells = 0, file_corners = 0;  ///< of all slices
  Problem problem;
  InitialOptions initial;
  TimeOptions time;
  OutputOptions output;
  MeasureOptions measures;

  std::string text;  ///< with every default filled in
  /// The keys of [equation] and [mesh] with their values, which a restart must not change.
  std::map<std::string, std::string> identity;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;  ///< for the log
};

/// `case_name` is a file, or the name of a case in the folder `shipped`. `assignments` are those of
/// --set. Throws InputError. Collective.
Case read_case(const std::string& case_name, const std::vector<std::string>& assignments,
               const std::filesystem::path& shipped);

/// The mesh and the law alone, of a case's text that was stored in `file`. Throws InputError.
/// Collective.
Case read_stored_case(const std::string& text, const std::filesystem::path& file,
                      const std::vector<std::string>& assignments);

/// The names of the cases in a folder, in natural order.
std::vector<std::string> case_names(const std::filesystem::path& folder);

}  // namespace rankine
