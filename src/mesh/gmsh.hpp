#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "mesh/mesh_data.hpp"

namespace rankine {

/// Reads Gmsh's formats 2.2 and 4.1, ASCII or binary. The elements of the highest dimension are the
/// cells, in file order, and the physical groups one dimension below are the sides.
/// Throws InputError, with a message that starts with `origin`.
MeshData parse_gmsh(std::string_view bytes, const std::string& origin);

MeshData read_gmsh(const std::filesystem::path& path);

}  // namespace rankine
