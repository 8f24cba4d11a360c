#pragma once

#include "space/turbulence/model.hpp"

namespace rankine {

/// The negative variant, in conservative form and with no trip: Allmaras, Johnson and Spalart
/// (2012). The constants and names are theirs.
class SpalartAllmaras final : public TurbulenceModel {
 public:
  SpalartAllmaras() {
    name = "spalart-allmaras";
    help = "its negative variant, with the field nu_tilde";
    variable = "nu_tilde";
    far_ratio = 3;
  }

  Pack eddy_viscosity(const Pack& viscosity, const Pack& amount) const override {
    const Pack positive = max(amount, Pack(0.0));
    return positive * f_v1(positive / viscosity);
  }

  Pack conductivity(const Pack& viscosity, const Pack& amount) const override {
    const Pack cube = power(min(amount / viscosity, Pack(0.0)), 3);
    return (viscosity + amount * (c_n1 + cube) / (c_n1 - cube)) / sigma;
  }

  Pack source(const EddyPoint& at) const override {
    const Pack nu = at.variable, amount = at.density * nu, omega = at.vorticity;
    const Pack chi = max(amount / at.viscosity, Pack(0.0));
    const Pack per_area = nu / square(at.distance);

    const Pack s_bar = per_area / square(kappa) * (1.0 - chi / (1.0 + chi * f_v1(chi)));
    const Pack s_tilde = omega + select(s_bar >= -c_v2 * omega, s_bar,
                                        omega * (square(c_v2) * omega + c_v3 * s_bar) /
                                            ((c_v3 - 2 * c_v2) * omega - s_bar));
    const Pack r = select(per_area < 10 * square(kappa) * s_tilde,
                          per_area / (square(kappa) * s_tilde), Pack(10.0));
    const Pack g = r + c_w2 * (square(power(r, 3)) - r);
    const Pack f_w = g * cbrt(sqrt((1 + power(c_w3, 6)) / (square(power(g, 3)) + power(c_w3, 6))));
    const Pack f_t2 = c_t3 * exp(-c_t4 * square(chi));
    const Pack growth = select(
        nu > 0.0,
        c_b1 * (1.0 - f_t2) * s_tilde - (c_w1 * f_w - c_b1 / square(kappa) * f_t2) * per_area,
        c_b1 * (1 - c_t3) * omega + c_w1 * per_area);

    Pack spreading(0.0);
    const Pack diffusivity = conductivity(at.viscosity, amount) / at.density;
    for (int k = 0; k < 3; ++k)
      spreading += at.slope[k] *
                   (c_b2 / sigma * at.density * at.slope[k] - diffusivity * at.density_slope[k]);
    return amount * growth + spreading;
  }

 private:
  static constexpr double c_b1 = 0.1355, c_b2 = 0.622, sigma = 2.0 / 3, kappa = 0.41;
  static constexpr double c_w1 = c_b1 / (kappa * kappa) + (1 + c_b2) / sigma, c_w2 = 0.3, c_w3 = 2;
  static constexpr double c_v1 = 7.1, c_v2 = 0.7, c_v3 = 0.9, c_t3 = 1.2, c_t4 = 0.5, c_n1 = 16;

  static Pack f_v1(const Pack& chi) { return power(chi, 3) / (power(chi, 3) + power(c_v1, 3)); }
};

}  // namespace rankine
