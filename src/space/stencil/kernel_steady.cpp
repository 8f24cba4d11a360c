#include "space/stencil/kernel.hpp"

namespace rankine {

/// A steady shock has supersonic gas on one side, and a steady contact or slip line has a jump in
/// the entropy or the total enthalpy. A stencil with neither holds no jump, however coarse it is.
/// Nonlinear weights would only lean downwind there, and Newton's method would stall.
Mask StencilKernel::rules_out_steady_jump(int members) const {
  const double gamma = law_.physics->gamma().value_or(0);
  if (gamma == 0) return Mask(false);
  constexpr double greatest_mach = 0.9, greatest_change = 0.05;
  const int energy = layout_.vector_size + 1;
  Mask calm(true);
  Pack own_entropy, own_enthalpy;
  for (int j = -1; j < members && any(calm); ++j) {
    const auto u = [&](int v) {
      return j < 0 ? basis.mean[v] : basis.mean[v] + changes_[v * members + j];
    };
    Pack kinetic(0.0);
    for (int k = 1; k < energy; ++k) kinetic += 0.5 * square(u(k)) / u(0);
    const Pack pressure = (gamma - 1) * (u(energy) - kinetic);
    const Pack entropy = log(pressure) / gamma - log(u(0)),
               enthalpy = (u(energy) + pressure) / u(0);
    if (j < 0) {
      own_entropy = entropy;
      own_enthalpy = enthalpy;
    }
    calm = calm & (2.0 * kinetic < square(greatest_mach) * gamma * pressure) &
           (abs(entropy - own_entropy) < greatest_change) &
           (abs(enthalpy - own_enthalpy) < greatest_change * own_enthalpy);
  }
  return calm;
}

}  // namespace rankine
