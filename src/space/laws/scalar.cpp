#include "equations/two_phase.hpp"
#include "rankine/equations/buckley_leverett.hpp"
#include "rankine/space/kernels/make_law.hpp"
#include "space/laws/laws.hpp"

namespace rankine {

std::shared_ptr<const Law> advection_law(int /*dimension*/, const Parameters& /*parameters*/) {
  return kernels::make_law(Advection{});
}

std::shared_ptr<const Law> burgers_law(int /*dimension*/, const Parameters& /*parameters*/) {
  return kernels::make_law(Burgers{});
}

std::shared_ptr<const Law> buckley_leverett_law(int dimension, const Parameters& parameters) {
  return kernels::make_law(BuckleyLeverett(dimension, parameters.at("gravity")));
}

std::shared_ptr<const Law> two_phase_law(int /*dimension*/, const Parameters& parameters) {
  return kernels::make_law(TwoPhase(parameters.at("viscosity_ratio")));
}

}  // namespace rankine
