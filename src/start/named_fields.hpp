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

/// Takes the problem's primitive fields, and returns [cell][component]. A gas's temperature may
/// stand for its density or pressure, and a mixture's fields are those of a case or of a snapshot.
/// A tracer that the file lacks is zero. Throws InputError for another missing field or a bad
/// state. Collective.
std::vector<double> conserved_states(const NamedFields& fields, const Problem& problem);

/// Refuses a temperature that disagrees with those states. Collective.
void check_gas_law(const NamedFields& fields, const Problem& problem,
                   std::span<const double> states);

}  // namespace rankine
