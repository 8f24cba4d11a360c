#pragma once

// From the keys of a table to the formulas of a state's components.

#include "case/reader.hpp"

namespace rankine {

/// Those that a state may have.
std::vector<std::string> state_keys(const Problem& problem);

/// The primitive components, as StateAverager takes them. What the table lacks comes from the
/// `fallback`, which may be null. Without that, a vector or a tracer is zero.
Formula read_state(TableReader& table, const Problem& problem, TableReader* fallback);

bool is_tracer(const std::string& key, const Problem& problem);
/// Those alone. It is empty if there are none.
Formula read_tracers(TableReader table, const Problem& problem);

/// As KeyReader::composition().
Formula read_composition(TableReader& table, const Problem& problem, TableReader* fallback);

/// The rates of the conserved components. It checks the table's keys too.
Formula read_source(TableReader table, const Problem& problem,
                    const std::vector<std::string>& integrals);

}  // namespace rankine
