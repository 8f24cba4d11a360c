#pragma once

#include <utility>

#include "mesh/geometry/shape.hpp"
#include "space/terms/flux_term.hpp"

namespace rankine {

/// The next odd number of cache lines, in doubles. Rows so far apart share no cache sets.
constexpr std::ptrdiff_t padded(std::ptrdiff_t count) { return ((count + 7) / 8 | 1) * 8; }

/// A face on a boundary of the mesh.
struct BoundaryFace {
  std::ptrdiff_t place;  ///< in the scheme's own numbering of faces
  bool inside_is_right;  ///< the face's normal points into the mesh
  int side;              ///< of the mesh
  int cell, face;        ///< this rank's cell inside, and the face's number in Mesh::faces
  FacePoint point;       ///< its middle, and its outward area
  const double* mean;    ///< the state of the cell inside
  int first_site;        ///< of its Gauss points, in Boundaries
};

/// Packs of faces that a flux term takes in one call for each Gauss point.
struct FaceRun {
  int first;           ///< face of the batch
  FacePoints points;   ///< the first Gauss point of each face
  bool quiet;          ///< the states are the same at all Gauss points, so one flux serves
  bool level = false;  ///< it is quiet, and all its faces are alike, so one pack serves
  /// Of curved faces: the area about the first point, as a multiple of that on a flat face. Each
  /// point then has its own normal too.
  const double* areas = nullptr;
};

/// Faces that go through the steps of a residual together, while their data are in the cache: a row
/// of a box's tile, or the Gauss points about some cells of an unstructured mesh, each as a face of
/// its own. A scheme fills in the states, and the other steps need not know which scheme it is.
class FaceBatch {
 public:
  /// Faces have `gauss` points along each of `face_dimension` axes. With none, they have no states.
  /// The components of the fluxes are `pitch` apart, which bounds the number of faces.
  FaceBatch(int components, int face_dimension, int gauss, std::ptrdiff_t pitch);

  const int points;            ///< on a face
  const int longest_run;       ///< in packs
  int number = 0;              ///< of the batch
  int count = 0;               ///< of faces
  PackTarget left{}, right{};  ///< the states on the two sides, as [component][Gauss point]
  std::vector<FaceRun> runs;
  std::ptrdiff_t velocity_stride = 0;  ///< from one Gauss point's normal velocity to the next's
  std::ptrdiff_t curve_stride = 0;     ///< likewise for the areas and normals of curved faces
  const SplitRow* split = nullptr;     ///< finite differences give this in place of states and runs

  std::span<const BoundaryFace> boundary;
  std::ptrdiff_t mean_stride = 1;  ///< between the components of a BoundaryFace::mean
  /// A state that goes on unchanged is the cell's mean, as in the ghosts. Schemes with OpenFaces
  /// keep the cell level along the normal instead.
  bool copies_means = false;

  /// The mean flux per area through each face, from left to right.
  PackTarget fluxes{};
  /// Its diffusive part, which that term leaves here. Null without diffusion.
  PackTarget diffusive{};

  /// Makes this the batch of `faces` faces from number `first` on, with no flux yet.
  void start(std::ptrdiff_t first, int faces, std::span<const BoundaryFace> all_boundary_faces,
             double* flux_storage);
  /// Adds the flux that write(target) gives. The first term writes in place, so a case with one
  /// term pays nothing for the others.
  template <class Write>
  void add(const Write& write) {
    const PackTarget own{has_flux_ ? term_fluxes_.data() : fluxes.data, fluxes.component_stride};
    write(own);
    if (std::exchange(has_flux_, true)) add_stored();
  }
  /// That of a term which needs only the states.
  void add(const FluxTerm& term, const SchemeSettings& settings);

  /// Of a Gauss point in the mean over its face.
  double weight(int point) const {
    double product = 1;
    for (int k = 0; k < face_dimension_ && gauss_ > 0; ++k, point /= gauss_)
      product *= gauss_weights_[point % gauss_];
    return product;
  }
  int index(const BoundaryFace& face) const { return static_cast<int>(face.place - first_); }
  PackTarget inner_states(const BoundaryFace& face) const {
    return from(face.inside_is_right ? right : left, index(face));
  }
  PackTarget outer_states(const BoundaryFace& face) const {
    return from(face.inside_is_right ? left : right, index(face));
  }
  /// A flux through a boundary face, positive outward.
  Components outward(const PackSource& flux, const BoundaryFace& face) const {
    Components result{};
    for (int v = 0; v < components_; ++v)
      result[v] = (face.inside_is_right ? -1 : 1) * flux.at(v)[index(face)];
    return result;
  }
  Components inner_mean(const BoundaryFace& face) const {
    Components u{};
    for (int v = 0; double& value : u.first(components_)) value = face.mean[v++ * mean_stride];
    return u;
  }

 private:
  static PackTarget from(const PackTarget& packs, int face) {
    return {packs.data + face, packs.component_stride, packs.item_stride};
  }
  void add_stored() const;
  void integrate(const FluxTerm& term, const SchemeSettings& settings, const FaceRun& run,
                 const PackTarget& means);
  void plain_means(const Pack* values, std::ptrdiff_t step, int packs,
                   const PackTarget& means) const;
  void line_means(const Pack* values, std::ptrdiff_t step, int packs, double* means) const;

  int components_, face_dimension_, gauss_;
  std::span<const double> gauss_weights_;
  std::ptrdiff_t first_ = 0;
  bool has_flux_ = false;
  AlignedVector<Pack> point_fluxes_;
  AlignedVector<double> term_fluxes_;
};

/// Reads the fluxes of a residual, as a force or a mass flow would.
class FluxObserver {
 public:
  virtual ~FluxObserver() = default;
  virtual void observe(const FaceBatch& faces) = 0;
};

}  // namespace rankine
