#pragma once

#include <deque>
#include <map>

#include "rankine/space/scheme_entry.hpp"
#include "space/treatment/tuning.hpp"

namespace rankine {

struct SchemeOptions;
class BoxMesh;

enum class Family {
  tensor,      ///< the stencils of Huang et al., or on other meshes least-squares ones like them
  multilevel,  ///< the least-squares stencils of Arbogast et al., on every mesh
  line,        ///< along grid lines
  constant
};

/// The orders at which a reconstruction runs in each setting; none where it does not.
struct Orders {
  using List = std::vector<int>;
  List differences{}, uniform{}, cartesian{}, curved{}, unstructured{};
};

/// Maps a cell's squared width to the epsilon of its weights.
using EpsilonOf = std::function<double(double)>;
using MakeOnBox = std::unique_ptr<BoxReconstruction>(const SchemeOptions&, const BoxMesh&,
                                                     const EpsilonOf&);
using MakeUpwind = std::unique_ptr<UpwindReconstruction>(const SchemeOptions&, const BoxMesh&,
                                                         const EpsilonOf&);

/// All that generic code knows of a reconstruction.
struct Reconstruction {
  std::string name, help;
  std::vector<Parameter> parameters{};
  Family family;
  Orders orders;

  /// Its kernels as finite volumes on a uniform box, and on any other. Without one, such a box
  /// takes least-squares stencils.
  std::function<MakeOnBox> on_uniform_box{}, on_uneven_box{};
  std::function<MakeUpwind> upwind{};  ///< for finite differences
  /// On least-squares stencils, in place of the weights of its family.
  decltype(detail::SchemeEntry::rule) rule{};
  bool has_star = false;    ///< as weno/star.hpp cuts the stencils down
  double uneven_bytes = 0;  ///< that a cell of an uneven box in 2D holds

  bool takes_power = false, takes_linear_weights = false;
  /// Its weights multiply factors + factors_per_power * `scheme.power` terms sigma + epsilon.
  int factors = 0, factors_per_power = 0;
  double local_epsilon = tuning::epsilon;
  /// With `scheme.value_scale`: epsilon_0 of epsilon_0 (h / L)^2. Zero to keep the local one.
  double papers_epsilon = 1;
  std::map<int, double> cfl{};  ///< for the orders that need a shorter step than the usual

  bool along_lines() const { return family == Family::line; }
  /// With less, the product in its weights could underflow.
  double least_epsilon(int power) const;
};

/// The built-in ones, then those that the program has added.
const std::deque<Reconstruction>& reconstructions();
const Reconstruction& reconstruction_named(const std::string& name);
/// For cells that another scheme cannot serve.
const Reconstruction& ml_weno();

}  // namespace rankine
