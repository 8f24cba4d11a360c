#include "math/transpose.hpp"
#include "parallel/exchange.hpp"
#include "space/jacobian.hpp"

namespace rankine {

namespace {

class DiffusionJacobian final : public Jacobian {
 public:
  DiffusionJacobian(Discretization& space, std::unique_ptr<Jacobian> inviscid)
      : space_(space), inviscid_(std::move(inviscid)) {
    check(PetscObjectReference(reinterpret_cast<PetscObject>(Mat(inviscid_->matrix))));
    *matrix.out() = inviscid_->matrix;
    const Mesh& mesh = space.mesh;
    std::vector<PetscInt> across;
    std::vector<double> volumes;
    for (int cell = 0; cell < mesh.owned; ++cell) {
      volumes.push_back(mesh.volume(cell));
      const Shape shape = mesh.shape(cell);
      const std::vector<MeshFace> faces = mesh.faces(cell);
      for (const MeshFace& face : faces) {
        const Point normal = face.area / norm(face.area);
        const int site = face.neighbour >= 0
                             ? -1
                             : space.boundaries.add_site(
                                   *space.boundaries.find(face.side, face.centre)->condition,
                                   {face.centre, normal});
        sides_.push_back({cell, site, face, normal, shape.depth(face_of(shape, face))});
        across.push_back(site < 0 ? face.neighbour : static_cast<PetscInt>(mesh.first_row + cell));
      }
    }
    exchange_.emplace(mesh.owned, across);
    const std::vector<double> others = exchange_->fetch(volumes, 1);
    for (std::size_t i = 0; i < sides_.size(); ++i)
      if (sides_[i].site < 0) sides_[i].distance *= 1 + others[i] / volumes[sides_[i].cell];
  }

  void assemble(double t, const double* state, double shift) override {
    inviscid_->assemble(t, state, shift);
    const int n = space_.components;
    const std::vector<double> across =
        exchange_->fetch({state, static_cast<std::size_t>(space_.mesh.owned) * n}, n);
    for (std::ptrdiff_t i = 0; i < std::ssize(sides_); ++i) {
      const Side& side = sides_[i];
      const Components inner = cell_state(state, n, side.cell),
                       outer = cell_state(across.data(), n, i);
      const auto row = static_cast<PetscInt>(space_.mesh.first_row + side.cell);
      const auto add = [&](PetscInt column, const Slopes& slopes) {
        const double scale = norm(side.face.area) / space_.mesh.volume(side.cell);
        std::array<double, std::size_t{max_components} * max_components> block;
        for (int j = 0; j < n * n; ++j) block[j] = scale * slopes[j % n][j / n];
        check(MatSetValuesBlocked(matrix, 1, &row, 1, &column, block.data(), ADD_VALUES));
      };
      add(row, central_differences(space_, inner,
                                   [&](const Components& u) { return flux(side, u, outer); }));
      if (side.site < 0)
        add(side.face.neighbour, central_differences(space_, outer, [&](const Components& u) {
              return flux(side, inner, u);
            }));
    }
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  }

 private:
  struct Side {
    int cell, site;
    MeshFace face;
    Point normal;
    double distance;
  };

  /// A box numbers its faces by their axes, and not as its shapes do.
  static int face_of(const Shape& shape, const MeshFace& face) {
    const auto gap = [&](int f) {
      return norm(shape.face_quadrature(f, 1)[0].position - face.centre);
    };
    int nearest = 0;
    for (int f = 1;
         f < std::ssize(face_corners(shape.type, static_cast<int>(shape.corners.size()))); ++f)
      if (gap(f) < gap(nearest)) nearest = f;
    return nearest;
  }

  Components flux(const Side& side, const Components& inner, Components outer) const {
    const Diffusion& diffusion = *space_.problem.diffusion;
    const int dimension = space_.mesh.dimension;
    if (side.site >= 0) outer = space_.boundaries.held(side.site, inner);
    if (side.face.turns != 0)
      space_.mesh.rotation.turn(&outer[1], space_.physics.layout.vector_size, side.face.turns);
    PackComponents state, values, fluxes;
    std::array<Pack, std::size_t{3} * max_components> slopes;
    const Direction direction = Direction::of(side.normal);
    DiffusionPoints point{.values = by_component(values.data(), 1),
                          .slopes = by_component(slopes.data(), 3)};
    for (int k = 0; k < dimension; ++k) point.normals[k] = doubles(&direction.normal[k]);
    for (int v = 0; v < diffusion.size; ++v) {
      state[v] = Pack(side.site >= 0 ? outer[v] : (inner[v] + outer[v]) / 2);
      for (int k = 0; k < dimension; ++k)
        slopes[3 * v + k] = Pack((outer[v] - inner[v]) / side.distance * side.normal[k]);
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
  std::vector<Side> sides_;
  std::optional<Exchange> exchange_;
};

}  // namespace

std::unique_ptr<Jacobian> with_diffusion(Discretization& space,
                                         std::unique_ptr<Jacobian> inviscid) {
  if (!space.problem.diffusion) return inviscid;
  return std::make_unique<DiffusionJacobian>(space, std::move(inviscid));
}

}  // namespace rankine
