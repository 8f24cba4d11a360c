#pragma once

#include <unordered_map>

#include "mesh/plex/mesh_cell.hpp"
#include "weno/fit.hpp"

namespace rankine {

/// One stencil of a cell with its fit. The cell itself is not among the members.
struct Stencil {
  std::vector<int> members;
  Fit fit;
};

/// All that the reconstruction of one cell needs.
struct CellStencils {
  LocalFrame frame;
  std::vector<double> means;      ///< of the monomials over the cell
  std::vector<Stencil> stencils;  ///< the large one first
  bool sharp_edge =
      false;  ///< the large one reaches around the edge of a body, and is unstable alone
};

/// Chooses and fits stencils (Arbogast, Huang, Tian and Gray, section 7). Every list is ordered by
/// the cells' keys, so a cell gets the same bits on any rank.
class StencilBuilder {
 public:
  StencilBuilder(std::span<const MeshCell> mesh_cells, const Monomials& basis,
                 const Rotation& rotation = {});

  /// Within a ring of a boundary, the large fit weighs its members by their distance to the power
  /// -1.5. A one-sided fit is then several times as accurate, and damps less: on
  /// tetrahedra too little.
  bool favours_near_cells = false;
  bool finds_sharp_edges = false;  ///< for CellStencils::sharp_edge

  CellStencils build(int cell);

  /// The turned cells that stencils hold so far, as cell and turns. Their numbers, which are the
  /// values, follow those of the mesh's cells.
  std::map<std::array<int, 2>, int> images;

  /// The degree of the small stencils.
  static int small_degree(int degree) { return degree > 2 ? 2 : degree - 1; }
  static int small_rows(int dimension, int degree) {
    return monomial_count(dimension, std::max(0, small_degree(degree)));
  }

 private:
  /// A cell, or one of its periodic images.
  struct Member {
    int cell;
    Point shift{};
    int turns = 0;

    /// From the neighbourhood of `centre` to that in which `centre` is a member.
    Member about(const Member& centre) const {
      return {cell, centre.shift + shift, centre.turns + turns};
    }
  };
  using Members = std::vector<Member>;

  std::size_t find(const Members& set, const Member& member) const;
  void add(Members& set, const Member& member) const;
  Members star(int cell, int corner) const;
  const Members& ring(int cell);
  Members with_rings(const Members& set);
  Members with_face_neighbours(const Members& set) const;
  Members nearest(Members set, const LocalFrame& frame, const Point& to, std::size_t count) const;
  std::vector<double> means_over(const Member& member, LocalFrame frame);
  Stencil fit(const Members& set, int degree, const CellStencils& target);
  bool meets_sharp_edge() const;
  Stencil large_stencil(int cell, const CellStencils& target);
  std::vector<Members> small_stencils(int cell, const LocalFrame& frame);

  std::span<const MeshCell> cells_;
  const Monomials& basis_;
  Rotation rotation_;
  std::unordered_map<std::int64_t, std::vector<std::array<int, 2>>> around_vertex_;
  // What was found of nearby cells, and of the members of the present cell's stencils.
  std::unordered_map<int, Members> rings_;
  std::unordered_map<int, std::vector<VolumePoint>> quadratures_;
  std::vector<VolumePoint> face_centres_;
  bool is_weighted_ = false;
  Members seen_;
  std::vector<std::vector<double>> seen_means_;
};

}  // namespace rankine
