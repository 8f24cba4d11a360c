#pragma once

#include <functional>
#include <string>
#include <vector>

namespace rankine {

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

enum class Family {
  tensor,          ///< the multidimensional stencils of Huang et al.
  multilevel,      ///< the least-squares stencils of Arbogast et al., on every mesh
  uniform_line,    ///< along grid lines, of fifth order
  any_order_line,  ///< along grid lines of any spacing
  constant
};

/// The orders at which a reconstruction runs in each setting; none where it does not.
struct Orders {
  using List = std::vector<int>;
  List differences{}, uniform{}, cartesian{}, curved{}, unstructured{};
};

/// All that generic code knows of a reconstruction.
struct ReconstructionRow {
  Reconstruction id;
  std::string name, help;
  Family family;
  Orders orders;
  bool takes_power = false, takes_linear_weights = false;
  /// Its weights multiply factors + factors_per_power * `scheme.power` terms sigma + epsilon, which
  /// must not underflow.
  int factors = 0, factors_per_power = 0;

  bool along_lines() const {
    return family == Family::uniform_line || family == Family::any_order_line;
  }
};

/// Maps a cell's squared width to the epsilon of its weights.
using EpsilonOf = std::function<double(double)>;

const std::vector<ReconstructionRow>& reconstructions();
const ReconstructionRow& about(Reconstruction reconstruction);

}  // namespace rankine
