#pragma once

// From blocks or zones that each have their own nodes, to one mesh.

#include "mesh/files/elements.hpp"

namespace rankine {

/// The precedence of a face that is named only for being on a block's side. Once joined, it is
/// gone.
inline constexpr int side_of_block = MeshData::stand_in - 1;

/// Gives the boundary nodes that coincide one tag, and simplifies or drops the faces that collapse.
/// `file` must have the nodes of the cells and faces, in the order of their tags. Returns how many
/// nodes it gave another's tag. Collective.
std::int64_t join_blocks(ElementFile& file, std::vector<ElementFile::Element>& cells,
                         std::vector<ElementFile::Element>& faces);

}  // namespace rankine
