#pragma once

#include <span>
#include "rankine/space/packs.hpp"

namespace rankine {

/// The linear scheme of fifth order on a uniform box: the tensor-product quartic, for a pack of
/// cells. It commutes with any change of variables, so it takes the components as they lie.
/// `stencil` and `values` are as BoxReconstruction has them.
void linear_face_values(int dimension, int components, const PackSource& means,
                        std::span<const std::ptrdiff_t> stencil, Pack* values);

}  // namespace rankine
