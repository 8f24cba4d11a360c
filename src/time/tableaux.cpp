#include "time/tableaux.hpp"

#include <cmath>
#include <set>
#include <vector>

#include "parallel/petsc.hpp"
#include "time/runge_kutta.hpp"

namespace rankine {
namespace {

/// Ketcheson (2008).
Tableau ssprk104() {
  Tableau tableau{"rankine-ssprk104", 4, std::vector<double>(100), std::vector<double>(10, 0.1)};
  for (int i = 0; i < 10; ++i)
    for (int j = 0; j < i; ++j) tableau.a[10 * i + j] = i >= 5 && j < 5 ? 1.0 / 15 : 1.0 / 6;
  return tableau;
}

Tableau tableau_of(Integrator integrator) {
  switch (integrator) {
    case Integrator::ssprk2:
      return {"rankine-ssprk2", 2, {0, 0, 1, 0}, {0.5, 0.5}};
    case Integrator::ssprk3:
      return {"rankine-ssprk3", 3, {0, 0, 0, 1, 0, 0, 0.25, 0.25, 0}, {1.0 / 6, 1.0 / 6, 2.0 / 3}};
    case Integrator::ssprk43:  // Kraaijevanger (1991)
      return {"rankine-ssprk43",
              3,
              {0, 0, 0, 0, 0.5, 0, 0, 0, 0.5, 0.5, 0, 0, 1.0 / 6, 1.0 / 6, 1.0 / 6, 0},
              {1.0 / 6, 1.0 / 6, 1.0 / 6, 0.5}};
    case Integrator::ssprk104:
      return ssprk104();
    case Integrator::rk4:
      return {"rankine-rk4",
              4,
              {0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1, 0},
              {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}};
    case Integrator::dirk_ssp23: {
      const double g = (3 - std::sqrt(3.0)) / 6;
      return {"rankine-dirk-ssp23", 3, {g, 0, 1 - 2 * g, g}, {0.5, 0.5}};
    }
    case Integrator::dirk_l3:
      break;
  }
  // Alexander (1977): g is the root of 6 g^3 - 18 g^2 + 9 g - 1 that makes it L-stable.
  const double g = 0.43586652150845899942;
  const double b1 = -(6 * g * g - 16 * g + 1) / 4, b2 = 1 - g - b1;
  return {"rankine-dirk-l3", 3, {g, 0, 0, (1 - g) / 2, g, 0, b1, b2, g}, {b1, b2, g}};
}

}  // namespace

int stored_stages(Integrator integrator) {
  const Tableau tableau = tableau_of(integrator);
  return static_cast<int>(!is_implicit(integrator) ? kept_rates(tableau) : tableau.b.size());
}

double ssp_coefficient(Integrator integrator) {
  return integrator == Integrator::ssprk104 ? 6 : integrator == Integrator::ssprk43 ? 2 : 1;
}

std::complex<double> amplification(Integrator integrator, std::complex<double> z) {
  const Tableau tableau = tableau_of(integrator);
  const std::size_t count = tableau.b.size();
  std::vector<std::complex<double>> stages(count, 1);
  std::complex<double> result = 1;
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < i; ++j) stages[i] += z * tableau.a[i * count + j] * stages[j];
    stages[i] /= 1.0 - z * tableau.a[i * count + i];
    result += z * tableau.b[i] * stages[i];
  }
  return result;
}

void choose_tableau(TS ts, Integrator integrator) {
  static std::set<Integrator> registered;
  const Tableau tableau = tableau_of(integrator);
  const auto stages = static_cast<PetscInt>(tableau.b.size());
  if (!is_implicit(integrator)) return use_explicit_tableau(ts, tableau);
  // PETSc 3.18 has no TSDIRK: this is an IMEX scheme whose explicit half goes unused.
  const std::vector<double> unused(tableau.a.size());
  check(TSSetType(ts, TSARKIMEX));
  if (registered.insert(integrator).second)
    check(TSARKIMEXRegister(tableau.name, tableau.order, stages, tableau.a.data(), tableau.b.data(),
                            nullptr, unused.data(), tableau.b.data(), nullptr, nullptr, nullptr, 0,
                            nullptr, nullptr));
  check(TSARKIMEXSetType(ts, tableau.name));
  check(TSARKIMEXSetFullyImplicit(ts, PETSC_TRUE));
}

}  // namespace rankine
