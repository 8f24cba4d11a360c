#pragma once

#include "mesh/mesh.hpp"
#include "space/averages.hpp"
#include "space/terms/cell_term.hpp"

namespace rankine {

/// The sum of a problem's cell terms, averaged over each cell by Gauss quadrature.
class CellTerms {
 public:
  /// A pack of them. The last cell fills the spare lanes.
  using Cells = std::array<int, lanes>;
  /// Writes the conserved state at each of their points. A cell with fewer repeats its last.
  using InteriorStates = std::function<void(const Cells& cells, std::span<PackComponents> states)>;

  CellTerms(const Problem& problem, const Mesh& mesh);

  /// What a problem's terms will hold for each cell, with the scheme's weights for their points.
  static double bytes_per_cell(const Problem& problem, const MeshOptions& mesh);

  bool empty() const { return terms_.empty(); }
  bool read_state() const { return read_state_; }
  /// Whether add() asks for the state at the points of the cells.
  bool read_interior() const { return read_interior_; }
  std::span<const VolumePoint> points(int cell) const {
    return std::span(points_).subspan(starts_[cell], starts_[cell + 1] - starts_[cell]);
  }

  /// The sum at one point.
  Components at(const Point& x, double t, const Components& state) const;
  void add(double t, const double* state, const InteriorStates& interior, double* rate);

  bool may_be_stiff() const { return !reacting_.empty() || fixed_stiffness_ > 0; }
  /// About the largest eigenvalue of the terms that list reacting components, in a pack of cells.
  Pack stiffness(double t, int pack, const PackComponents& state);

 private:
  Cells cells_of(int pack) const;
  void place_points(const Cells& cells);
  void sum_terms(std::span<const CellTerm* const> terms, double t, bool has_states);
  void add_averages(double t, const double* state, const InteriorStates& interior, double* rate);

  const std::vector<std::shared_ptr<const CellTerm>>& terms_;
  const Physics& physics_;
  std::vector<const CellTerm*> averaged_;  ///< those with no matrix
  std::vector<CellTerm::Entry> matrix_;    ///< of all the others
  int cells_;
  bool read_time_ = false, read_state_ = false, read_interior_ = false;
  std::vector<VolumePoint> points_;
  std::vector<std::size_t> starts_{0};
  std::vector<double> means_;
  std::vector<const CellTerm*> stiff_;  ///< those that react, and have no matrix
  std::vector<int> reacting_;           ///< the components of those
  std::vector<VolumePoint> centres_;    ///< where they are differenced
  double fixed_stiffness_ = 0;          ///< of the matrices
  // At the points of the pack at hand.
  AlignedVector<std::array<Pack, 4>> places_;
  AlignedVector<PackComponents> states_, rates_;
  AlignedVector<Pack> slopes_;
};

}  // namespace rankine
