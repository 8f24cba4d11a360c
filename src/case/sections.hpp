#pragma once

// The steps of read_case(), each of which turns some tables into plain options.

#include "case/case.hpp"
#include "case/reader.hpp"

namespace rankine {

/// All but the mesh file itself.
MeshOptions read_mesh(TableReader mesh);

/// Periodic ones go into `mesh`.
std::vector<Boundary> read_boundaries(Document& document, const FormulaCompiler& formulas,
                                      const Law& law, const std::vector<std::string>& sides,
                                      MeshOptions& mesh);

/// Also sets the law's flux and variables, and settles how the mesh is perturbed.
SchemeOptions read_scheme(TableReader scheme, TableReader mesh_table, MeshOptions& mesh, Law& law);

}  // namespace rankine
