#pragma once

#include <string>
#include <vector>

#include "mesh/mesh.hpp"
#include "space/problem.hpp"

namespace rankine {

/// Where a reconstruction runs, from the plainest setting to the hardest.
enum class Setting { differences, uniform, cartesian, curved, unstructured };

/// The orders at which it runs there; none if it does not.
std::vector<int> supported_orders(Reconstruction reconstruction, Setting setting);

/// The reconstructions that run there, for messages.
std::string supported_names(Setting setting);

/// The whole table, in Markdown.
std::string support_table();

/// Whether the case runs on the least-squares stencils, and so on DMPlex.
bool uses_stencils(const MeshOptions& mesh, const SchemeOptions& scheme);

}  // namespace rankine
