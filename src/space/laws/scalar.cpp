#include "rankine/equations/buckley_leverett.hpp"
#include "rankine/space/law_of.hpp"
#include "space/laws/laws.hpp"

namespace rankine {

std::shared_ptr<Law> advection_law(int /*dimension*/, const Parameters& /*parameters*/) {
  return std::make_shared<LawOf<Advection>>(Advection{});
}

std::shared_ptr<Law> burgers_law(int /*dimension*/, const Parameters& /*parameters*/) {
  return std::make_shared<LawOf<Burgers>>(Burgers{});
}

std::shared_ptr<Law> buckley_leverett_law(int dimension, const Parameters& parameters) {
  return std::make_shared<LawOf<BuckleyLeverett>>(
      BuckleyLeverett(dimension, parameters.at("gravity")));
}

}  // namespace rankine
