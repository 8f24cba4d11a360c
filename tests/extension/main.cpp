// Rankine with additions that are each one file and one line, as in the two registry.cpp files, and
// four equations.

#include "acoustics.hpp"
#include "covolume.hpp"
#include "decay.hpp"
#include "piston.hpp"
#include "rankine/app.hpp"
#include "rankine/equations/scalar.hpp"
#include "second_flux.hpp"

int main(int argc, char** argv) {
  using namespace rankine;
  boundary_types().push_back(Piston::type());
  cell_term_types().push_back(Decay::type());
  flux_term_types().push_back(second_flux());
  add_equation("acoustics", "sound", {},
               [](auto dimension, const Parameters& /*values*/) { return Acoustics<dimension>(); });
  add_equation(
      "damped", "sound that diffuses", {},
      [](auto dimension, const Parameters& /*values*/) { return DampedAcoustics<dimension>(); });
  add_equation("covolume", "a gas of the tests' own", {},
               [](auto dimension, const Parameters& /*values*/) { return Covolume<dimension>(); });
  add_equation("transport", "by Face::drift", {},
               [](auto /*dimension*/, const Parameters& /*values*/) { return Advection(); });
  return rankine::main(argc, argv);
}
