#pragma once

// Internal: an equation as the discretizations see it, in four parts for four kinds of client. They
// call its kernels on packs or rows through these interfaces, and know no equation by type. So each
// equation is compiled once and each scheme once, and not each pair of them.

#include <functional>
#include <memory>

#include "rankine/space/box_kernels.hpp"
#include "rankine/space/characteristics.hpp"
#include "rankine/space/diffusion.hpp"
#include "rankine/space/face_flux.hpp"
#include "rankine/space/physics.hpp"
#include "rankine/space/thermodynamics.hpp"

namespace rankine {

struct Law {
  std::shared_ptr<const Physics> physics;
  std::shared_ptr<const FaceFlux> face_flux;
  std::shared_ptr<const Characteristics> characteristics;
  std::shared_ptr<const BoxKernels> box_kernels;
  std::shared_ptr<const Diffusion> diffusion;  ///< null unless the equation has its own

  /// Empty unless the equation is a gas, and it may give null.
  std::function<std::shared_ptr<const detail::Thermodynamics>(double gas_constant)> thermodynamics;
  /// The same law with `scheme.bounds`. Empty for an equation that takes none.
  std::function<std::shared_ptr<const Law>(double lower, double upper)> with_bounds;
};

}  // namespace rankine
