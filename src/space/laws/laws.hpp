#pragma once

#include "rankine/space/registry.hpp"

namespace rankine {

// The kernels of the built-in equations. Each file of this folder is a compiler job of its own.
std::shared_ptr<const Law> advection_law(int dimension, const Parameters& parameters);
std::shared_ptr<const Law> burgers_law(int dimension, const Parameters& parameters);
std::shared_ptr<const Law> buckley_leverett_law(int dimension, const Parameters& parameters);
template <int D>
std::shared_ptr<const Law> euler_law(double gamma);

}  // namespace rankine
