#include "app/memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#include "app/storage.hpp"
#include "measure/statistics.hpp"
#include "parallel/mail.hpp"
#include "rankine/error.hpp"
#include "space/terms/cell_terms.hpp"
#include "time/tableaux.hpp"

namespace rankine {
namespace {

constexpr double process_bytes = 42e6;  // PETSc, MPI and HDF5 with no mesh

double cell_count(const Case& setup) {
  const MeshOptions& mesh = setup.mesh;
  if (mesh.type == MeshType::file) return static_cast<double>(setup.file_cells);
  return (mesh.type == MeshType::triangles ? 2.0 : 1.0) * mesh.cells[0] * mesh.cells[1] *
         mesh.cells[2];
}

double statistics_width(const Case& setup) {
  const bool for_profile = setup.measures.has_profile();
  return setup.measures.average_from || for_profile
             ? Statistics::width_for(setup.problem, for_profile)
             : 0;
}

/// Of a cell of an unstructured mesh, on average.
double corner_count(const Case& setup) {
  switch (setup.mesh.type) {
    case MeshType::file:
      return static_cast<double>(setup.file_corners) / cell_count(setup);
    case MeshType::triangles:
      return 3;
    case MeshType::polygons:
      return 6;
    default:
      return 1 << setup.mesh.dimension;
  }
}

double bytes_per_cell(const Case& setup) {
  const Problem& problem = setup.problem;
  const int dimension = setup.mesh.dimension, size = problem.physics().layout.size;
  const double state = 8.0 * size, stages = stored_stages(setup.time.integrator);
  const Storage scheme = problem.scheme.on_stencils
                             ? stencil_storage(problem, dimension, corner_count(setup))
                             : box_storage(problem, setup.mesh);
  // A vector for each stored stage, and five for the run and its output, which also holds the
  // corners. From PETSc 3.21, TS keeps one more.
  const double run =
      state * (stages + (PETSC_VERSION_GE(3, 21, 0) ? 6 : 5)) + (dimension == 3 ? 130 : 70);
  // The moments, and their copies for output.
  const double statistics = 24 * statistics_width(setup);
  const double bytes =
      run + statistics + scheme.bytes + CellTerms::bytes_per_cell(problem, setup.mesh);
  if (!setup.time.implicit()) return bytes;
  // A steady run has a longer basis, more fill in its factors, and its weights.
  const double krylov = state * (setup.time.steady ? 110 + 20 * size : 3 * stages + 20);
  return bytes + krylov +
         (setup.time.jacobian == JacobianKind::analytic
              ? scheme.exact_jacobian
              : first_order_jacobian_bytes(size, scheme.faces));
}

/// The node's memory, or the batch job's or container's share of it.
double node_memory() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool first_version = line.find(":memory:/") != line.npos;
    if (!first_version && !line.starts_with("0::/")) continue;
    const std::filesystem::path root = first_version ? "/sys/fs/cgroup/memory" : "/sys/fs/cgroup";
    const char* file = first_version ? "memory.limit_in_bytes" : "memory.max";
    for (std::filesystem::path group = line.substr(line.find('/') + 1);;
         group = group.parent_path()) {
      if (double limit = 0; std::ifstream(root / group / file) >> limit)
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

/// The bytes that all ranks may take, if each takes as many.
double available_memory() {
  double share = node_memory() / ranks_on_node();
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
    share = std::min(share, static_cast<double>(limit.rlim_cur));
  return reduce(share, MPI_MIN) * rank_count();
}

/// A rank counts its numbers in 32 bits, with room for twice these. At worst they are the
/// coordinates of its cells' corners, for a snapshot; a uniform box needs none.
double most_cells_per_rank(const Case& setup) {
  const double size = setup.problem.physics().layout.size;
  const bool lattice =
      !setup.problem.scheme.on_stencils && setup.mesh.evenly_spaced() && !setup.mesh.solid;
  return 1e9 / std::max({size, lattice ? 0 : 3 * corner_count(setup), statistics_width(setup)});
}

}  // namespace

double room_to_grow(const Case& setup) {
  return std::min(0.7 * available_memory() / estimate_memory(setup),
                  most_cells_per_rank(setup) * rank_count() / cell_count(setup));
}

double estimate_memory(const Case& setup) {
  return cell_count(setup) * bytes_per_cell(setup) + rank_count() * process_bytes;
}

void check_size(const Case& setup) {
  const double cells = cell_count(setup), needed = estimate_memory(setup),
               available = available_memory();

  const int size = setup.problem.physics().layout.size;
  const double most = most_cells_per_rank(setup);
  std::string faults;
  if (needed > available)
    faults += fmt::format(
        " They need about {} of memory, and these ranks have {}: use more nodes or fewer cells.",
        bytes_text(needed), bytes_text(available));
  // Vertices are numbered too, and a thin box has up to four for each cell.
  const MeshOptions& mesh = setup.mesh;
  double vertices = 1;
  if (mesh.type != MeshType::file)
    for (int k = 0; k < mesh.dimension; ++k) vertices *= mesh.cells[k] + 1.0;
  if (std::max(cells * size, vertices) > static_cast<double>(PETSC_MAX_INT))
    faults +=
        " They are beyond the index range of this PETSc: build against one configured with "
        "--with-64-bit-indices.";
  else if (cells > most * rank_count())
    faults += fmt::format(" A rank takes at most {:.0f} million: use {:.0f} ranks or more.",
                          most / 1e6, std::ceil(cells / most));
  if (!faults.empty())
    throw InputError(fmt::format("{}: {:.4g} cells are too many.{}", mesh.origin, cells, faults));
}

std::vector<std::int64_t> peak_memories() {
  // Unlike getrusage(), this does not count the launcher that the process was forked from.
  std::ifstream status("/proc/self/status");
  std::int64_t kilobytes = 0;
  for (std::string word; status >> word;)
    if (word == "VmHWM:") status >> kilobytes;
  std::vector<std::int64_t> peaks = gather_on_all(std::vector{1024 * kilobytes});
  std::ranges::sort(peaks);
  return peaks;
}

std::string bytes_text(double bytes) {
  return bytes < 1e9    ? fmt::format("{:.0f} MB", bytes / 1e6)
         : bytes < 1e12 ? fmt::format("{:.1f} GB", bytes / 1e9)
                        : fmt::format("{:.3g} TB", bytes / 1e12);
}

}  // namespace rankine
