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

}  // namespace rankine
