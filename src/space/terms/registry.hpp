#pragma once

#include "space/problem.hpp"
#include "space/terms/cell_term.hpp"
#include "space/terms/flux_term.hpp"

namespace rankine {

/// A term that a case may have.
template <class Term>
struct TermType {
  std::vector<Key> keys;  ///< that it adds to [equation]
  /// Returns null if the case has no such term. All of the problem but its terms is set.
  std::shared_ptr<const Term> (*read)(KeyReader& equation, const Problem& problem);
};

/// All types, from registry.cpp. Add to them before the first case is read.
std::vector<TermType<FluxTerm>>& flux_term_types();
std::vector<TermType<CellTerm>>& cell_term_types();
/// A case has at most one of these.
std::vector<TermType<Diffusion>>& diffusion_types();

}  // namespace rankine
