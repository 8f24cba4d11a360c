#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace rankine {

enum class Integrator { ssprk3, ssprk2, ssprk43, ssprk104, rk4, dirk_ssp23, dirk_l3 };
inline bool is_implicit(Integrator integrator) {
  return integrator == Integrator::dirk_ssp23 || integrator == Integrator::dirk_l3;
}

enum class JacobianKind { analytic, matrix_free };

enum class Balance { when_it_pays, never, always };

struct TimeOptions {
  double end = 0;  ///< infinite if max_steps alone ends the run
  std::optional<std::int64_t> max_steps;
  double cfl = 0;                      ///< of a steady run, the first
  std::optional<double> wave_cfl;      ///< the greatest along any direction
  std::function<double(double h)> dt;  ///< in place of cfl
  Integrator integrator = Integrator::ssprk3;
  std::optional<JacobianKind> jacobian;  ///< empty until the first step's CFL number decides
  bool reuse_jacobian = true;
  double tolerance = 0;
  Balance balance = Balance::never;
  bool steady = false;
  double residual = 0;  ///< the factor by which a steady run's must fall
  std::optional<double> force_tolerance;

  std::string origin;  ///< file and line, for messages

  bool implicit() const { return steady || is_implicit(integrator); }
};

}  // namespace rankine
