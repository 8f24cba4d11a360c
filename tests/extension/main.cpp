// Rankine with additions that are each one file and one line, as in the two registry.cpp files,
// four equations and a reconstruction.

#include "acoustics.hpp"
#include "covolume.hpp"
#include "decay.hpp"
#include "largest_change.hpp"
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
  add_reconstruction("largest-change", "an indicator of the tests' own",
                     {{"gain", 1, "of the nonlinear part", -1}},
                     [](const Parameters& values) { return LargestChange{values.at("gain")}; });
  return rankine::main(argc, argv);
}
