#include "math/transpose.hpp"
#include "space/cell_sides.hpp"
#include "space/jacobian.hpp"

namespace rankine {

namespace {

class DiffusionJacobian final : public Jacobian {
 public:
  DiffusionJacobian(Discretization& space, std::unique_ptr<Jacobian> inviscid)
      : space_(space), inviscid_(std::move(inviscid)), sides_(space) {
    check(PetscObjectReference(reinterpret_cast<PetscObject>(Mat(inviscid_->matrix))));
    *matrix.out() = inviscid_->matrix;
    const Mesh& mesh = space.mesh;
    std::vector<double> volumes(mesh.owned);
    for (int cell = 0; cell < mesh.owned; ++cell) volumes[cell] = mesh.volume(cell);
    const std::vector<double> others = sides_.across->fetch(volumes, 1);
    Shape shape;
    for (std::size_t i = 0; i < sides_.all.size(); ++i) {
      const CellSide& side = sides_.all[i];
      if (i == 0 || side.cell != sides_.all[i - 1].cell) shape = mesh.shape(side.cell);
      distances_.push_back(shape.depth(shape.face_near(side.face.centre)) *
                           (side.site < 0 ? 1 + others[i] / volumes[side.cell] : 1));
    }
  }

  void assemble(double t, const double* state, double shift) override {
    inviscid_->assemble(t, state, shift);
    const int n = space_.components;
    const std::vector<double> across =
        sides_.across->fetch({state, static_cast<std::size_t>(space_.mesh.owned) * n}, n);
    for (std::ptrdiff_t i = 0; i < std::ssize(sides_.all); ++i) {
      const CellSide& side = sides_.all[i];
      const Components inner = cell_state(state, n, side.cell),
                       outer = cell_state(across.data(), n, i);
      const double scale = norm(side.face.area) / space_.mesh.volume(side.cell);
      const auto add = [&](PetscInt column, const Components& at, bool moves_inner) {
        Components steps;
        for (int w = 0; w < n; ++w) steps[w] = difference_step(space_, at, w);
        find_fluxes(side, distances_[i], inner, outer, steps, moves_inner);
        add_block(space_, side.cell, column, [&](int v, int w) {
          return scale * (fluxes_.at(v)[2 * w] - fluxes_.at(v)[2 * w + 1]) / (2 * steps[w]);
        });
      };
      add(-1, inner, true);
      if (side.site < 0) add(side.face.neighbour, outer, false);
    }
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  }

 private:
  /// The two-point fluxes with one of the states moved up, and then down, by each of the `steps`.
  /// They lie side by side in the lanes.
  void find_fluxes(const CellSide& side, double distance, const Components& own,
                   const Components& other, const Components& steps, bool moves_inner) {
    const Diffusion& diffusion = *space_.problem.diffusion;
    const int n = space_.components, dimension = space_.mesh.dimension;
    const Point normal = side.normal();
    const auto moved = [&](Components u, int point) {
      if (point < 2 * n) u[point / 2] += point % 2 == 0 ? steps[point / 2] : -steps[point / 2];
      return u;
    };
    for (int p = 0; p < pitch_; ++p) {
      const Components inner = moves_inner ? moved(own, p) : own;
      Components outer = side.site >= 0 ? space_.boundaries.held(side.site, inner)
                         : moves_inner  ? other
                                        : moved(other, p);
      if (side.face.turns != 0)
        space_.mesh.rotation.turn(&outer[1], space_.physics.layout.vector_size, side.face.turns);
      for (int k = 0; k < dimension; ++k) normals_.at(k)[p] = normal[k];
      for (int v = 0; v < n; ++v) {
        states_.at(v)[p] = side.site >= 0 ? outer[v] : (inner[v] + outer[v]) / 2;
        const double slope = (outer[v] - inner[v]) / distance;
        for (int k = 0; k < dimension; ++k) slopes_.at(v, k)[p] = slope * normal[k];
      }
    }
    DiffusionPoints points{.packs = pitch_ / lanes, .values = values_, .slopes = slopes_};
    for (int k = 0; k < dimension; ++k) points.normals[k] = normals_.at(k);
    diffusion.variables(states_, points.packs, values_);
    diffusion.chain_rule(states_, points.packs, slopes_);
    diffusion.flux(points, fluxes_);
    for (int p = 0; p < 2 * n && side.site >= 0; ++p) {
      Components flux{};
      for (int v = 0; v < n; ++v) flux[v] = fluxes_.at(v)[p];
      flux = space_.boundaries.diffusive_flux(side.site, moved(own, p), flux);
      for (int v = 0; v < n; ++v) fluxes_.at(v)[p] = flux[v];
    }
  }

  /// From that block of `room_` on. A block has a row for each component.
  PackTarget room(std::ptrdiff_t first) {
    const std::ptrdiff_t block = std::ptrdiff_t{space_.components} * pitch_;
    return {&room_[first * block], pitch_, block};
  }

  Discretization& space_;
  std::unique_ptr<Jacobian> inviscid_;
  CellSides sides_;
  std::vector<double> distances_;  ///< across each side, between the centres or to the boundary
  int pitch_ = packs_for(2 * space_.components) * lanes;
  AlignedVector<double> room_ = AlignedVector<double>(std::size_t{9} * space_.components * pitch_);
  PackTarget states_ = room(0), values_ = room(1), fluxes_ = room(2), slopes_ = room(3),
             normals_ = room(6);
};

}  // namespace

std::unique_ptr<Jacobian> with_diffusion(Discretization& space,
                                         std::unique_ptr<Jacobian> inviscid) {
  if (!space.problem.diffusion) return inviscid;
  return std::make_unique<DiffusionJacobian>(space, std::move(inviscid));
}

}  // namespace rankine
