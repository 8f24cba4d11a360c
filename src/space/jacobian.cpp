#include "space/jacobian.hpp"

#include <algorithm>

#include "math/transpose.hpp"
#include "space/cell_sides.hpp"
#include "space/stencil/hoop_stress.hpp"

namespace rankine {
namespace {

class FirstOrderJacobian final : public Jacobian {
 public:
  FirstOrderJacobian(Discretization& space, bool senses_shocks)
      : space_(space),
        senses_shocks_(senses_shocks),
        sides_(space),
        normal_velocity_(space.problem.velocity) {
    const Mesh& mesh = space.mesh;
    std::vector<std::vector<PetscInt>> columns(mesh.owned);
    normal_velocity_.resize(sides_.all.size() + lanes);
    for (std::size_t i = 0; const CellSide& side : sides_.all) {
      normal_velocity_.set(i++, side.face.centre, side.normal());
      if (side.face.neighbour >= 0) columns[side.cell].push_back(side.face.neighbour);
    }
    for (int cell = 0; cell < mesh.owned; ++cell) {
      columns[cell].push_back(static_cast<PetscInt>(mesh.first_row + cell));
      columns[cell] = sorted_set(columns[cell]);
      if (space.cell_terms.read_state() || mesh.revolved)
        centres_.push_back(mesh.quadrature(cell, 1)[0].position);
    }
    allocate(mesh, space.components, columns);
  }

  void assemble(double t, const double* state, double shift) override {
    const std::size_t n = space_.components;
    SchemeSettings settings = space_.settings();
    if (settings.flux.senses_shocks() && !senses_shocks_) settings.flux.kind = FluxKind::hllc;
    std::vector<double> shocks(space_.mesh.owned);
    for (int cell = 0; cell < space_.mesh.owned; ++cell) shocks[cell] = space_.hll_share(cell);
    const std::vector<double> shocks_across = sides_.across->fetch(shocks, 1);
    space_.boundaries.update(t);
    normal_velocity_.update(t);
    const std::vector<double> across =
        sides_.across->fetch({state, space_.mesh.owned * n}, space_.components);
    check(MatZeroEntries(matrix));
    diagonal_.assign(space_.mesh.owned * n * n, 0);
    AlignedVector<Pack> slopes((2 * n + 1) * n);
    for (std::size_t first = 0; first < sides_.all.size(); first += lanes) {
      std::array<Components, lanes> inner{};
      PackComponents left, right;
      std::array<Pack, 3> normals;
      Pack shock;
      const FacePoints points{
          .left = by_component(left.data(), 1),
          .right = by_component(right.data(), 1),
          .normals = {doubles(&normals[0]), doubles(&normals[1]), doubles(&normals[2])},
          .normal_velocity = normal_velocity_.at(first),
          .shock = doubles(&shock)};
      for (int lane = 0; lane < lanes; ++lane) {
        const std::size_t i = std::min(first + lane, sides_.all.size() - 1);
        const CellSide& side = sides_.all[i];
        inner[lane] = cell_state(state, space_.components, side.cell);
        Components outer =
            cell_state(across.data(), space_.components, static_cast<std::ptrdiff_t>(i));
        lane_of(shock, lane) = max(shocks[side.cell], shocks_across[i]);
        if (side.face.turns != 0) turn(outer, side.face.turns);
        if (side.face.neighbour < 0) outer = space_.boundaries.outer(side.site, outer, outer);
        for (std::size_t v = 0; v < n; ++v) {
          lane_of(left[v], lane) = is_fixed(side) ? outer[v] : inner[lane][v];
          lane_of(right[v], lane) = outer[v];
        }
        const Point normal = side.normal();
        for (int k = 0; k < 3; ++k) lane_of(normals[k], lane) = normal[k];
      }
      flux_term_slopes(space_, settings, points, slopes.data());
      for (std::size_t lane = 0; lane < std::min<std::size_t>(lanes, sides_.all.size() - first);
           ++lane)
        add_side(sides_.all[first + lane], doubles(slopes.data()) + lane, inner[lane]);
    }
    if (space_.cell_terms.read_state()) add_cell_terms(t, state);
    if (space_.problem.turbulence) add_eddy_source(state);
    for (int cell = 0; cell < space_.mesh.owned; ++cell) {
      const double rate = shift + space_.sponges.rate(cell);
      add_block(space_, cell, -1, [&](int v, int w) {
        return diagonal_[(cell * n + v) * n + w] + (v == w ? rate : 0);
      });
    }
    if (space_.mesh.revolved && space_.physics.layout.vector_size > 0) add_hoop_stress(state);
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  }

 private:
  bool is_fixed(const CellSide& side) const {
    return side.site >= 0 && space_.boundaries.fixes_flux(side.site);
  }

