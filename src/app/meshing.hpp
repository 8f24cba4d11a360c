#pragma once

#include "case/case.hpp"

namespace rankine {

/// The case's mesh, in even parts. It takes `file_mesh`. Throws InputError. Collective.
std::unique_ptr<Mesh> make_mesh(Case& setup);

/// The same mesh in parts of equal work, given that of this rank's cells. Null if those are the
/// parts that it has. Collective.
std::unique_ptr<Mesh> balanced_mesh(const Case& setup, const Mesh& mesh,
                                    std::span<const double> work);

}  // namespace rankine
