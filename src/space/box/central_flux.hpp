#pragma once

#include "rankine/space/box_kernels.hpp"
#include "space/box/field.hpp"
#include "space/fluid.hpp"

namespace rankine {

/// A gas's sixth-order flux for finite differences that keeps the kinetic energy, and a uniform
/// pressure and velocity: Pirozzoli's (2010) sum of two-point fluxes, with those of Kuya, Totani
/// and Kawai (2018) and the internal energy of Shima et al. (2021). It damps nothing, so it also
/// finds the faces that need WENO.
class CentralFlux {
 public:
  static constexpr int reach = 3;

  CentralFlux(const BoxMesh& box, const BoxField& field, const Gas& gas);

  /// Call once the field is whole.
  void update();
  /// For a row of faces across an axis, from the lower face of the cell `first`. Claims those that
  /// hold no jump, as treated elsewhere, and gives the others the treatment `at_jumps` and their
  /// roughness. Returns whether it has claimed all.
  bool plan(int axis, const Index3& first, int count, const Treatments& at_jumps, Treatments* faces,
            Pack* rough) const;
  /// Writes the fluxes of the faces that it has claimed, and zero for the others, row_pitch apart.
  void find_fluxes(int axis, const Index3& first, int packs, const Treatments* faces,
                   double* fluxes) const;

 private:
  template <int D>
  void find_in(int axis, const Index3& first, int packs, const Treatments* faces,
               double* fluxes) const;
  template <int D>
  Mask is_eddy(int axis, const Index3& first) const;

  const BoxMesh& box_;
  const BoxField& field_;
  Gas gas_;
  std::ptrdiff_t pitch_;
  std::array<std::vector<double>, 3> spacings_;  ///< of this rank's cells along each axis
  AlignedVector<double> values_;  ///< the velocity, then the pressure plus the stiffness
};

}  // namespace rankine
