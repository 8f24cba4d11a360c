#pragma once

#include "space/discretization.hpp"

namespace rankine {

/// A state with no vector cannot be turned back, so a wall only mirrors it, and lets through what
/// the equation carries there. This finds out whether that happens.
class Leaks final : public FluxObserver {
 public:
  explicit Leaks(Discretization& space);
  Leaks(const Leaks&) = delete;
  Leaks& operator=(const Leaks&) = delete;

  void observe(const FaceBatch& faces) override;
  /// Empty, except at the first call that finds a leak. Collective.
  std::string warning(const Survey& survey, double t);

 private:
  Discretization& space_;
  bool watches_;
  double largest_ = 0;  ///< of the fluxes so far
  int side_ = 0;
  Point place_{};
};

}  // namespace rankine
