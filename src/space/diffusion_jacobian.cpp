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
      const auto add = [&](PetscInt column, const Components& at, const auto& flux_of) {
        const Slopes slopes = central_differences(space_, at, flux_of);
        add_block(space_, side.cell, column, [&](int v, int w) { return scale * slopes[w][v]; });
      };
      add(-1, inner, [&](const Components& u) { return flux(side, distances_[i], u, outer); });
      if (side.site < 0)
        add(side.face.neighbour, outer,
            [&](const Components& u) { return flux(side, distances_[i], inner, u); });
    }
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  }

 private:
  Components flux(const CellSide& side, double distance, const Components& inner,
                  Components outer) const {
    const Diffusion& diffusion = *space_.problem.diffusion;
    const int dimension = space_.mesh.dimension;
    if (side.site >= 0) outer = space_.boundaries.held(side.site, inner);
    if (side.face.turns != 0)
      space_.mesh.rotation.turn(&outer[1], space_.physics.layout.vector_size, side.face.turns);
    PackComponents state, values, fluxes;
    std::array<Pack, std::size_t{3} * max_components> slopes;
    const Point normal = side.normal();
    const Direction direction = Direction::of(normal);
    DiffusionPoints point{.values = by_component(values.data(), 1),
                          .slopes = by_component(slopes.data(), 3)};
    for (int k = 0; k < dimension; ++k) point.normals[k] = doubles(&direction.normal[k]);
    for (int v = 0; v < diffusion.size; ++v) {
      state[v] = Pack(side.site >= 0 ? outer[v] : (inner[v] + outer[v]) / 2);
      for (int k = 0; k < dimension; ++k)
        slopes[3 * v + k] = Pack((outer[v] - inner[v]) / distance * normal[k]);
    }
    diffusion.variables(by_component(state.data(), 1), 1, by_component(values.data(), 1));
    diffusion.chain_rule(by_component(state.data(), 1), 1, by_component(slopes.data(), 3));
    diffusion.flux(point, by_component(fluxes.data(), 1));
    Components result{};
    for (int v = 0; v < diffusion.size; ++v) result[v] = lane_of(fluxes[v], 0);
    return side.site < 0 ? result : space_.boundaries.diffusive_flux(side.site, inner, result);
  }

  Discretization& space_;
  std::unique_ptr<Jacobian> inviscid_;
  CellSides sides_;
  std::vector<double> distances_;  ///< across each side, between the centres or to the boundary
};

}  // namespace

std::unique_ptr<Jacobian> with_diffusion(Discretization& space,
                                         std::unique_ptr<Jacobian> inviscid) {
  if (!space.problem.diffusion) return inviscid;
  return std::make_unique<DiffusionJacobian>(space, std::move(inviscid));
}

}  // namespace rankine
