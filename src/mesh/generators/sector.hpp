#pragma once

#include "mesh/mesh.hpp"

namespace rankine {

/// The rotation by which a map takes the lower side of a periodic axis to the upper one. Nothing if
/// a translation does that, or no rigid motion.
std::optional<Rotation> sector_of(const MeshOptions& mesh);

}  // namespace rankine
