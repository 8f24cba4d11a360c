#include "rankine/equations/euler.hpp"
#include "rankine/space/kernels/make_law.hpp"
#include "space/laws/laws.hpp"

namespace rankine {

template <>
std::shared_ptr<const Law> euler_law<3>(double gamma) {
  return kernels::make_law(Euler<3>{gamma});
}

}  // namespace rankine
