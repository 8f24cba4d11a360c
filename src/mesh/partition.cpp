#include "mesh/partition.hpp"

#include <petscdmplex.h>
#include <petscsf.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "parallel/collective.hpp"

namespace rankine {
namespace {

using OwnedDM = Owned<DM, DMDestroy>;

/// A DMPlex of cells and vertices alone. That holds any polygon and any periodic join, and is all
/// that the overlap needs. It is declared one-dimensional, for which no faces are expected.
OwnedDM cells_and_vertices(const MeshData& mesh, const Topology& topology) {
  const int cells = mesh.cell_count();
  std::vector<PetscInt> point_of(mesh.vertices.size(), -1);
  std::vector<std::vector<PetscInt>> cones(cells);
  PetscInt points = cells;
  for (int cell = 0; cell < cells; ++cell)
    for (auto i = mesh.offsets[cell]; i < mesh.offsets[cell + 1]; ++i) {
      PetscInt& point = point_of[topology.joined_vertex[mesh.corners[i]]];
      if (point < 0) point = points++;
      if (std::ranges::find(cones[cell], point) == cones[cell].end()) cones[cell].push_back(point);
    }

  OwnedDM dm;
  check(DMPlexCreate(PETSC_COMM_WORLD, dm.out()));
  check(DMSetDimension(dm, 1));
  check(DMPlexSetChart(dm, 0, points));
  for (int cell = 0; cell < cells; ++cell)
    check(DMPlexSetConeSize(dm, cell, static_cast<PetscInt>(cones[cell].size())));
  check(DMSetUp(dm));
  for (int cell = 0; cell < cells; ++cell) check(DMPlexSetCone(dm, cell, cones[cell].data()));
  check(DMCreateLabel(dm, "celltype"));
  for (PetscInt point = 0; point < points; ++point)
    check(DMPlexSetCellType(dm, point, point < cells ? DM_POLYTOPE_SEGMENT : DM_POLYTOPE_POINT));
  check(DMPlexSymmetrize(dm));
  check(DMPlexStratify(dm));
  check(DMSetBasicAdjacency(dm, PETSC_FALSE, PETSC_TRUE));
  return dm;
}

/// Tells the DM where its cells go, by a partition of the graph of shared faces.
void assign_cells(DM dm, int cells, const Topology& topology) {
  const int parts = rank_count();
  std::vector<PetscInt> sizes(parts), order;
  if (this_rank() == 0) {
    std::vector<PetscInt> start{0}, adjacent;
    for (int cell = 0; cell < cells; ++cell) {
      std::set<PetscInt> neighbours;
      for (auto f = topology.offsets[cell]; f < topology.offsets[cell + 1]; ++f)
        if (const int other = topology.faces[f].cell; other >= 0 && other != cell)
          neighbours.insert(other);
      adjacent.insert(adjacent.end(), neighbours.begin(), neighbours.end());
      start.push_back(static_cast<PetscInt>(adjacent.size()));
    }
    Owned<PetscPartitioner, PetscPartitionerDestroy> partitioner;
    Owned<PetscSection, PetscSectionDestroy> section;
    Owned<IS, ISDestroy> sorted;
    check(PetscPartitionerCreate(PETSC_COMM_SELF, partitioner.out()));
#if defined(PETSC_HAVE_PARMETIS)
    check(PetscPartitionerSetType(partitioner, PETSCPARTITIONERPARMETIS));
#elif defined(PETSC_HAVE_PTSCOTCH)
    check(PetscPartitionerSetType(partitioner, PETSCPARTITIONERPTSCOTCH));
#else
    check(PetscPartitionerSetType(partitioner, PETSCPARTITIONERSIMPLE));
#endif
    check(PetscSectionCreate(PETSC_COMM_SELF, section.out()));
#if PETSC_VERSION_GE(3, 21, 0)
    check(PetscPartitionerPartition(partitioner, parts, cells, start.data(), adjacent.data(),
                                    nullptr, nullptr, nullptr, section, sorted.out()));
#else
    check(PetscPartitionerPartition(partitioner, parts, cells, start.data(), adjacent.data(),
                                    nullptr, nullptr, section, sorted.out()));
#endif
    for (int part = 0; part < parts; ++part) check(PetscSectionGetDof(section, part, &sizes[part]));
    const PetscInt* indices = nullptr;
    check(ISGetIndices(sorted, &indices));
    order.assign(indices, indices + cells);
    check(ISRestoreIndices(sorted, &indices));
  }
  PetscPartitioner shell = nullptr;
  check(DMPlexGetPartitioner(dm, &shell));
  check(PetscPartitionerSetType(shell, PETSCPARTITIONERSHELL));
  check(PetscPartitionerShellSetPartition(shell, parts, sizes.data(), order.data()));
}

}  // namespace

Part partition(const MeshData& mesh, const Topology& topology, int overlap) {
  Part part;
  if (rank_count() == 1) {
    part.cells.resize(mesh.cell_count());
    std::iota(part.cells.begin(), part.cells.end(), 0);
    part.is_mine.assign(part.cells.size(), true);
    return part;
  }
  const OwnedDM whole = cells_and_vertices(mesh, topology);
  assign_cells(whole, mesh.cell_count(), topology);
  OwnedDM spread;
  Owned<PetscSF, PetscSFDestroy> migration;
  check(DMPlexDistribute(whole, overlap, migration.out(), spread.out()));

  const auto for_each_leaf = [](PetscSF forest, const auto& visit) {
    PetscInt count = 0;
    const PetscInt* local = nullptr;
    const PetscSFNode* remote = nullptr;
    check(PetscSFGetGraph(forest, nullptr, &count, &local, &remote));
    for (PetscInt i = 0; i < count; ++i) visit(local != nullptr ? local[i] : i, remote[i].index);
  };
  PetscInt first = 0, end = 0;
  check(DMPlexGetDepthStratum(spread, 1, &first, &end));
  part.cells.resize(end - first);
  part.is_mine.assign(end - first, true);
  for_each_leaf(migration, [&](PetscInt point, PetscInt original) {
    if (point >= first && point < end) part.cells[point - first] = original;
  });
  PetscSF shared = nullptr;
  check(DMGetPointSF(spread, &shared));
  for_each_leaf(shared, [&](PetscInt point, PetscInt /*original*/) {
    if (point >= first && point < end) part.is_mine[point - first] = false;
  });
  return part;
}

}  // namespace rankine
