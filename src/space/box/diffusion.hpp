#pragma once

#include "space/box/diffused_field.hpp"

namespace rankine {

/// The diffusive flux on a Cartesian box, of fourth order. It is found at the middles of the faces
/// from the four nearest cells along each axis, which damps the odd-even mode most of all. Second
/// differences of it then give its mean over a face, or the flux of finite differences.
class BoxDiffusion {
 public:
  static constexpr int halo = DiffusedField::reach + 1;

  /// `largest` is the size of the largest tile.
  BoxDiffusion(const BoxMesh& box, const BoxField& field, const Problem& problem,
               Boundaries& boundaries, const Index3& largest);

  /// Call once the field is whole. A `cautious` flux is of second order, and makes no new extrema.
  void update(bool cautious);
  void begin_tile();
  /// Writes those of a row of faces, which begins at the lower face of the cell `first`.
  void find_fluxes(int axis, const Index3& first, FaceBatch& faces);

 private:
  /// The rows of point fluxes across one axis that later rows of faces will need again.
  struct Kept {
    std::array<int, 3> count{1, 1, 1};  ///< of rows along y and z
    std::vector<std::ptrdiff_t> slots;  ///< of each one's first cell
    AlignedVector<double> fluxes;
  };

  bool corrects_along(int axis, int k) const { return (k == axis) == pointwise_; }
  const double* point_fluxes(int axis, const Index3& first, int count);
  void find_slopes(int axis, const Index3& first, int packs);
  void close_boundaries(FaceBatch& faces) const;

  const BoxMesh& box_;
  const BoxLayout& layout_;
  const Diffusion& diffusion_;
  const Boundaries& boundaries_;
  DiffusedField variables_;
  bool pointwise_, cautious_ = false;
  std::ptrdiff_t pitch_;
  /// One over the spacing along each axis, at the known cells and at their lower faces.
  std::array<AlignedVector<double>, 3> per_cell_, per_face_;
  std::array<Kept, 3> kept_;
  AlignedVector<double> values_, slopes_;
};

}  // namespace rankine
