#pragma once

#include "parallel/exchange.hpp"
#include "space/discretization.hpp"
#include "space/stencil/kernel.hpp"

namespace rankine {

/// Finite volumes with least-squares polynomials, on any mesh: reconstruct each cell's face points,
/// take the flux at each point, and sum about each cell.
class StencilScheme final : public Discretization {
 public:
  StencilScheme(const Problem& problem, const PlexMesh& plex);

  std::unique_ptr<Jacobian> exact_jacobian() override;
  std::vector<std::string> report() const override;

 private:
  friend class StencilJacobian;

  /// The points of all faces that touch this rank's cells. A face points away from the cell with
  /// the lower key, so that the ranks on its two sides compute the same bits.
  struct FluxPoints {
    int count = 0;
    std::array<std::vector<int>, 2> state, cell;  ///< on the left and the right
    std::array<AlignedVector<double>, 3> normal;
    AlignedVector<double> area, drift;
    std::vector<Point> position;  ///< kept for a velocity field
  };
  struct BoundaryPoint {
    int point;
    Boundaries::Rule rule;
  };
  struct OutflowFace {
    int place;
    Point centre, outward;
  };
  /// A cell's face, as its first flux point. `side` is 0 if the cell is on its left.
  struct Link {
    int first_point = -1, side = 0;
  };
  /// What a pack of flux points takes from their cells.
  struct Gathered {
    PackComponents left, right;
    Pack shock;
  };

  void flux_balance(double t, const double* state, double* rate) override;
  void interior_states(int cell, Components* states) const override;

  bool owns_face(int cell, int face) const;
  std::vector<Point> face_points(int cell) const;
  void tabulate();
  void connect_faces();
  void reconstruct_all(double t, const double* state, const Components* tolerance);
  Mask open_cells(std::size_t pack, double t) const;
  void reconstruct(std::size_t pack, double t, const Components* tolerance);
  FacePoints load_points(int first, Gathered& room) const;
  Components row_of(const std::vector<double>& rows, int row) const;
  int state_row(int cell, int point) const {
    return first_state_[place_[cell] / lanes] + point * lanes + place_[cell] % lanes;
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
  std::vector<bool> needs_overlap_;
  std::vector<int> first_state_;  ///< of each pack, in face_states_; then of the boundaries
  std::vector<std::int64_t> degree_counts_;
  std::vector<Matrix> interior_weights_;

  FluxPoints points_;
  std::vector<BoundaryPoint> boundary_points_;
  std::vector<OutflowFace> outflow_faces_;
  std::vector<Link> links_;
  std::vector<std::size_t> first_link_;  ///< of each reconstructed cell
  std::vector<double> inverse_volumes_;

  std::vector<double> state_, face_states_, shocks_, fluxes_;
};

}  // namespace rankine
