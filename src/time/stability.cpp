#include "time/stability.hpp"

#include <fmt/format.h>

#include <numbers>

#include "time/tableaux.hpp"

namespace rankine {
namespace {

/// A wave that grows by less than this in a cell does not double across a mesh of 700 cells.
constexpr double harmless_growth = 1e-3;

/// The rate of the wave e^(i angle j) under the upwind scheme of order 2 radius + 1, at unit speed
/// and spacing. The central scheme of the next order has its imaginary part alone.
std::complex<double> symbol(int radius, bool upwind, double angle) {
  const double curvature = 2 - 2 * std::cos(angle);
  double sum = 1, term = 1;  // (k!)^2 / (2 k + 1)! curvature^k
  for (int k = 1; k <= radius; ++k) sum += term *= curvature * k / (4 * k + 2);
  return {upwind ? -term * curvature / 2 : 0, -sum * std::sin(angle)};
}

}  // namespace

double growth_per_cell(Integrator integrator, const SchemeOptions& scheme, double cfl) {
  const bool central = scheme.smooth == Smooth::central;
  constexpr int waves = 64;
  double gain = 1;
  for (int k = 1; k <= waves; ++k)
    gain = max(gain, std::abs(amplification(integrator,
                                            cfl * symbol(central ? 2 : scheme.order / 2, !central,
                                                         std::numbers::pi * k / waves))));
  return gain < 1 + 1e-12 ? 0 : std::pow(gain, 1 / cfl) - 1;
}

std::string instability(Integrator integrator, const std::string& name, const SchemeOptions& scheme,
                        double cfl) {
  const auto is_harmless = [&](double trial) {
    return growth_per_cell(integrator, scheme, trial) < harmless_growth;
  };
  if (!std::isfinite(cfl) || is_harmless(cfl)) return "";
  double safe = cfl;
  while (!is_harmless(safe)) safe *= 0.98;
  return fmt::format(
      "{} is unstable with {} at CFL {:.3g}, so short waves can grow. Keep the CFL number under "
      "{:.2g}, or choose another time.integrator",
      name,
      scheme.smooth == Smooth::central ? "the central flux"
                                       : fmt::format("a scheme of order {}", scheme.order),
      cfl, 0.95 * safe);  // which no rounding to two digits takes beyond `safe`
}

}  // namespace rankine
