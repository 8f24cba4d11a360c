#pragma once

// Internal: a flux that depends on gradients, as viscosity's does.

#include <string>

#include "rankine/space/packs.hpp"

namespace rankine {

/// One point on each face of some packs of faces.
struct DiffusionPoints {
  int packs = 1;
  PackSource values;  ///< of the diffused variables
  PackSource slopes;  ///< their gradients; the items are the axes
  int axis = -1;      ///< of the normal, if `normals` are null
  Normals normals{};
  const double* inverse_radius = nullptr;  ///< on an axisymmetric mesh

  /// The part along the normal of a vector with the components part(k), in the pack at face i.
  template <class Part>
  RANKINE_INLINE Pack along_normal(std::ptrdiff_t i, const Part& part) const {
    if (axis >= 0) return part(axis);
    Pack sum = load(normals[0] + i) * part(0);
    for (int k = 1; k < 3 && normals[k] != nullptr; ++k)
      sum = madd(load(normals[k] + i), part(k), sum);
    return sum;
  }
  RANKINE_INLINE Pack normal_slope(int variable, std::ptrdiff_t i) const {
    return along_normal(i, [&](int k) RANKINE_INLINED { return load(slopes.at(variable, k) + i); });
  }
};

/// A term -div f(w, grad w). The diffused variables w are laid out as the state is, and by default
/// they are the state.
class Diffusion {
 public:
  explicit Diffusion(int components) : size(components) {}
  virtual ~Diffusion() = default;

  const int size;
  /// The variables that are positive coefficients, whose slopes do not count.
  std::array<bool, max_components> is_coefficient{};
  /// Whether the flux across an axis needs slopes along the others: those of the vector's component
  /// along either of the two.
  bool couples_axes = false;
  std::string origin;  ///< file, line and key of the coefficient, for messages

  virtual void variables(const PackSource& states, int packs, const PackTarget& values) const {
    for (int v = 0; v < size; ++v)
      for (int i = 0; i < packs * lanes; i += lanes)
        store(values.at(v) + i, load(states.at(v) + i));
  }
  /// Turns the gradients of the states into those of the variables.
  virtual void chain_rule(const PackSource& /*states*/, int /*packs*/,
                          const PackTarget& /*slopes*/) const {}

  /// Writes the flux per area, along the normal.
  virtual void flux(const DiffusionPoints& points, const PackTarget& fluxes) const = 0;
  /// As FluxTerm::hoop_stress, at one pack of points.
  virtual Pack hoop_stress(const DiffusionPoints& /*point*/) const { return Pack(0.0); }
  /// The greatest one, in length squared per time. It bounds the step.
  virtual Pack diffusivity(const PackComponents& state) const = 0;
};

}  // namespace rankine
