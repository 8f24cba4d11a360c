#include "app/memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#include "case/support.hpp"
#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "space/stencil/stencils.hpp"
#include "time/tableaux.hpp"

namespace rankine {
namespace {

constexpr double process_bytes = 42e6;  // PETSc, MPI and HDF5 with no mesh

double cell_count(const Case& setup) {
  const MeshOptions& mesh = setup.mesh;
  if (mesh.type == MeshType::file) return reduce(1.0 * setup.file_mesh.cell_count(), MPI_MAX);
  return (mesh.type == MeshType::triangles ? 2.0 : 1.0) * mesh.cells[0] * mesh.cells[1] *
         mesh.cells[2];
}

/// Typical sizes for a kind of cell, with the padding of packs.
struct StencilSizes {
  double faces, large, small_count, small_size, row_length;
};

StencilSizes stencil_sizes(const Case& setup) {
  const MeshData& file = setup.file_mesh;
  const double corners =
      setup.mesh.type == MeshType::file
          ? reduce(file.types.empty()
                       ? 0
                       : 1.0 * static_cast<double>(file.corners.size()) / file.cell_count(),
                   MPI_MAX)
      : setup.mesh.type == MeshType::triangles ? 3
      : setup.mesh.type == MeshType::polygons  ? 6
                                               : 1 << setup.mesh.dimension;
  if (setup.mesh.dimension == 1) return {2, 4, 3, 2, 7};
  if (setup.mesh.dimension == 3)
    return corners < 6 ? StencilSizes{4, 70, 5, 19, 130} : StencilSizes{6, 74, 9, 20, 230};
  if (corners < 3.5) return {3, 22, 13.5, 12.4, 52};
  return corners < 5 ? StencilSizes{4, 20, 9, 8, 45} : StencilSizes{6.8, 21, 7.8, 6.6, 38};
}

/// Counted from the arrays, with the set-up's own share as measured.
double bytes_per_cell(const Case& setup) {
  const Problem& problem = setup.problem;
  const SchemeOptions& scheme = problem.scheme;
  const int dimension = setup.mesh.dimension;
  const double state = 8.0 * problem.law->size, stages = stored_stages(setup.time.integrator);
  const double face_points = integer_power(scheme.order / 2 + 1, dimension - 1);
  // A vector for each stored stage, and five for the run and its output, which also holds the
  // corners. From PETSc 3.21, TS keeps one more.
  double bytes =
             state * (stages + (PETSC_VERSION_GE(3, 21, 0) ? 6 : 5)) + (dimension == 3 ? 130 : 70),
         faces = 2 * dimension, row_length = 0;

  if (uses_stencils(setup.mesh, scheme)) {
    const StencilSizes sizes = stencil_sizes(setup);
    const int degree = scheme.order - 1;
    const double small = scheme.order == 3 ? 0.25 * sizes.small_count * sizes.small_size
                                           : sizes.small_count * sizes.small_size;
    const double large = dimension == 3 ? 2.1 * monomial_count(3, degree)
                         : degree > 2   ? sizes.large
                                        : sizes.small_size;
    const double rows = monomial_count(dimension, degree);
    faces = sizes.faces;
    row_length = sizes.row_length;
    if (degree > 0)
      bytes += large * (8 * rows + 4) +
               small * (4 + 4 * StencilBuilder::small_rows(dimension, degree)) + 16 * rows;
    if (scheme.indicator != Indicator::sigma_p) bytes += 4 * rows * rows;
    if (scheme.indicator == Indicator::sigma_js_base)
      bytes += 4 * (large * large + small * sizes.small_size);
    bytes += faces * (330 + face_points * (1.5 * state + 12.0 * dimension + 20));
  } else {
    bytes += state;
    if (!setup.mesh.evenly_spaced()) bytes += 110.0 * faces + 40 * dimension;
    if (setup.mesh.solid) bytes += 100.0 * dimension;
    if (!setup.mesh.evenly_spaced() && is_tensor_scheme(scheme.reconstruction))
      bytes += dimension == 1                                       ? 120
               : scheme.reconstruction == Reconstruction::swenoz_ao ? 3500
                                                                    : 7400;
    if (problem.velocity) bytes += faces * (4 * face_points + 50);
  }
  if (problem.source)
    bytes += integer_power(3, dimension) *
             (problem.source.uses_fields && !setup.mesh.evenly_spaced() ? 250 : 50);
  if (setup.time.implicit()) {
    const bool analytic = setup.time.jacobian == JacobianKind::analytic;
    const double block = state * problem.law->size + 4;
    bytes += state * (3 * stages + 20) + 2 * block * (analytic ? row_length : faces + 1) +
             (analytic ? 600 + faces * face_points * block : 150 * faces);
  }
  return bytes;
}

/// The node's memory, or the batch job's or container's share of it.
double node_memory() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (!line.starts_with("0::/")) continue;
    for (std::filesystem::path group = line.substr(4);; group = group.parent_path()) {
      if (double limit = 0; std::ifstream("/sys/fs/cgroup" / group / "memory.max") >> limit)
        bytes = std::min(bytes, limit);
      if (group.empty()) break;
    }
  }
  return bytes;
}

int ranks_on_node() {
  Owned<MPI_Comm, MPI_Comm_free> node;
  check(MPI_Comm_split_type(PETSC_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, node.out()));
  int size = 0;
  check(MPI_Comm_size(node, &size));
  return size;
}

}  // namespace

double estimate_memory(const Case& setup) {
  return cell_count(setup) * bytes_per_cell(setup) + rank_count() * process_bytes;
}

void check_size(const Case& setup) {
  const double cells = cell_count(setup), needed = estimate_memory(setup);
  double share = node_memory() / ranks_on_node();
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
    share = std::min(share, static_cast<double>(limit.rlim_cur));
  const double available = reduce(share, MPI_MIN) * rank_count();

  std::string faults;
  if (needed > available)
    faults += fmt::format(
        " They need about {} of memory, and these ranks have {}: use more nodes or fewer cells.",
        bytes_text(needed), bytes_text(available));
  // Vertices are numbered too, and a thin box has up to four for each cell.
  const MeshOptions& mesh = setup.mesh;
  double vertices = 1;
  for (int k = 0; k < mesh.dimension && mesh.type != MeshType::file; ++k)
    vertices *= mesh.cells[k] + 1.0;
  if (std::max(cells * setup.problem.law->size, vertices) > static_cast<double>(PETSC_MAX_INT))
    faults +=
        " They are beyond the index range of this PETSc: build against one configured with "
        "--with-64-bit-indices.";
  else if (cells / rank_count() * setup.problem.law->size > 1e9)
    faults += " A rank takes at most 1e9 unknowns: use more ranks.";
  if (!faults.empty())
    throw InputError(fmt::format("{}: {:.4g} cells are too many.{}", mesh.origin, cells, faults));
}

double peak_memory() {
  // Unlike getrusage(), this does not count the launcher that the process was forked from.
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word;)
    if (word == "VmHWM:") status >> kilobytes;
  return reduce(1024 * kilobytes, MPI_SUM);
}

std::string bytes_text(double bytes) {
  return bytes < 1e9    ? fmt::format("{:.0f} MB", bytes / 1e6)
         : bytes < 1e12 ? fmt::format("{:.1f} GB", bytes / 1e9)
                        : fmt::format("{:.3g} TB", bytes / 1e12);
}

}  // namespace rankine
