#pragma once

#include <petscts.h>

#include <vector>

namespace rankine {

struct Tableau {
  const char* name;
  int order;
  std::vector<double> a, b;
};

/// How many stages' rates an explicit step holds at once.
std::size_t kept_rates(const Tableau& tableau);

/// Makes `ts` step by an explicit tableau. Unlike TSRK it forms each stage in one pass over the
/// state, and unlike TSSSP it gives the same bits on any rank count.
void use_explicit_tableau(TS ts, Tableau tableau);

}  // namespace rankine
