// Rankine with three additions, each one file and one line, as in the two registry.cpp files.

#include "rankine/main.hpp"
#include "decay.hpp"
#include "piston.hpp"
#include "second_flux.hpp"

int main(int argc, char** argv) {
  using namespace rankine;
  boundary_types().push_back(Piston::type());
  cell_term_types().push_back(Decay::type());
  flux_term_types().push_back(second_flux());
  return rankine::main(argc, argv);
}
