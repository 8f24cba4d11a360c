#pragma once

// Public: Rankine as a program of your own, with equations and reconstructions of your own. See
// docs/extending.md.

#include <algorithm>
#include "rankine/main.hpp"
#include "rankine/space/kernels/make_law.hpp"
#include "rankine/space/kernels/make_scheme.hpp"
#include "rankine/space/registry.hpp"

namespace rankine {

/// Makes `equation.name = name` known. make(dimension, parameters) returns the equation; its first
/// argument is a std::integral_constant, so it can be a template argument.
template <class Make>
void add_equation(std::string name, std::string help, std::vector<Parameter> parameters,
                  Make make) {
  const auto law = [make](int dimension, const Parameters& values) {
    if (dimension == 1) return kernels::make_law(make(std::integral_constant<int, 1>{}, values));
    if (dimension == 2) return kernels::make_law(make(std::integral_constant<int, 2>{}, values));
    return kernels::make_law(make(std::integral_constant<int, 3>{}, values));
  };
  const bool key_is_taken = std::ranges::count(parameters, "velocity", &Parameter::name) > 0;
  detail::equations().push_back(
      {std::move(name), std::move(help), std::move(parameters), law,
       key_is_taken ? detail::VelocityField::unused : detail::VelocityField::optional});
}

/// Makes `scheme.reconstruction = name` known. make(parameters) returns a line scheme, or an
/// indicator and weights for stencils.
template <class Make>
void add_reconstruction(std::string name, std::string help, std::vector<Parameter> parameters,
                        Make make) {
  detail::add_scheme(
      kernels::make_scheme(std::move(name), std::move(help), std::move(parameters), make));
}

}  // namespace rankine
