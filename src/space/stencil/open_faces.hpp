#pragma once

#include <algorithm>
#include "math/transpose.hpp"
#include "mesh/plex/mesh_cell.hpp"
#include "space/boundaries/boundaries.hpp"

namespace rankine {

/// The boundary faces whose condition says nothing of a wave that comes in. A polynomial would
/// extrapolate that wave without bound, so while there is one, the cell stays constant.
class OpenFaces {
 public:
  OpenFaces(Boundaries& boundaries, int components)
      : boundaries_(boundaries), components_(components) {}

  /// Takes those of a cell. `place` is its place in the packs, in rising order, and `row` in the
  /// state.
  void add(int place, int row, const MeshCell& cell) {
    for (int face = 0; face < std::ssize(cell.across); ++face) {
      if (cell.across[face].side < 0) continue;
      const FacePoint middle = cell.shape.face_quadrature(face, 1)[0];
      const Boundary* boundary = boundaries_.find(cell.across[face].side, middle.position);
      if (boundary != nullptr && boundaries_.is_open(*boundary->condition))
        faces_.push_back(
            {place, row,
             boundaries_.add_site(*boundary->condition,
                                  {middle.position, middle.area / norm(middle.area)})});
    }
  }

  /// The lanes of a pack that must stay constant.
  Mask open_cells(std::size_t pack, const double* state) const {
    const int first = static_cast<int>(pack) * lanes;
    Pack open(0.0);
    for (auto face = std::ranges::lower_bound(faces_, first, {}, &Face::place);
         face != faces_.end() && face->place < first + lanes; ++face)
      if (boundaries_.has_incoming_wave(face->site, cell_state(state, components_, face->row)))
        lane_of(open, face->place - first) = 1;
    return open > 0.0;
  }

 private:
  struct Face {
    int place, row, site;
  };

  Boundaries& boundaries_;
  int components_;
  std::vector<Face> faces_;
};

}  // namespace rankine
