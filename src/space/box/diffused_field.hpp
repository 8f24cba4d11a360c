#pragma once

#include "space/box/field.hpp"

namespace rankine {

/// The diffused variables at the centres of a Cartesian box's cells, with ghosts of their own:
/// those continue the polynomial through the nearest cells and the value on the boundary.
class DiffusedField {
 public:
  /// They are known so far beyond this rank's cells. The box's halo must be one wider.
  static constexpr int reach = 3;

  DiffusedField(const BoxMesh& box, const BoxField& field, const Problem& problem,
                Boundaries& boundaries);

  /// From the field, which must be whole. A `cautious` one is of second order.
  void update(bool cautious);
  PackSource at(std::ptrdiff_t slot) const { return {values_.data() + slot, pitch_}; }

 private:
  static constexpr int cells = 4;  ///< that a ghost follows from
  enum class Fill : std::uint8_t { even, odd, free, held };

  /// The cells from a boundary inward. The value on the boundary is kept behind the last ghost.
  struct Column {
    std::ptrdiff_t first, step;
    int axis;
    std::array<Fill, max_components> fill;
  };
  /// A cell at a boundary, and for each axis the step inward, or 0.
  struct Edge {
    std::ptrdiff_t slot;
    std::array<std::ptrdiff_t, 3> inward;
  };
  struct Held {
    std::ptrdiff_t slot, inner;
    int site;
  };
  /// Of the boundary's value and then the cells', in each ghost.
  using Weights = std::array<std::array<double, cells + 1>, reach>;

  void plan_side(int side, std::map<std::ptrdiff_t, Edge>& edges);
  Fill fill_of(const BoundaryCondition& condition, int axis, int variable) const;
  void find_point_values(const Index3& first, int count, bool from_averages);
  template <class State, class Slot>
  void convert(std::size_t count, const State& state_of, const Slot& slot_of);
  void fill(const Column& column, bool cautious);

  const BoxMesh& box_;
  const BoxField& field_;
  const Diffusion& diffusion_;
  const StateLayout& layout_;
  Boundaries& boundaries_;
  bool averages_;
  IndexBox fluid_;  ///< the cells within reach that lie in the box
  std::ptrdiff_t pitch_;
  AlignedVector<double> values_, row_;
  std::vector<Column> columns_;
  std::vector<Edge> edges_;
  std::vector<Held> held_;
  std::array<std::array<Weights, 2>, cells + 1> weights_{};  ///< by the cells used; free, then held
};

}  // namespace rankine
