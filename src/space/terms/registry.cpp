#include "space/terms/registry.hpp"

#include "space/terms/diffusivity.hpp"
#include "space/terms/formula_source.hpp"
#include "space/terms/gravity.hpp"
#include "space/terms/inviscid_flux.hpp"
#include "space/terms/viscosity.hpp"

namespace rankine {

std::vector<TermType<FluxTerm>>& flux_term_types() {
  static std::vector<TermType<FluxTerm>> types{
      InviscidFlux::type(),
  };
  return types;
}

std::vector<TermType<Diffusion>>& diffusion_types() {
  static std::vector<TermType<Diffusion>> types{
      Viscosity::type(),
      Diffusivity::type(),
  };
  return types;
}

std::vector<TermType<CellTerm>>& cell_term_types() {
  static std::vector<TermType<CellTerm>> types{
      FormulaSource::type(),
      Gravity::type(),
  };
  return types;
}

}  // namespace rankine
