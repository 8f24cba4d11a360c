#pragma once

#include "io/snapshot.hpp"
#include "space/problem.hpp"

namespace rankine {

/// The fields of a file, for this rank's slice of its cells.
struct NamedFields {
  std::filesystem::path file;
  std::vector<std::string> names;
  std::function<CellField(const Field&)> read;  ///< collective
  std::int64_t count;                           ///< of the slice's cells
  std::function<std::string(std::int64_t)> name_cell;
};

/// Takes the problem's primitive fields; a gas's temperature may stand for its density or pressure.
/// Throws InputError for a missing field or a bad state. Collective.
std::vector<Components> conserved_states(const NamedFields& fields, const Problem& problem);

/// Refuses a density, a pressure and a temperature that disagree. Collective.
void check_gas_law(const NamedFields& fields, double gas_constant);

}  // namespace rankine
