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
  std::string probes_origin;
  bool plot = false;
};

/// A case, read and checked, as the plain options of each layer.
struct Case {
  std::string name, title;
  MeshOptions mesh;
  MeshData file_mesh;  ///< of mesh.file, on rank 0
  Problem problem;
  TimeOptions time;
  OutputOptions output;
  MeasureOptions measures;

  std::string text;  ///< with every default filled in
  /// The keys of [equation] and [mesh] with their values, which a restart must not change.
  std::map<std::string, std::string> identity;
  std::vector<std::string> notes;  ///< for the log
};

/// `case_name` is a file, or the name of a case in the folder `shipped`. `assignments` are those of
/// --set. Throws InputError. Collective.
Case read_case(const std::string& case_name, const std::vector<std::string>& assignments,
               const std::filesystem::path& shipped);

/// The names of the cases in a folder, in natural order.
std::vector<std::string> case_names(const std::filesystem::path& folder);

}  // namespace rankine