  void add_side(const CellSide& side, const double* slopes, const Components& inner) {
    const int n = space_.components;
    const double scale = norm(side.face.area) / space_.mesh.volume(side.cell);
    const auto by_inner = [&](int v, int w) {
      return scale * slopes[static_cast<std::ptrdiff_t>(w * n + v) * lanes];
    };
    const auto by_outer = [&](int v, int w) {
      return by_inner(v, n + w) + (is_fixed(side) ? by_inner(v, w) : 0);
    };
    double* own = &diagonal_[static_cast<std::size_t>(side.cell) * n * n];
    for (int v = 0; v < n && !is_fixed(side); ++v)
      for (int w = 0; w < n; ++w) *own++ += by_inner(v, w);
    if (side.face.neighbour >= 0 && side.face.turns == 0)
      return add_block(space_, side.cell, side.face.neighbour, by_outer);
    const Slopes outer = central_differences(space_, inner, [&](Components u) {
      turn(u, side.face.turns);
      return side.site < 0 ? u : space_.boundaries.outer(side.site, u, u);
    });
    add_block(space_, side.cell, side.face.neighbour, [&](int v, int w) {
      double sum = 0;
      for (int k = 0; k < n; ++k) sum += by_outer(v, k) * outer[w][k];
      return sum;
    });
  }

  void turn(Components& state, int turns) const {
    space_.mesh.rotation.turn(&state[1], space_.physics.layout.vector_size, turns);
  }

  void add_hoop_stress(const double* state) {
    std::vector<double> radial_areas(space_.mesh.owned);
    for (const CellSide& side : sides_.all) radial_areas[side.cell] += side.face.area[1];
    for (int cell = 0; cell < space_.mesh.owned; ++cell) {
      const Slopes slopes = central_differences(
          space_, cell_state(state, space_.components, cell), [&](const Components& u) {
            const PackComponents packs = broadcast_state(u, space_.components);
            RingPoint point{.state = by_component(packs.data(), 1),
                            .inverse_radius = Pack(1 / centres_[cell][1])};
            Components force{};
            force[radial_momentum] = hoop_stress(space_.problem, space_.settings(), point).get(0);
            return force;
          });
      const double weight = radial_areas[cell] / space_.mesh.volume(cell);
      add_block(space_, cell, -1, [&](int v, int w) { return -weight * slopes[w][v]; });
    }
  }

  void add_eddy_source(const double* state) {
    const int own = space_.components - 1;
    for (int cell = 0; cell < space_.mesh.owned; ++cell) {
      const Slopes slopes = central_differences(space_, cell_state(state, space_.components, cell),
                                                [&](const Components& u) {
                                                  Components source{};
                                                  source[own] = space_.eddy_source(cell, u);
                                                  return source;
                                                });
      add_block(space_, cell, -1, [&](int v, int w) { return -slopes[w][v]; });
    }
  }

  void add_cell_terms(double t, const double* state) {
    for (int cell = 0; cell < space_.mesh.owned; ++cell) {
      const Slopes slopes =
          cell_term_slopes(space_, centres_[cell], t, cell_state(state, space_.components, cell));
      add_block(space_, cell, -1, [&](int v, int w) { return -slopes[w][v]; });
    }
  }

  Discretization& space_;
  bool senses_shocks_;
  CellSides sides_;
  NormalVelocity normal_velocity_;
  std::vector<Point> centres_;
  std::vector<double> diagonal_;  ///< each cell's own block, summed over its sides
};

}  // namespace

void Jacobian::allocate(const Mesh& mesh, int block,
                        const std::vector<std::vector<PetscInt>>& columns) {
  std::vector<PetscInt> near, far;
  for (const auto& row : columns) {
    near.push_back(static_cast<PetscInt>(std::ranges::count_if(row, [&](PetscInt column) {
      return column >= mesh.first_row && column < mesh.first_row + mesh.owned;
    })));
    far.push_back(static_cast<PetscInt>(row.size()) - near.back());
  }
  check(MatCreate(PETSC_COMM_WORLD, matrix.out()));
  check(MatSetSizes(matrix, mesh.owned * block, mesh.owned * block, PETSC_DETERMINE,
                    PETSC_DETERMINE));
  check(MatSetType(matrix, block == 1 ? MATAIJ : MATBAIJ));
  check(MatXAIJSetPreallocation(matrix, block, near.data(), far.data(), nullptr, nullptr));
  check(MatSetOption(matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
}

std::unique_ptr<Jacobian> first_order_jacobian(Discretization& space, bool senses_shocks) {
  return with_diffusion(space, std::make_unique<FirstOrderJacobian>(space, senses_shocks));
}

std::vector<PetscInt> sorted_set(std::vector<PetscInt> numbers) {
  std::ranges::sort(numbers);
  return {numbers.begin(), std::unique(numbers.begin(), numbers.end())};
}

Slopes cell_term_slopes(const Discretization& space, const Point& x, double t,
                        const Components& state) {
  return central_differences(space, state,
                             [&](const Components& u) { return space.cell_terms.at(x, t, u); });
}

void flux_term_slopes(const Discretization& space, const SchemeSettings& settings,
                      const FacePoints& point, Pack* slopes) {
  const auto& terms = space.problem.flux_terms;
  terms.front()->derivatives(settings, point, slopes);
  for (const auto& term : std::span(terms).subspan(1)) {
    AlignedVector<Pack> more(static_cast<std::size_t>(2 * space.components + 1) * space.components);
    term->derivatives(settings, point, more.data());
    for (int i = 0; i < (2 * space.components + 1) * space.components; ++i) slopes[i] += more[i];
  }
}

}  // namespace rankine
