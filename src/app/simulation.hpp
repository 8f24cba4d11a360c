#pragma once

#include "case/case.hpp"
#include "io/snapshot.hpp"
#include "measure/leaks.hpp"
#include "measure/lines.hpp"
#include "measure/profile.hpp"
#include "measure/surfaces.hpp"
#include "measure/volumes.hpp"
#include "time/stepper.hpp"

namespace rankine {

struct Norms {
  std::string field;
  double l1, l2, linf;
};

/// A case made ready to step: its mesh, discretization and stepper, at the initial state. It writes
/// nothing. Every method is collective.
class Simulation {
 public:
  /// Throws InputError.
  explicit Simulation(Case the_case);
  /// On that mesh, or on its own if that is null. It has no state yet, and its stepper is not
  /// started.
  Simulation(Case the_case, std::unique_ptr<Mesh> its_mesh);

  Case setup;
  const std::unique_ptr<Mesh> mesh;
  const std::unique_ptr<Discretization> space;
  Stepper stepper;
  Surfaces surfaces;
  VolumeMeasures volumes;
  Leaks leaks;
  std::optional<Statistics> statistics;
  std::optional<Profile> profile;
  std::vector<int> probe_cells;  ///< -1 on the ranks that do not own the probe
  std::vector<Line> lines;

  /// As Stepper::step, with the statistics.
  bool step(double until);
  /// A steady run may have finished without converging.
  bool finished() const;
  /// The time, or a steady run's iteration.
  double clock() const;
  /// The next of the evenly spaced output times.
  double next_snapshot_time() const;
  bool is_at_snapshot_time() const;

  /// The primitive fields of the state, and of [exact] at the present time.
  std::vector<CellField> fields() const;
  std::vector<CellField> exact_fields() const;
  /// Those of [integrals].
  std::vector<double> integrals();
  /// Of the statistics, or before they begin of the state. Only with a `profile`.
  std::string profile_table() const;
  /// Against [exact]; empty without it.
  std::vector<Norms> errors() const { return differences(exact_fields()); }
  /// Against other values of the primitive fields on this mesh.
  std::vector<Norms> differences(const std::vector<CellField>& exact) const;

  /// Of [exact] and [integrals], which do not stop a run where they have no value.
  void warn_of_missing_data() const;

  /// What is about to run, for the log.
  std::string description() const;

 private:
  struct Start;
  explicit Simulation(Start start);
  void check_totals() const;
  void check_step_count() const;
  void check_source();
  void check_feedback();
  void take_formulas();
  void take_stored(std::span<const double> state);

  bool has_warned_of_source_ = false;
  struct Course {
    double value = 0, change = 0;
    int turns = 0;  ///< in a row
  };
  std::vector<Course> courses_;  ///< of the integrals, if the source reads any
};

}  // namespace rankine
