#pragma once

// What a steady run does next, from how its last step went. It knows no mesh.

#include <cmath>
#include <cstdint>
#include <deque>

#include "rankine/math/point.hpp"

namespace rankine {

/// The one measure of success: a fall to this share is good, and a fall by this share is the least
/// that counts. A step that is cut to its square is too short to count.
inline constexpr double fair = 0.3;
/// From here on a step is Newton's, in all but the slowest modes.
inline constexpr double newton_cfl = 100;

/// What came of one step. Residuals are shares of the one before it.
struct StepReport {
  double share = 0;     ///< the least part of its change that a cell took
  double change = 0;    ///< the greatest of a positive quantity, as a share of the larger value
  double left = 1;      ///< by GMRES
  double unsolved = 1;  ///< of the backward Euler step; from 1 on, the step is undone
  double residual = 1;  ///< with the weights that the step had
  bool halved = false;

  bool failed() const { return !(unsolved < 1); }
};

/// Where the search for a steady state stands, and the rules that move it on.
struct SteadyControl {
  double initial = NAN, residual = NAN;  ///< the norm of the scheme's residual
  double cfl = 0;
  bool first_order = true;  ///< it is still at the start
  /// The weights come from a state w that follows u by w <- w + r (u - w). This is r: 1 gives fresh
  /// weights, and 0 held ones.
  double weight_relaxation = 1;
  double least_mach = 1;            ///< of the flux's damping
  double best = NAN;                ///< the residual at the last progress, or change of stage
  int stalled = 0;                  ///< steps since then that only the new weights undid
  std::int64_t constant_cells = 0;  ///< that had to fall to first order

  /// For a case that has changed: its residual is unknown, and its weights must follow again.
  void reopen();
  /// For a guess in place of the cold start, once its residual is known.
  void take_guess();
  /// Starts a stage at the residual that is being solved for.
  void begin(double norm);

  /// Sets the CFL number. False if no step is short enough.
  bool judge(const StepReport& step);
  /// Moves the flux's least Mach number toward that of the flow. False if it stays.
  bool follow_mach(double greatest_mach);
  enum class Next { go_on, high_order, sharp_shocks, first_order_cells };
  /// After a step that left that `norm` under new weights, and `with_old_weights` under its own.
  Next steer(const StepReport& step, double norm, double with_old_weights);

  /// The residual at which it has converged.
  double goal(double fall) const;
  bool has_converged(double fall) const;
  /// Takes the lift and drag after a step. Whether they have settled to the tolerance.
  bool forces_settle(const Point& forces, double tolerance);

  /// Whether a first-order start would only spoil a state with these two residuals.
  static bool is_nearly_steady(double high_order, double first_order);

  /// After the start, the shocks stay smeared until they have arrived: a step then moves them by
  /// several cells. A checkpoint does not keep this.
  bool smeared = false;

  // These start anew with each stage, and a checkpoint does not keep them.
  int idle = 0;    ///< steps since the last progress
  int rising = 0;  ///< steps since the least residual
  double least = NAN;
  bool mach_is_settled = true;
  std::deque<Point> last_forces{};
};

}  // namespace rankine
