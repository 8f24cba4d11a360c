#pragma once

#include "mesh/plex/plex_mesh.hpp"
#include "parallel/exchange.hpp"
#include "space/discretization.hpp"
#include "space/stencil/eddy_source.hpp"
#include "space/stencil/hoop_stress.hpp"
#include "space/stencil/kernel.hpp"
#include "space/stencil/mesh_faults.hpp"
#include "space/stencil/open_faces.hpp"
#include "space/stencil/plane_fits.hpp"
#include "space/stencil/wall_slopes.hpp"

namespace rankine {

/// Finite volumes with least-squares polynomials, on any mesh. A batch reconstructs a few packs of
/// cells, and holds the Gauss points of the faces that then have both their sides.
class StencilScheme final : public Discretization {
 public:
  StencilScheme(const Problem& problem, const PlexMesh& plex);

  void gradients(double t, const double* state, Point* slopes) override;
  bool follows_plans() const override { return true; }
  double hll_share(int cell) const override { return shocks_[cell]; }
  double eddy_source(int cell, const Components& state) const override {
    return eddies_->estimate(cell, state);
  }
  std::vector<double> work() const override;
  std::string lacks_exact_jacobian() const override;
  std::unique_ptr<Jacobian> exact_jacobian() override;
  std::vector<std::string> report() const override;
  std::vector<std::string> warnings() const override;

 private:
  friend class StencilJacobian;

  /// The points of all faces that touch this rank's cells. A face points away from the cell with
  /// the lower key, so that the ranks on its two sides compute the same bits.
  struct FluxPoints {
    std::array<std::vector<int>, 2> state, cell;  ///< on the left and the right
    std::array<AlignedVector<double>, 3> normal;
    AlignedVector<double> area;
    /// With diffusion: the penalty over the distance between the cells, or to a boundary;
    /// and one over the
    /// radius.
    AlignedVector<double> nearness, inverse_radius;
    AlignedVector<double> right_share;  ///< of the distance between the cells

    int count() const { return static_cast<int>(area.size()); }
  };
  /// Where a batch's share of each list begins. Its points begin at a whole pack.
  struct BatchStart {
    int pack, point, cell;  ///< in pack_order_, points_ and cell_order_
  };
  /// A cell's face, as its first flux point. `side` is 0 if the cell is on its left.
  struct Link {
    int first_point = -1, side = 0;
    int row = 0;  ///< in fluxes_
  };
  /// A point of a face between the sides of a sector. The cell on its right is turned to meet it.
  struct TurnedPoint {
    int point, turns;
    int row;  ///< a number after those of all points, for its flux as that cell sees it
  };

  /// A point of an inner face whose jump counts in the state beyond an open point.
  struct SlantedPoint {
    int open;        ///< in points_
    Link at;         ///< its own place there, and the open cell's side of it
    int own, other;  ///< in face_states_
    double weight;
  };

  void start_halo(const double* state) override;
  void finish_halo(const double* state) override;
  void take(Plan* plan) override;
  FaceBatch& reconstruct(int batch) override;
  void sum_into_cells(int batch, double* rate) override;
  void interior_states(int cell, Components* states) const override;

  bool owns_face(int cell, int face) const;
  std::vector<FacePoint> face_points(int cell, int face) const;
  std::vector<FacePoint> face_points(int cell) const;
  void tabulate();
  std::vector<int> form_batches();
  void share_rows(const std::vector<int>& last_reader);
  void connect_faces(const std::vector<int>& batch_of_pack);
  void add_face(int cell, int face);
  std::span<const TurnedPoint> turned_points(int batch) const;
  void add_ring_terms();
  void measure_damping(const FaceBatch& faces);
  bool is_open(int cell, int face) const;
  void find_slanted_points();
  void add_slanted_jumps(const FaceBatch& faces) const;
  void diffuse(FaceBatch& faces, const PackTarget& fluxes);
  void mend_slopes(int batch, const FaceBatch& faces, const PackTarget& states,
                   const PackTarget& slopes) const;
  void add_expansion(std::span<const int> cells, double* rate) const;
  void run_kernel(std::size_t pack);
  void prefetch_after(std::size_t turn);
  void reconstruct_pack(int turn);
  Components row_of(std::span<const double> rows, int row) const;
  /// A constant cell keeps one state for all its faces, unless the hoop stress reads its points.
  bool has_one_state() const { return basis_.degree == 0 && !hoop_; }
  int state_row(int cell, int point) const {
    return first_state_[place_[cell] / lanes] + (has_one_state() ? 0 : point * lanes) +
           place_[cell] % lanes;
  }

  const PlexMesh& plex_;
  Monomials basis_;
  int gauss_, per_face_;  ///< points along an axis of a face, and on a face
  StencilKernel kernel_;
  std::optional<Exchange> exchange_;

  /// This rank's cells, then their neighbours across faces.
  std::vector<int> reconstructed_, place_;
  Arena arena_;
  AlignedVector<StencilTable> tables_;
  std::vector<int> first_state_;  ///< of each pack, in face_states_
  std::vector<std::int64_t> degree_counts_;
  std::vector<Matrix> interior_weights_;
  MeshFaults faults_;

  FluxPoints points_;
  std::vector<BatchStart> starts_;
  std::vector<int> pack_order_;  ///< those that need no other rank's cells first
  std::vector<int> cell_order_;  ///< by the batch that has their last face
  std::vector<BoundaryFace> boundary_points_;
  std::vector<TurnedPoint> turned_points_;
  std::vector<SlantedPoint> slanted_points_;
  Images images_;
  std::optional<EddySource> eddies_;
  std::optional<HoopStress> hoop_;
  AlignedVector<double> damping_;        ///< with it: the numerical radial stress at each point
  std::vector<double> damping_weights_;  ///< of each link of this rank's cells
  std::optional<PlaneFits> planes_;      ///< of constant cells, once gradients are asked for
  Plan* plan_ = nullptr;                 ///< the caller's, for this residual
  std::vector<double> first_order_;      ///< that plan's, by place; empty if it has none
  OpenFaces open_faces_;
  WallSlopes wall_slopes_;
  std::vector<Link> links_;
  std::vector<std::size_t> first_link_;  ///< of each reconstructed cell
  std::vector<double> inverse_volumes_;

  std::vector<double> state_, shocks_;
  AlignedVector<double> face_states_;
  AlignedVector<double> point_fluxes_;  ///< of a batch, as rows
  AlignedVector<double> fluxes_;        ///< through each face, by its first point over per_face_
  std::vector<double> balances_;  ///< of a mixture: each cell's net inflows, with that of volume
  AlignedVector<decltype(StencilKernel::covariances)> covariances_;  ///< of its packs
  std::vector<float> pack_work_;
  std::array<AlignedVector<double>, 3> face_slopes_;  ///< along each axis, as face_states_
  AlignedVector<double> linear_states_;               ///< likewise, of StencilKernel::linear_states
  AlignedVector<double> diffused_;  ///< a batch's mean states, variables and gradients
  std::optional<FaceBatch> batch_;
  AlignedVector<double> batch_values_;  ///< its left and right states, its fluxes and its shocks
};

}  // namespace rankine
