#pragma once

#include "space/boundaries/boundaries.hpp"
#include "space/stencil/kernel.hpp"

namespace rankine {

/// The mean of a turbulence model's source over each cell. Its Gauss points follow the cell's
/// others through the kernel, which gives them the large polynomials' values and gradients.
class EddySource {
 public:
  EddySource(const Problem& problem, const Mesh& mesh) : problem_(problem), mesh_(mesh) {}

  /// Takes the next cell of the packs, which has `earlier` points. Returns the points inside.
  std::vector<Point> add(const Shape& shape, std::size_t earlier);
  /// After the last cell. Collective.
  void find_distances(const Boundaries& boundaries);

  /// Finds the source in a pack that the kernel has just run.
  void measure(std::size_t pack, const StencilTable& table, const StencilKernel& kernel);
  void add_to(double* rate, int components) const;
  /// The source at the middle of a cell with that state, and the vorticity that was last measured.
  double estimate(int cell, const Components& state) const;

 private:
  struct Weighted {
    Pack weight = Pack(0.0), distance = Pack(1.0);
  };
  struct Cells {
    int first = INT_MAX;             ///< the least number of their points
    AlignedVector<Weighted> points;  ///< from that one on
    Pack source = Pack(0.0), vorticity = Pack(0.0), distance = Pack(0.0);
  };
  struct Place {
    int cell, point;
    double weight;
  };

  const Problem& problem_;
  const Mesh& mesh_;
  AlignedVector<Cells> packs_;
  int cells_ = 0;
  AlignedVector<Pack> values_;    ///< of the diffused variables, at the points of a pack
  std::vector<Place> places_;     ///< of the points whose distances are yet to be found
  std::vector<Point> positions_;  ///< likewise
};

}  // namespace rankine
