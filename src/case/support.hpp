#pragma once

#include <string>
#include <vector>

#include "mesh/mesh.hpp"
#include "space/problem.hpp"

namespace rankine {

/// Where a reconstruction may run: a column of the table of orders.
struct Setting {
  Orders::List Orders::*orders;
  const char *heading, *phrase;
};

namespace settings {
inline constexpr Setting differences{&Orders::differences, "finite differences",
                                     "as finite differences"};
inline constexpr Setting uniform{&Orders::uniform, "uniform box", "on a uniform box"};
inline constexpr Setting cartesian{&Orders::cartesian, "uneven Cartesian box", "on an uneven box"};
inline constexpr Setting curved{&Orders::curved, "curved box", "on a curved or perturbed box"};
inline constexpr Setting unstructured{&Orders::unstructured, "unstructured",
                                      "on an unstructured mesh or an uneven 3D box"};
inline constexpr Setting revolved{&Orders::unstructured, "", "on an axisymmetric mesh"};
inline constexpr Setting diffusive{
    &Orders::unstructured, "",
    "by finite volumes with diffusion, on a box that is uneven or has a solid"};
inline constexpr Setting mixed{&Orders::unstructured, "", "with a mixture on an uneven box"};
inline constexpr Setting turbulent{&Orders::unstructured, "", "with a turbulence model"};
inline constexpr Setting steady{&Orders::unstructured, "", "in a steady run"};
}  // namespace settings

/// The reconstructions that run there, for messages.
std::string supported_names(const Setting& setting);

/// The whole table, in Markdown.
std::string support_table();

}  // namespace rankine
