#pragma once

#include <memory>
#include <optional>

#include "math/formula.hpp"
#include "rankine/space/law.hpp"

namespace rankine {

enum class Method { finite_volume, finite_difference };

enum class Reconstruction {
  swenoz_ao,
  wenoz_ao,
  weno_ao,
  ml_weno,
  weno_js,
  weno_m,
  weno_z,
  weno_ao_balsara,
  weno_aon,
  weno_o,
  weno_nonuniform,
  cweno,
  constant
};

// The families are ranges of that list.
/// Whether it takes Huang's multidimensional stencils on a box.
inline bool is_tensor_scheme(Reconstruction r) { return r <= Reconstruction::weno_ao; }
inline bool is_line_scheme(Reconstruction r) {
  return r > Reconstruction::ml_weno && r != Reconstruction::constant;
}
inline bool is_line_weno_ao(Reconstruction r) {
  return r >= Reconstruction::weno_ao_balsara && r <= Reconstruction::weno_o;
}
inline bool has_any_order(Reconstruction r) {
  return r == Reconstruction::weno_nonuniform || r == Reconstruction::cweno;
}
/// Of the line schemes for uniform grids.
inline bool has_z_weights(Reconstruction r) {
  return r == Reconstruction::weno_z || is_line_weno_ao(r);
}

enum class Indicator { sigma_p, sigma_js, sigma_js_base };

/// Options left empty take the scheme's own default, or one found from the case.
struct SchemeOptions {
  Method method = Method::finite_volume;
  Reconstruction reconstruction = Reconstruction::swenoz_ao;
  int order = 5;
  Indicator indicator = Indicator::sigma_p;
  double skip = 1;
  std::optional<double> value_scale, length_scale, epsilon, speed;
  std::optional<int> power;
  std::vector<double> linear_weights;
  std::optional<Point> corner;
  std::string origin;  ///< file and line, for messages
};

enum class BoundaryType { inflow, far_field, outflow, wall };

struct Boundary {
  BoundaryType type;
  std::vector<std::string> sides;  ///< "*" stands for all that no other entry takes
  Formula where;
  Formula given;  ///< primitive fields, for inflow and far-field
  std::string origin;
};

/// All that a discretization needs besides its mesh.
struct Problem {
  std::shared_ptr<Law> law;
  Formula initial, exact, source, velocity;
  std::vector<Boundary> boundaries;
  SchemeOptions scheme;
  double gamma = 0;  ///< of a gas
  std::string origin;
};

}  // namespace rankine
