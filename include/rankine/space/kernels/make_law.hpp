#pragma once

// Internal: compiles the four parts of Law for one equation. Each part holds the equation, and its
// loops work on a copy, which the compiler knows that no store can change.

#include "rankine/space/kernels/box_kernels_of.hpp"
#include "rankine/space/kernels/characteristics_of.hpp"
#include "rankine/space/kernels/diffusion_of.hpp"
#include "rankine/space/kernels/face_flux_of.hpp"
#include "rankine/space/kernels/physics_of.hpp"
#include "rankine/space/kernels/thermodynamics_of.hpp"
#include "rankine/space/law.hpp"

namespace rankine::kernels {

template <class E>
std::shared_ptr<const Law> make_law(const E& equation, bool bounded = false,
                                    StateLayout layout = StateLayout::of<E>()) {
  auto law = std::make_shared<Law>();
  law->physics = std::make_unique<PhysicsOf<E>>(equation, bounded, std::move(layout));
  law->face_flux = std::make_unique<FaceFluxOf<E>>(equation);
  law->characteristics = std::make_unique<CharacteristicsOf<E>>(equation);
  law->box_kernels = std::make_unique<BoxKernelsOf<E>>(equation);
  if constexpr (Diffuses<E>) law->diffusion = std::make_shared<DiffusionOf<E>>(equation);
  if constexpr (IsGas<E> && E::vector_size > 0)
    law->thermodynamics = [equation](double gas_constant) {
      return ThermodynamicsOf<E>::make(equation, gas_constant);
    };
  if constexpr (requires { equation.lower; })
    law->with_bounds = [equation](double lower, double upper) {
      E limited = equation;
      limited.lower = lower;
      limited.upper = upper;
      return make_law(limited, true);
    };
  return law;
}

}  // namespace rankine::kernels
