#include "space/laws/mixture_law.hpp"

namespace rankine {

template std::shared_ptr<const Law> mixture_law<1>(std::span<const Fluid> fluids);

}  // namespace rankine
