#pragma once

#include <map>

#include "mesh/plex/layers.hpp"
#include "space/problem.hpp"
#include "weno/fit.hpp"

namespace rankine {

/// Fits follow cells that grow by this factor from one to the next. At 1.7 an aerofoil's lift is
/// 14% low.
inline constexpr double most_growth = 1.55;

/// One stencil of a cell with its fit. The cell itself is not among the members.
struct Stencil {
  std::vector<int> members;
  Fit fit;
  /// Of a large stencil: the members' means of the basis, up to its quadratics.
  Matrix low_means{};
};

/// All that the reconstruction of one cell needs.
struct CellStencils {
  LocalFrame frame;
  std::vector<double> means;      ///< of the monomials over the cell
  std::vector<Stencil> stencils;  ///< the large one first
  /// Across each face; -1 at a boundary that is no mirror.
  std::vector<int> neighbours{};
  /// The large stencil reaches around the edge of a body, and is unstable alone.
  bool sharp_edge = false;
  /// The coordinates that the frame takes, if not x, y and z. They last as long as their builder.
  std::optional<Layers> layers{};
  double growth = 0;  ///< the greatest steady_growth() through the cell

  /// A point of the cell in those coordinates.
  Point placed(const Point& x) const { return layers ? (*layers)(x).position : x; }
  template <class Points>
  auto placed_all(const Points& points) const {
    std::vector result(points.begin(), points.end());
    for (auto& point : result) point.position = placed(point.position);
    return result;
  }
};

/// The turned and mirrored cells that stencils hold. Their numbers follow those of the mesh's
/// cells.
struct Images {
  struct Image {
    int cell;
    Isometry isometry;
  };
  int first = 0;
  std::vector<Image> all;

  /// A cell of the mesh is its own image.
  Image operator[](int number) const {
    return number < first ? Image{number, {}} : all[number - first];
  }
  /// From the states of the mesh's cells.
  void fill(const StateLayout& layout, double* state) const;
};

/// Chooses and fits stencils (Arbogast, Huang, Tian and Gray, section 7). At a mirror they are
/// those of the whole. A cell gets the same bits on any rank.
class StencilBuilder {
 public:
  StencilBuilder(std::span<const MeshCell> mesh_cells, const Monomials& basis, MirrorOf mirror_of,
                 const Rotation& rotation = {});

  /// Within a ring of a boundary, the large fit weighs its members by their distance to the power
  /// -1.5. A one-sided fit is then several times as accurate, and damps less: on
  /// tetrahedra too little.
  bool favours_near_cells = false;
  bool finds_sharp_edges = false;  ///< for CellStencils::sharp_edge

  bool follows_layers = false;  ///< for CellStencils::layers

  /// Chooses the small stencils that a scheme needs.
  void suit(const SchemeOptions& scheme);

  CellStencils build(int cell);
  /// Of a face of the cell that was built last.
  double wall_bend(int cell, int face) { return rankine::wall_bend(cell, face, cells_, near_); }

  Images images;  ///< so far

  /// The degree of the small stencils.
  static int small_degree(int degree) { return degree > 2 ? 2 : degree - 1; }
  static int small_rows(int dimension, int degree) {
    return monomial_count(dimension, std::max(0, small_degree(degree)));
  }

  /// The monomials up to the quadratics, for which the large fit stays exact in floats.
  static int low_rows(int dimension, int degree) {
    return monomial_count(dimension, std::min(degree, 2));
  }

 private:
  int number_of(const Member& member);
  Members nearest(const Members& set, const CellStencils& target, const Point& to,
                  std::size_t count) const;
  void means_over(const Member& member, const CellStencils& target, double* means);
  std::span<const double> seen_means(const Member& member, const CellStencils& target);
  Stencil fit(const Members& set, int degree, const CellStencils& target);
  bool grows_across(int cell, int face);
  bool damps_layers(const Members& set, const Matrix& weights);
  double stable_share(const Members& set, const Matrix& high, const Matrix& low);
  bool meets_sharp_edge();
  Stencil large_stencil(int cell, const CellStencils& target);
  std::vector<Members> small_stencils(int cell, const CellStencils& target);

  std::span<const MeshCell> cells_;
  const Monomials& basis_;
  bool takes_small_stencils_ = true, takes_every_ring_ = true;
  Neighbourhood near_;
  std::map<std::array<int, 2>, int> image_numbers_;  ///< by cell and turn
  // What was found of nearby cells, and of the members of the present cell's stencils.
  // Cells come in spatial order, so a small cache serves: each has one place in it.
  std::vector<std::pair<int, std::vector<VolumePoint>>> quadratures_{4096};
  std::vector<VolumePoint> face_centres_;
  std::vector<double> face_growths_;  ///< steady_growth() from each face
  bool is_at_boundary_ = false;       ///< a cell of its ring is
  Members seen_;
  Neighbourhood::Places in_seen_;
  std::vector<double> seen_means_;  ///< of the basis, less the cell's
};

}  // namespace rankine
