#pragma once

// The steps of read_case(), each of which turns some tables into plain options.

#include "case/case.hpp"
#include "case/reader.hpp"

namespace rankine {

struct Equation {
  const detail::EquationEntry& entry;
  Parameters parameters;
};
/// Its numbers become names in formulas, and the problem gets its fluids.
Equation read_equation(Document& document, FormulaCompiler& formulas, Problem& problem);
/// Gives the problem its law, with any tracers, and its thermodynamics.
void make_law(Document& document, FormulaCompiler& formulas, const Equation& equation,
              int dimension, Problem& problem);

/// All but the mesh file itself.
MeshOptions read_mesh(TableReader mesh);
void read_perturbation(TableReader table, Perturbation automatic, MeshOptions& mesh);

/// The sides that one boundary table is on. It tells `mesh` whether they are joined or bound it.
std::vector<std::string> read_sides(TableReader table, const std::string& table_name,
                                    const std::vector<std::string>& sides, MeshOptions& mesh);

/// Periodic ones go into `mesh`.
std::vector<Boundary> read_boundaries(Document& document, const FormulaCompiler& formulas,
                                      const Problem& problem, const std::vector<std::string>& sides,
                                      MeshOptions& mesh);

/// Also gives the law its bounds, and settles how the mesh is perturbed.
SchemeOptions read_scheme(TableReader scheme, TableReader mesh_table, MeshOptions& mesh,
                          bool steady, Problem& problem);

/// What the scheme takes from its solver.
void tune_scheme(TableReader table, const TimeOptions& time, int dimension, Problem& problem);
TimeOptions read_time(TableReader time, const Problem& problem, const MeshOptions& mesh);

/// [output], [reference] and [integrals].
void read_output(Document& document, const FormulaCompiler& formulas,
                 const std::vector<std::string>& sides, Case& result);
/// The names that an integral may use.
Scope integral_scope(const Problem& problem);

/// The mesh's own spelling of a side, where the case differs in letter case alone.
std::string side_name(const std::string& name, const std::vector<std::string>& sides);

/// Makes each field of a .csv or .npz file a name in formulas. Collective.
void read_data_file(const std::filesystem::path& path, FormulaCompiler& formulas);

}  // namespace rankine
