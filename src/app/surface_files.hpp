#pragma once

#include "app/record.hpp"
#include "io/time_series.hpp"

namespace rankine {

/// What a run's folder holds of output.surfaces. Every method is collective.
class SurfaceFiles {
 public:
  SurfaceFiles(std::filesystem::path folder, Simulation& simulation, bool is_redefined);

  /// Measures the present state, which the other methods then write.
  void add_step();
  void write_faces(std::size_t snapshot) const;
  Json summary() const;
  TimeSeries& forces() { return forces_; }

 private:
  Json values(const SurfaceTotals& totals) const;

  std::vector<std::string> columns() const;

  std::filesystem::path folder_;
  Simulation& simulation_;
  const MeasureOptions& options_;
  std::vector<std::string> labels_;  ///< the sides' names, made plain and distinct
  std::vector<SurfaceTotals> totals_;
  TimeSeries forces_;
};

}  // namespace rankine
