#pragma once

// Elements whose corners repeat, as they do once the points of a structured grid are joined.

#include "mesh/files/elements.hpp"

namespace rankine {

/// Makes it the triangle, prism, pyramid or tetrahedron that it is. False if it is none of them.
bool simplify(ElementFile& file, ElementFile::Element& element);

/// Simplifies the cells. Any other hexahedron with collapsed edges, as at the end of a wing's round
/// tip, becomes pyramids and tetrahedra about a new point. The file has the nodes of the cells, in
/// the order of their tags. Throws InputError for a cell with no volume. Collective.
void mend_collapsed(ElementFile& file, std::vector<ElementFile::Element>& cells,
                    const std::string& origin);

}  // namespace rankine
