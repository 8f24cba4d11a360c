#pragma once

#include "rankine/space/packs.hpp"

namespace rankine {

/// The linear scheme of fifth order on a uniform box: the large polynomial of a star, for a pack of
/// cells. It commutes with any change of variables, so it takes the components as they lie.
/// `steps` lead to the next cell across the faces, and then along their axes. `values` are as
/// BoxReconstruction has them, at two Gauss points along each of those.
void linear_face_values(int dimension, int components, const PackSource& means,
                        const std::array<std::ptrdiff_t, 3>& steps, Pack* values);

}  // namespace rankine
