#pragma once

#include "mesh/plex/mesh_cell.hpp"
#include "space/boundaries/boundaries.hpp"
#include "space/treatment/plan.hpp"
#include "weno/fit.hpp"

namespace rankine {

/// The boundary faces whose condition says nothing of a wave that comes in. A polynomial would
/// extrapolate that wave without bound, so while there is one, the cell stays constant along the
/// face's normal. It still varies along the face, or a jump that crosses there would bend.
///
/// It also has the faces through which tracers may come in. Their amounts there bound the cell's
/// polynomial, as a neighbour's do.
class OpenFaces {
 public:
  OpenFaces(Boundaries& boundaries, const StateLayout& layout)
      : boundaries_(boundaries), components_(layout.size), to_inlets_(layout.tracers().size()) {}

  /// Takes those of a cell. `place` is its place in the packs, in rising order, and `row` in the
  /// state.
  void add(int place, int row, const MeshCell& cell, const LocalFrame& frame);

  /// They last until the next call.
  Restraints restraints(std::size_t pack, const double* state);

 private:
  struct Face {
    int site;
    Point normal;  ///< in the cell's frame, where a thin cell is round
  };
  struct Cell {
    int place, row, dimension;
    std::vector<Face> faces;
  };
  struct Inlet {
    int place, row, site;
  };
  /// Orthonormal ones, along which a cell must be constant.
  struct Directions {
    std::array<Point, 3> all{};
    int count = 0;
  };
  Directions level_directions(const Cell& cell, const double* state) const;
  std::span<const Range> changes_to_inlets(int first, const double* state);

  Boundaries& boundaries_;
  int components_;
  std::vector<Cell> cells_;
  std::vector<Inlet> inlets_;
  AlignedVector<Range> to_inlets_;
};

}  // namespace rankine
