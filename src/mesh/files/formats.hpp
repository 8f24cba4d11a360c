#pragma once

// The readers of mesh files. The elements of the highest dimension are the cells, in file order.
// Each is collective and returns this rank's slice. Each throws InputError, with a message that
// starts with the file's name.

#include <filesystem>
#include <string>
#include <string_view>
#include "mesh/files/share.hpp"
#include "mesh/mesh_data.hpp"

namespace rankine {

/// The format follows from the file's first bytes, or else from its extension.
MeshData read_mesh_file(const std::filesystem::path& path);

/// Gmsh's formats 2.2 and 4.1, ASCII or binary. Its physical groups are the sides.
MeshData parse_gmsh(std::string_view bytes, const std::string& origin,
                    const Share& share = Share());
/// SU2's text format, with one zone. Its markers are the sides.
MeshData parse_su2(std::string_view text, const std::string& origin, const Share& share = Share());
/// Text or binary, in 2D or 3D. Blocks are joined, and what is left of their sides are the sides.
MeshData parse_plot3d(std::string_view bytes, const std::string& origin,
                      const Share& share = Share());
/// Zones are joined. The sides are its boundary conditions, or else its sections of faces, or those
/// of its structured zones.
MeshData read_cgns(const std::filesystem::path& path);

}  // namespace rankine
