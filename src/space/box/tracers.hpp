#pragma once

#include "space/box/sensor.hpp"
#include "space/treatment/plan.hpp"

namespace rankine {

/// The tracers of a box, each with a plan of its own. So one costs little where it is uniform, and
/// none changes the flow. They go by their components' numbers.
class BoxTracers {
 public:
  /// Stencils reach `depth` cells. The sensor may be null.
  BoxTracers(const BoxMesh& box, const BoxField& field, const StateLayout& layout,
             const Planner& planner, Sensor* sensor, int depth);

  /// Plans a tile's cells and one layer about them. Without the sensor, a cell is level if it
  /// agrees with those at `tested`. A tracer is at least as rough as `least_roughness`, if given.
  void plan(const IndexBox& tile, std::span<const std::ptrdiff_t> tested,
            const Tolerance& tolerance, double noise, const double* least_roughness);

  /// Per mass.
  const double* amounts(int v, std::ptrdiff_t slot) const { return &amounts_[place(v, slot)]; }
  Pack roughness(int v, std::ptrdiff_t slot) const { return load(&roughness_[place(v, slot)]); }
  Treatments treatments(int v, std::ptrdiff_t slot) const {
    const Pack rough = roughness(v, slot);
    return planner_({.level = rough < 0.0, .roughness = rough});
  }

 private:
  std::ptrdiff_t place(int v, std::ptrdiff_t slot) const {
    return (v - first_) * field_.layout.size + slot;
  }
  IndexBox find_amounts(int v, const IndexBox& cells, double tolerance);
  IndexBox varied_cells(int v, const IndexBox& cells, double tolerance);

  const BoxMesh& box_;
  const BoxField& field_;
  const Planner& planner_;
  Sensor* sensor_;
  int first_, end_, depth_;
  AlignedVector<double> amounts_;
  AlignedVector<double> roughness_;  ///< -1 where a cell is constant
};

}  // namespace rankine
