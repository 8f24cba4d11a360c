#pragma once

#include <string>

#include "math/formula.hpp"
#include "rankine/space/thermodynamics.hpp"

namespace rankine {

using detail::Gas;
using detail::max_fluids;
using detail::share_tolerance;
using detail::Thermodynamics;

/// One [fluid.NAME] table.
struct Fluid {
  std::string name;
  Gas gas;
  bool has_constant = true;  ///< the case gives its R
  Formula viscosity{};       ///< in the temperature, which its graph has as x
};

}  // namespace rankine
