#include "time/steady/control.hpp"

#include <algorithm>
#include <limits>

#include "rankine/math/number.hpp"

namespace rankine {
namespace {

/// The CFL number and the flux's damping change by this factor at a time.
constexpr double growth = 2;
/// Beyond these, a step is Newton's to rounding, or of no use.
constexpr double most_cfl = 1e8, least_cfl = 1e-4;
/// Below this share of the first residual the shocks have arrived, so that old weights can serve.
constexpr double settled = fair * fair * fair;
/// Weights that lag move so far toward the state's in a step, which ends a cycle of two.
constexpr double lag = 0.5;
/// So many steps show a trend, and so many without progress call for the next remedy.
constexpr int few = 5, patience = 20;
/// A residual so small is the rounding error.
constexpr double rounding = 2e-14;
/// Scaled down further, the damping would magnify that error, and gain no accuracy.
constexpr double slowest_mach = 3e-4;

}  // namespace

void SteadyControl::reopen() {
  residual = NAN;
  weight_relaxation = 1;
  stalled = 0;
  cfl = min(cfl, square(fair) * newton_cfl);
}

/// A good guess would be spoilt by a first-order start, bears long steps, and has nearly the right
/// weights.
void SteadyControl::take_guess() {
  first_order = residual > initial;
  if (!first_order) {
    cfl = newton_cfl * min(fair * initial / residual, 1 / fair);
    weight_relaxation = lag;
  }
  initial = max(initial, residual);
}

void SteadyControl::begin(double norm) {
  best = least = norm;
  stalled = idle = rising = 0;
}

bool SteadyControl::is_nearly_steady(double high_order, double first_order) {
  return high_order < square(fair) * first_order;
}

bool SteadyControl::judge(const StepReport& step) {
  const bool poor = step.halved || step.share < square(fair) || step.left > 1 - fair;
  const bool good = step.share > fair && step.left < fair && step.unsolved < 1 - fair;
  cfl = min(most_cfl, cfl * std::pow(growth, step.failed() ? -2 : poor ? -1 : good ? 1 : 0));
  return cfl >= least_cfl;
}

/// The damping is that of twice the flow's greatest speed, or stagnation points would have none. It
/// halves at most, so that a flow which starts from rest has time to show its speed.
bool SteadyControl::follow_mach(double greatest_mach) {
  const double wanted = std::clamp(2 * greatest_mach, slowest_mach, 1.0);
  mach_is_settled = abs(least_mach - wanted) < fair * wanted;
  if (!mach_is_settled) least_mach = max(wanted, least_mach / growth);
  return !mach_is_settled;
}

SteadyControl::Next SteadyControl::steer(const StepReport& step, double norm,
                                         double with_old_weights) {
  if (norm < fair * best) begin(norm);
  ++idle;
  rising = norm < least ? 0 : rising + 1;
  least = min(least, norm);
  const bool has_settled = norm < settled * initial;

  if (first_order) {
    if (step.change > fair && ++stalled < few * patience) idle = 0;  // A shock is still on its way.
    // Slow flow has no shocks, and at first order a weight would drive it.
    if (norm > fair * settled * initial && idle <= patience && least_mach > square(fair))
      return Next::go_on;
    first_order = false;
    smeared = true;
    cfl = min(cfl, fair * newton_cfl);
    return Next::high_order;
  }
  if (smeared) {
    smeared = (cfl < newton_cfl / fair || step.change > square(fair)) && idle <= patience;
    return smeared ? Next::go_on : Next::sharp_shocks;
  }
  if (weight_relaxation < 1 && !has_settled && square(fair) * norm > best) {
    weight_relaxation = 1;  // The flow has moved away from them.
    begin(norm);
    return Next::go_on;
  }
  // Where the steps succeed and only the new weights undo their work, the weights lag, and then
  // stay.
  if (with_old_weights < fair * norm && cfl > newton_cfl) ++stalled;
  if (weight_relaxation > 0 && (stalled >= few || (idle > patience && has_settled))) {
    weight_relaxation = weight_relaxation == 1 ? lag : 0;
    begin(norm);
    return Next::go_on;
  }
  const bool has_no_remedy = weight_relaxation == 0 || (!has_settled && step.left > fair);
  if (!has_no_remedy || idle <= patience || rising < few) return Next::go_on;
  rising = 0;
  return Next::first_order_cells;
}

/// The first residual is that of sound, which exceeds a slow flow's by one over the Mach number.
double SteadyControl::goal(double fall) const {
  return max(fall * initial * least_mach,
             rounding + std::numeric_limits<double>::epsilon() / (2 * least_mach));
}

bool SteadyControl::has_converged(double fall) const {
  return mach_is_settled && !smeared && residual <= goal(fall);
}

/// Short steps would change the forces little, however wrong those were.
bool SteadyControl::forces_settle(const Point& forces, double tolerance) {
  if (first_order || smeared || cfl < newton_cfl || !mach_is_settled ||
      residual > settled * initial)
    last_forces.clear();
  last_forces.push_front(forces);
  if (std::ssize(last_forces) <= few) return false;
  last_forces.resize(few + 1);
  return std::ranges::all_of(
      last_forces, [&](const Point& earlier) { return norm(earlier - forces) <= tolerance; });
}

}  // namespace rankine
