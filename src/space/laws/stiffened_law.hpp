#pragma once

#include "equations/stiffened_gas.hpp"
#include "rankine/space/kernels/make_law.hpp"
#include "space/laws/laws.hpp"

namespace rankine {

template <int D>
std::shared_ptr<const Law> stiffened_law(const detail::Gas& gas) {
  return kernels::make_law(StiffenedGas<D>{{gas.gamma}, gas.stiffness});
}

}  // namespace rankine
