#pragma once

// The steps of read_case(), each of which turns some tables into plain options.

#include "case/case.hpp"
#include "case/reader.hpp"

namespace rankine {

/// All but the mesh file itself.
MeshOptions read_mesh(TableReader mesh);

/// Periodic ones go into `mesh`.
std::vector<Boundary> read_boundaries(Document& document, const FormulaCompiler& formulas,
                                      const StateLayout& layout,
                                      const std::vector<std::string>& sides, MeshOptions& mesh);

/// Also gives the law its bounds, and settles how the mesh is perturbed.
SchemeOptions read_scheme(TableReader scheme, TableReader mesh_table, MeshOptions& mesh,
                          std::shared_ptr<const Law>& law);

}  // namespace rankine
