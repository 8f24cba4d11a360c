#pragma once

#include "case/case.hpp"
#include "mesh/mesh.hpp"
#include "space/averages.hpp"
#include "space/problem.hpp"

namespace rankine {

/// A cell of the mesh that a flow was stored on.
struct OldCell {
  Shape shape;
  std::vector<std::int64_t> vertices;
  Point point;  ///< where the state is a value and no average; otherwise about its middle
  std::vector<double> conserved{};

  Components state() const {
    return cell_state(conserved.data(), static_cast<int>(conserved.size()), 0);
  }
};

/// Some cells of a snapshot or a checkpoint, in the file's order.
struct StoredFlow {
  std::vector<OldCell> cells;
  bool pointwise = false;  ///< it is of finite differences
  std::vector<std::string> field_names{};
};

/// A slice on each rank, with the states of `problem`. Throws InputError, or RunError for a damaged
/// file. Collective.
StoredFlow read_stored_flow(const std::filesystem::path& path, const Problem& problem,
                            const Mesh& new_mesh);

/// The same from a run's state on its generated mesh. Collective.
StoredFlow flow_of(Case& setup, const Mesh& mesh, std::span<const double> state);

}  // namespace rankine
