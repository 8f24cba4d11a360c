#pragma once

#include "mesh/mesh.hpp"
#include "space/problem.hpp"

namespace rankine {

/// What a scheme holds for each cell: counted from its arrays, with the set-up's own share as
/// measured.
struct Storage {
  double bytes;
  double faces;           ///< of a typical cell
  double exact_jacobian;  ///< bytes of that matrix and its work space
};

Storage box_storage(const Problem& problem, const MeshOptions& mesh);
/// For a mesh whose cells have that many corners on average.
Storage stencil_storage(const Problem& problem, int dimension, double corners);
/// For a cell with that many faces.
double first_order_jacobian_bytes(int components, double faces);

}  // namespace rankine
