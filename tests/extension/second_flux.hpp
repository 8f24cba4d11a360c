#pragma once

#include "space/terms/inviscid_flux.hpp"

namespace rankine {

/// The inviscid flux once more, so that time runs twice as fast.
inline TermType<FluxTerm> second_flux() {
  return {
      .keys = {{.name = "fluxes", .kind = Kind::integer, .standard = "1", .help = "1 or 2"}},
      .read = [](KeyReader& equation, const Problem& problem) -> std::shared_ptr<const FluxTerm> {
        return equation.number("fluxes") == 2 ? std::make_shared<InviscidFlux>(*problem.law)
                                              : nullptr;
      }};
}

}  // namespace rankine
