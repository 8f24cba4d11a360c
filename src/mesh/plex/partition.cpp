#include "mesh/plex/partition.hpp"
#include <petscdmplex.h>
#include <petscsf.h>
#include <numeric>
#include "mesh/plex/bisection.hpp"
#include "parallel/directory.hpp"

namespace rankine {

namespace {

using OwnedDM = Owned<DM, DMDestroy>;

/// Tells the DM which vertices belong to lower ranks.
void share_vertices(DM dm, int cells, const std::vector<std::int64_t>& keys) {
  using Owners = Directory<std::int64_t, PetscSFNode>;
  const int rank = this_rank(), count = static_cast<int>(keys.size());
  std::vector<Owners::Entry> entries(count);
  for (int i = 0; i < count; ++i) entries[i] = {keys[i], {rank, cells + i}};
  const auto owners = Owners(std::move(entries)).find(keys);
  std::vector<PetscInt> points;
  std::vector<PetscSFNode> originals;
  for (int i = 0; i < count; ++i) {
    if (owners[i]->rank == rank) continue;
    points.push_back(cells + i);
    originals.push_back(*owners[i]);
  }
  PetscSF shared = nullptr;
  check(DMGetPointSF(dm, &shared));
  check(PetscSFSetGraph(shared, cells + count, static_cast<PetscInt>(points.size()), points.data(),
                        PETSC_COPY_VALUES, originals.data(), PETSC_COPY_VALUES));
}

/// A DMPlex of cells and vertices alone. That holds any polygon and any periodic join, and is all
/// that the overlap needs. It is declared one-dimensional, for which no faces are expected.
OwnedDM cells_and_vertices(const CellGraph& graph) {
  const auto& [starts, entries] = graph.vertices;
  const std::vector<std::int64_t> keys = distinct(entries);
  const int cells = graph.size(), points = cells + static_cast<int>(keys.size());
  OwnedDM dm;
  check(DMPlexCreate(PETSC_COMM_WORLD, dm.out()));
  check(DMSetDimension(dm, 1));
  check(DMPlexSetChart(dm, 0, points));
  for (int cell = 0; cell < cells; ++cell)
    check(DMPlexSetConeSize(dm, cell, static_cast<PetscInt>(starts[cell + 1] - starts[cell])));
  check(DMSetUp(dm));
  std::vector<PetscInt> cone;
  for (int cell = 0; cell < cells; ++cell) {
    cone.clear();
    for (auto i = starts[cell]; i < starts[cell + 1]; ++i)
      cone.push_back(
          cells + static_cast<PetscInt>(std::ranges::lower_bound(keys, entries[i]) - keys.begin()));
    check(DMPlexSetCone(dm, cell, cone.data()));
  }
  check(DMCreateLabel(dm, "celltype"));
  for (PetscInt point = 0; point < points; ++point)
    check(DMPlexSetCellType(dm, point, point < cells ? DM_POLYTOPE_SEGMENT : DM_POLYTOPE_POINT));
  check(DMPlexSymmetrize(dm));
  check(DMPlexStratify(dm));
  check(DMSetBasicAdjacency(dm, PETSC_FALSE, PETSC_TRUE));
  share_vertices(dm, cells, keys);
  return dm;
}

/// This rank's cells in the order of their new ranks, and how many go to each.
struct Assignment {
  std::vector<PetscInt> sizes, order;
};

/// The partitioner takes whole numbers, whose sum must fit 32 bits.
Owned<PetscSection, PetscSectionDestroy> as_weights(std::span<const double> work,
                                                    std::int64_t total) {
  const double sum = std::min(20.0 * static_cast<double>(total), 5e8);
  const double scale = sum / reduce(std::reduce(work.begin(), work.end()), MPI_SUM);
  Owned<PetscSection, PetscSectionDestroy> weights;
  check(PetscSectionCreate(PETSC_COMM_SELF, weights.out()));
  check(PetscSectionSetChart(weights, 0, static_cast<PetscInt>(work.size())));
  for (int cell = 0; cell < std::ssize(work); ++cell)
    check(PetscSectionSetDof(weights, cell,
                             std::max(1, static_cast<int>(std::lround(scale * work[cell])))));
  check(PetscSectionSetUp(weights));
  return weights;
}

Owned<PetscPartitioner, PetscPartitionerDestroy> make_partitioner() {
  Owned<PetscPartitioner, PetscPartitionerDestroy> partitioner;
  check(PetscPartitionerCreate(PETSC_COMM_WORLD, partitioner.out()));
#if defined(PETSC_HAVE_PTSCOTCH)
  check(PetscPartitionerSetType(partitioner, PETSCPARTITIONERPTSCOTCH));
#elif defined(PETSC_HAVE_PARMETIS)
  check(PetscPartitionerSetType(partitioner, PETSCPARTITIONERPARMETIS));
#else
  check(PetscPartitionerSetType(partitioner, PETSCPARTITIONERSIMPLE));
#endif
  check(PetscPartitionerSetFromOptions(partitioner));
  return partitioner;
}

Assignment cut_space(const CellGraph& graph, std::span<const double> work) {
  const std::vector<int> parts = bisect_coordinates(graph.centres, work, rank_count());
  Assignment result{std::vector<PetscInt>(rank_count()), std::vector<PetscInt>(parts.size())};
  for (const int part : parts) ++result.sizes[part];
  std::iota(result.order.begin(), result.order.end(), 0);
  std::ranges::stable_sort(result.order, {}, [&](PetscInt cell) { return parts[cell]; });
  return result;
}

Assignment cut_graph(const CellGraph& graph, std::span<const double> work, std::int64_t total) {
  const int parts = rank_count(), cells = graph.size();
  std::vector<PetscInt> starts(graph.neighbours.starts.begin(), graph.neighbours.starts.end());
  std::vector<PetscInt> adjacent(graph.neighbours.entries.begin(), graph.neighbours.entries.end());
  adjacent.push_back(0);  // The partitioner takes no null pointer.
  const auto partitioner = make_partitioner();
  Owned<PetscSection, PetscSectionDestroy> section, weights;
  Owned<IS, ISDestroy> sorted;
  if (reduce(std::ssize(work), MPI_MAX) > 0) weights = as_weights(work, total);
  check(PetscSectionCreate(PETSC_COMM_SELF, section.out()));
#if PETSC_VERSION_GE(3, 21, 0)
  check(PetscPartitionerPartition(partitioner, parts, cells, starts.data(), adjacent.data(),
                                  weights, nullptr, nullptr, section, sorted.out()));
#else
  check(PetscPartitionerPartition(partitioner, parts, cells, starts.data(), adjacent.data(),
                                  weights, nullptr, section, sorted.out()));
#endif
  Assignment result{std::vector<PetscInt>(parts), {}};
  for (int part = 0; part < parts; ++part)
    check(PetscSectionGetDof(section, part, &result.sizes[part]));
  const PetscInt* indices = nullptr;
  check(ISGetIndices(sorted, &indices));
  result.order.assign(indices, indices + cells);
  check(ISRestoreIndices(sorted, &indices));
  return result;
}

/// With only a few cells for each rank, the partitioner may leave one with none. They then go by
/// number.
Assignment assign_cells(const CellGraph& graph, std::span<const double> work) {
  const int parts = rank_count();
  const std::int64_t total = reduce(std::int64_t{graph.size()}, MPI_SUM);
  if (total >= std::int64_t{8} * parts) {
    Assignment result =
        has_graph_partitioner() ? cut_graph(graph, work, total) : cut_space(graph, work);
    std::vector<double> sizes(result.sizes.begin(), result.sizes.end());
    reduce(sizes, MPI_SUM);
    if (std::ranges::min(sizes) > 0) return result;
  }
  Assignment result{{}, std::vector<PetscInt>(graph.size())};
  std::iota(result.order.begin(), result.order.end(), 0);
  const auto within = [&](std::int64_t number) {
    return std::clamp(number, graph.first, graph.first + graph.size());
  };
  for (Slice slice{0, parts}; slice.part < parts; ++slice.part)
    result.sizes.push_back(
        static_cast<PetscInt>(within(slice.end(total)) - within(slice.first(total))));
  return result;
}

/// Calls visit(point, original) for each leaf.
template <class Visit>
void for_each_leaf(PetscSF forest, const Visit& visit) {
  PetscInt count = 0;
  const PetscInt* local = nullptr;
  const PetscSFNode* remote = nullptr;
  check(PetscSFGetGraph(forest, nullptr, &count, &local, &remote));
  for (PetscInt i = 0; i < count; ++i) visit(local != nullptr ? local[i] : i, remote[i]);
}

}  // namespace

/// PETSc's simple one cuts in the order of the file, and every rank's halo may be the whole mesh.
bool has_graph_partitioner() {
  const auto partitioner = make_partitioner();
  PetscPartitionerType type = nullptr;
  check(PetscPartitionerGetType(partitioner, &type));
  return std::string_view(type) != PETSCPARTITIONERSIMPLE;
}

void CellGraph::Lists::add(std::vector<std::int64_t> list) {
  std::ranges::sort(list);
  std::unique_copy(std::ranges::lower_bound(list, 0), list.end(), std::back_inserter(entries));
  starts.push_back(std::ssize(entries));
}

std::vector<Dealt> partition(CellGraph graph, std::span<const double> work, int overlap) {
  const std::vector<std::int64_t> firsts = gather_on_all(std::vector{graph.first});
  const Assignment assignment = assign_cells(graph, work);
  const OwnedDM sliced = cells_and_vertices(graph);
  graph = {};
  PetscPartitioner shell = nullptr;
  check(DMPlexGetPartitioner(sliced, &shell));
  check(PetscPartitionerSetType(shell, PETSCPARTITIONERSHELL));
  check(PetscPartitionerShellSetPartition(shell, rank_count(), assignment.sizes.data(),
                                          assignment.order.data()));
  OwnedDM spread;
  Owned<PetscSF, PetscSFDestroy> migration;
  check(DMPlexDistribute(sliced, overlap, migration.out(), spread.out()));

  PetscInt first = 0, end = 0;
  check(DMPlexGetDepthStratum(spread, 1, &first, &end));
  std::vector<Dealt> cells(end - first);
  for_each_leaf(migration, [&](PetscInt point, const PetscSFNode& original) {
    if (point >= first && point < end)
      cells[point - first] = {firsts[original.rank] + original.index,
                              static_cast<int>(original.rank), true};
  });
  PetscSF shared = nullptr;
  check(DMGetPointSF(spread, &shared));
  for_each_leaf(shared, [&](PetscInt point, const PetscSFNode& /*original*/) {
    if (point >= first && point < end) cells[point - first].is_mine = false;
  });
  std::ranges::sort(cells, {}, &Dealt::number);
  return cells;
}

}  // namespace rankine
