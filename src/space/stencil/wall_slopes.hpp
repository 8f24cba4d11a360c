#pragma once

#include "mesh/plex/mesh_cell.hpp"
#include "space/boundaries/boundaries.hpp"
#include "space/stencil/kernel.hpp"

namespace rankine {

/// Tilts the normal momentum in a cell at a wall, so that less of it crosses the wall.
///
/// One-sided polynomials know nothing of the wall, and it then reflects sound of five or six cells
/// a wave with a gain above one. In smooth flow the leak is only the error of the reconstruction,
/// so the order stays.
class WallSlopes {
 public:
  struct Wall {
    int place;  ///< of its cell in the packs
    Point normal;
    std::vector<Point> leak;   ///< weights of the momentum at the cell's points in the mean leak
    std::vector<double> tilt;  ///< the change of the normal momentum at each point, per leak
  };

  WallSlopes(const Boundaries& boundaries, const Physics& physics)
      : boundaries_(boundaries), physics_(physics) {}

  /// Takes a cell's walls, but for mirrors. Places come in rising order.
  /// `on_faces` are all its face points, with their outward areas, and `face_of` gives the face of
  /// each.
  void add(int place, const MeshCell& cell, const CellStencils& fit,
           std::span<const FacePoint> on_faces, const std::function<int(int)>& face_of);

  /// Those of the places from `first` up to `end`.
  std::span<const Wall> between(int first, int end) const;

  /// Changes the face states that the kernel has just found for a pack.
  void apply(std::size_t pack, int point_count, StencilKernel& kernel) const;

  /// The mean normal momentum on a wall, from the kernel's face states.
  double leak(const Wall& wall, int point_count, const StencilKernel& kernel) const;
  /// The part of a leak that is mended in a cell with that mean. A large one is a jump, as when a
  /// flow starts against a wall, and is left to the flux.
  double mended(const Wall& wall, double leak, const Components& mean) const;

 private:
  const Boundaries& boundaries_;
  const Physics& physics_;
  std::vector<Wall> walls_;
};

}  // namespace rankine
