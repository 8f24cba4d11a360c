#include "time/line_search.hpp"

#include <cmath>

#include "time/callback.hpp"

namespace rankine {
namespace {

/// The residual along the step must fall to this share: a little more than GMRES leaves of it.
constexpr double enough = 0.03;
/// Beyond these trials the next Newton step helps more, unless the last one had no residual.
constexpr int most_trials = 6;
/// Where the limiter folds the residual, the root lies several steps beyond.
constexpr double longest = 8;

void search_along(SNESLineSearch search) {
  SNES snes = nullptr;
  Vec state = nullptr, residual = nullptr, step = nullptr, trial = nullptr;
  check(SNESLineSearchGetSNES(search, &snes));
  check(SNESLineSearchGetVecs(search, &state, &residual, &step, &trial, nullptr));
  struct Sample {
    double share, along;  // of the step, and the residual along it as a share of the first
  };
  double first = 0;
  check(VecDot(residual, step, &first));
  Sample before{0, 1}, beyond{longest, NAN}, last{1, NAN};
  for (int trials = 1;; ++trials) {
    check(VecWAXPY(trial, -last.share, step, state));
    check(SNESComputeFunction(snes, trial, residual));
    check(VecDot(residual, step, &last.along));
    last.along /= first;
    if (std::abs(last.along) < enough ||
        trials >= (std::isfinite(last.along) ? 1 : 3) * most_trials)
      break;
    const Sample earlier = before;
    (last.along > 0 ? before : beyond) = last;
    const Sample& other = beyond.along < 0 ? (last.along > 0 ? beyond : before) : earlier;
    const double secant =
        last.share - last.along * (last.share - other.share) / (last.along - other.along);
    last.share =
        before.share < secant && secant < beyond.share ? secant : (before.share + beyond.share) / 2;
  }
  check(VecCopy(trial, state));
  check(SNESLineSearchSetLambda(search, last.share));
  check(SNESLineSearchComputeNorms(search));
}

}  // namespace

void use_bracketed_search(SNES snes) {
  SNESLineSearch search = nullptr;
  check(SNESGetLineSearch(snes, &search));
  check(SNESLineSearchSetType(search, SNESLINESEARCHSHELL));
  const auto apply = [](SNESLineSearch own, void* /*context*/) {
    return for_petsc([&] { search_along(own); });
  };
#if PETSC_VERSION_GE(3, 21, 0)
  check(SNESLineSearchShellSetApply(search, apply, nullptr));
#else
  check(SNESLineSearchShellSetUserFunc(search, apply, nullptr));
#endif
}

}  // namespace rankine
