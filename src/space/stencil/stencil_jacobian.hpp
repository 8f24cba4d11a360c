#pragma once

#include "space/jacobian.hpp"
#include "space/stencil/stencil_scheme.hpp"

namespace rankine {

/// The analytic Jacobian of ML-WENO (Arbogast, Huang, Tian and Gray, section 5.2). It holds fixed
/// the eigenvectors of characteristic variables and the limiter's shares, and is exact
/// otherwise.
class StencilJacobian final : public Jacobian {
 public:
  explicit StencilJacobian(StencilScheme& scheme);

  void assemble(double t, const double* state, double shift) override;

 private:
  // The slopes of the fluxes and of the face values, a pack at a time.
  void differentiate_fluxes(int batch);
  void chain_boundary(const FaceBatch& faces, const BoundaryFace& face);
  void differentiate_pack(const StencilTable& table);
  void add_local_scales(const StencilTable& table, int field, int outputs);
  const Pack* indicator_gradient(const StencilTable& table, const Pack* c, int count,
                                 Pack* out) const;
  void find_face_forms(const StencilTable& table);

  // From those to the rows of the matrix, a cell at a time.
  void find_columns();
  void add_pack(std::size_t pack, double t, double shift);
  void add_slanted_jumps(int side);
  void add_cell(int place, double t, double shift);
  void differentiate_leaks(int place, std::size_t self, std::size_t width);
  void add_tilts(int place, int face, const StencilScheme::Link& link, std::size_t width);
  void add_direct_terms(int place, const StencilScheme::Link& link, bool at_boundary,
                        std::size_t width);
  void add_cell_terms(int cell, double t, std::size_t width);
  void add_row(int cell, int place, double factor, std::vector<double>& values);

  /// After the real faces comes one more. Its components are the leaks through the cell's walls.
  int face_count(const StencilTable& table) const {
    return table.point_count / scheme_.per_face_ + 1;
  }
  std::span<const WallSlopes::Wall> walls_of(int place) const {
    const auto walls = scheme_.wall_slopes_.between(place, place + 1);
    return walls.first(std::min<std::size_t>(walls.size(), n_));
  }
  double& flux_slope(int point, int input, int component) {
    const std::size_t pack = point / lanes;
    return doubles(&flux_slopes_[(pack * (2 * n_ + 1) + input) * n_ + component])[point % lanes];
  }
  StencilScheme::Link link_of(int place, int face) const {
    const std::size_t link = scheme_.first_link_[place] + face;
    return link < scheme_.first_link_[place + 1] ? scheme_.links_[link] : StencilScheme::Link{};
  }

  StencilScheme& scheme_;
  StencilKernel& kernel_;
  const Law& law_;
  const PlexMesh& plex_;
  const int n_;
  /// For each reconstructed cell: the rows of the cells it depends on, and where in that list each
  /// of its table's members and neighbours stands.
  std::vector<std::vector<PetscInt>> columns_;
  std::vector<std::vector<std::uint16_t>> positions_;
  /// The places in that list which stand for an image of their cell, each with its number.
  std::vector<std::vector<std::array<int, 2>>> images_;
  std::array<Pack, std::size_t{max_flow_components} * max_flow_components> left_,
      right_;  ///< eigenvectors
  AlignedVector<Pack> flux_slopes_, shock_slopes_, face_forms_, face_slopes_, scratch_;
  AlignedVector<Pack> by_scale_, by_roughness_;  ///< slopes of the outflows, for add_local_scales()
  std::vector<double> merged_, outflow_, mended_, own_row_;
  std::map<int, Slopes> by_outer_;  ///< of the flux at each boundary point
  std::optional<int> only_side_;    ///< of the faces, whose rows alone take the fluxes
};

}  // namespace rankine
