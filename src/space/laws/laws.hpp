#pragma once

#include "rankine/space/registry.hpp"
#include "space/fluid.hpp"

namespace rankine {

// The kernels of the built-in equations. Each file of this folder is a compiler job of its own.
std::shared_ptr<const Law> advection_law(int dimension, const Parameters& parameters);
std::shared_ptr<const Law> burgers_law(int dimension, const Parameters& parameters);
std::shared_ptr<const Law> buckley_leverett_law(int dimension, const Parameters& parameters);
std::shared_ptr<const Law> two_phase_law(int dimension, const Parameters& parameters);
template <int D>
std::shared_ptr<const Law> euler_law(double gamma);
template <int D>
std::shared_ptr<const Law> stiffened_law(const detail::Gas& gas);
template <int D>
std::shared_ptr<const Law> mixture_law(std::span<const Fluid> fluids);

/// Whichever of those three suits the fluids.
std::shared_ptr<const Law> fluid_law(int dimension, std::span<const Fluid> fluids);
/// Adds their names and fields to a mixture's layout.
StateLayout with_fluids(StateLayout layout, std::span<const Fluid> fluids);

/// A law whose state has a density and a momentum, with tracers of those names.
std::shared_ptr<const Law> with_tracers(const Law& law, std::span<const std::string> names);

}  // namespace rankine
