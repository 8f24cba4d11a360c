#pragma once

#include "io/snapshot.hpp"

namespace rankine {

/// Writes faces and their values as a VTKHDF file. A triangle repeats its last corner. Collective,
/// and only rank 0 has faces.
void write_surface(const std::filesystem::path& path, std::span<const std::array<Point, 4>> faces,
                   const std::vector<CellField>& fields);

}  // namespace rankine
