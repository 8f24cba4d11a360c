#pragma once

#include <functional>
#include "mesh/plex/mesh_cell.hpp"
#include "mesh/plex/partition.hpp"

namespace rankine {

/// A cell on its way to a rank, where it gets its row, its measures and its neighbours' places.
struct LooseCell {
  MeshCell cell{};
  std::vector<std::int64_t> neighbours;  ///< by their numbers in the CellGraph, or -1
};

/// Brings each rank the cells that were dealt to it, and calls take() for each in that order. Here,
/// give(i) is this rank's cell i of the graph, whose numbers start at `first`. Collective.
void migrate(const std::vector<Dealt>& cells, std::int64_t first,
             const std::function<LooseCell(int)>& give, const std::function<void(LooseCell)>& take);

}  // namespace rankine
