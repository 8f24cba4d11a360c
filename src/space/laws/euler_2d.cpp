#include "rankine/equations/euler.hpp"
#include "rankine/space/law_of.hpp"
#include "space/laws/laws.hpp"

namespace rankine {

template <>
std::shared_ptr<Law> euler_law<2>(double gamma) {
  return std::make_shared<LawOf<Euler<2>>>(Euler<2>{gamma});
}

}  // namespace rankine
