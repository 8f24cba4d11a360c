#pragma once

#include "equations/mixture.hpp"
#include "math/transpose.hpp"
#include "rankine/space/kernels/make_law.hpp"
#include "space/laws/laws.hpp"

namespace rankine {

template <int D>
std::shared_ptr<const Law> mixture_law(std::span<const Fluid> fluids) {
  std::vector<detail::Gas> gases(fluids.size());
  std::ranges::transform(fluids, gases.begin(), &Fluid::gas);
  std::shared_ptr<const Law> law;
  with_size<max_fluids - 1>(static_cast<int>(fluids.size()) - 1, [&](auto others) {
    using Equation = Mixture<D, others + 1>;
    law = kernels::make_law(Equation::of(gases), false,
                            with_fluids(StateLayout::of<Equation>(), fluids));
  });
  return law;
}

}  // namespace rankine
