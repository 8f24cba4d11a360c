#include "equations/stiffened_gas.hpp"
#include "rankine/space/kernels/make_law.hpp"
#include "space/laws/laws.hpp"

namespace rankine {

template <>
std::shared_ptr<const Law> stiffened_law<1>(const detail::Gas& gas) {
  return kernels::make_law(StiffenedGas<1>{{gas.gamma}, gas.stiffness});
}

}  // namespace rankine
