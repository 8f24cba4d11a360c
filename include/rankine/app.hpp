#pragma once

// Public: Rankine as a program of your own, with equations of your own. See docs/extending.md.

#include "rankine/main.hpp"
#include "rankine/space/law_of.hpp"
#include "rankine/space/registry.hpp"

namespace rankine {

/// Makes `equation.name = name` known. make(dimension, parameters) returns the equation; its first
/// argument is a std::integral_constant, so it can be a template argument.
template <class Make>
void add_equation(std::string name, std::string help, std::vector<Parameter> parameters,
                  Make make) {
  const auto law = [make](auto dimension, const Parameters& values) -> std::shared_ptr<Law> {
    auto equation = make(dimension, values);
    return std::make_shared<LawOf<decltype(equation)>>(std::move(equation));
  };
  detail::equations().push_back({std::move(name), std::move(help), std::move(parameters),
                                 [law](int dimension, const Parameters& values) {
                                   if (dimension == 1)
                                     return law(std::integral_constant<int, 1>{}, values);
                                   if (dimension == 2)
                                     return law(std::integral_constant<int, 2>{}, values);
                                   return law(std::integral_constant<int, 3>{}, values);
                                 }});
}

}  // namespace rankine
