#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rankine/math/point.hpp"

namespace rankine {

/// Some cells on each rank, numbered one rank after another.
struct CellGraph {
  std::int64_t first = 0;  ///< the number of this rank's first
  /// Cell c has the entries from starts[c] up to starts[c + 1].
  struct Lists {
    std::vector<std::int64_t> starts{0}, entries;
    /// Keeps each once, and drops negative ones.
    void add(std::vector<std::int64_t> list);
  };
  Lists neighbours;  ///< across faces
  Lists vertices;    ///< by keys that are equal across periodic joins
  std::vector<Point> centres;

  int size() const { return static_cast<int>(vertices.starts.size()) - 1; }
};

/// A cell that a rank works on.
struct Dealt {
  std::int64_t number;
  int rank;      ///< that has it in the graph
  bool is_mine;  ///< false in the overlap
};

/// Collective.
bool has_graph_partitioner();

/// Partitions the cells by their faces, or with no graph partitioner by their centres, into parts
/// of equal `work`, or of equal size without it. Adds `overlap` layers by vertices, and returns
/// this rank's cells by rising number. Collective.
std::vector<Dealt> partition(CellGraph graph, std::span<const double> work, int overlap);

}  // namespace rankine
