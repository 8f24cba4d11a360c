#include "space/jacobian.hpp"

#include <algorithm>

#include "math/transpose.hpp"
#include "parallel/exchange.hpp"

namespace rankine {
namespace {

class FirstOrderJacobian final : public Jacobian {
 public:
  explicit FirstOrderJacobian(Discretization& space) : space_(space) {
    const Mesh& mesh = space.mesh;
    std::vector<std::vector<PetscInt>> columns(mesh.owned);
    std::vector<PetscInt> across;
    for (int cell = 0; cell < mesh.owned; ++cell) {
      const auto row = static_cast<PetscInt>(mesh.first_row + cell);
      columns[cell] = {row};
      for (const MeshFace& face : mesh.faces(cell)) {
        Side side{cell, face, {}};
        if (face.neighbour < 0)
          side.rule = space.boundaries.rule(*space.boundaries.find(face.side, face.centre),
                                            face.area / norm(face.area), {{face.centre, 1}});
        sides_.push_back(side);
        across.push_back(face.neighbour < 0 ? row : face.neighbour);
        columns[cell].push_back(across.back());
      }
      columns[cell] = sorted_set(columns[cell]);
    }
    exchange_.emplace(mesh.owned, across);
    allocate(mesh, space.law.size, columns);
  }

  void assemble(double t, const double* state, double shift) override {
    const Law& law = space_.law;
    const std::size_t n = law.size;
    space_.boundaries.update(t);
    const std::vector<double> across = exchange_->fetch({state, space_.mesh.owned * n}, law.size);
    check(MatZeroEntries(matrix));
    AlignedVector<Pack> slopes((2 * n + 1) * n);
    for (std::size_t first = 0; first < sides_.size(); first += lanes) {
      std::array<Components, lanes> inner{};
      PackComponents left, right;
      Pack drift(0.0);
      std::array<Pack, 3> normals;
      const FacePoints points{1,
                              by_component(left.data(), 1),
                              by_component(right.data(), 1),
                              -1,
                              {doubles(&normals[0]), doubles(&normals[1]), doubles(&normals[2])},
                              doubles(&drift),
                              nullptr};
      for (int lane = 0; lane < lanes; ++lane) {
        const std::size_t i = std::min(first + lane, sides_.size() - 1);
        const Side& side = sides_[i];
        Components outer{};
        std::copy_n(state + side.cell * n, n, inner[lane].begin());
        std::copy_n(&across[i * n], n, outer.begin());
        if (side.face.neighbour < 0) outer = space_.boundaries.outer(side.rule, outer, outer);
        for (std::size_t v = 0; v < n; ++v) {
          lane_of(left[v], lane) = inner[lane][v];
          lane_of(right[v], lane) = outer[v];
        }
        const Point normal = side.face.area / norm(side.face.area);
        for (int k = 0; k < 3; ++k) lane_of(normals[k], lane) = normal[k];
        if (const Formula& velocity = space_.problem.velocity)
          lane_of(drift, lane) = dot(velocity.vector(side.face.centre, t), normal);
      }
      law.flux_derivatives(
          law.settings.flux == FluxKind::hllc_hll ? FluxKind::hllc : law.settings.flux, points,
          slopes.data());
      for (std::size_t lane = 0; lane < lanes && first + lane < sides_.size(); ++lane)
        add_side(sides_[first + lane], doubles(slopes.data()) + lane, inner[lane]);
    }
    if (space_.problem.source.uses_fields) add_sources(t, state);
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    check(MatShift(matrix, shift));
  }

 private:
  struct Side {
    int cell;
    MeshFace face;
    Boundaries::Rule rule;
  };

  /// entry(v, w) is the slope of component v by component w.
  template <class Entry>
  void add_block(int cell, PetscInt column, const Entry& entry) {
    const int n = space_.law.size;
    std::array<double, std::size_t{max_components} * max_components> block;
    for (int i = 0; i < n * n; ++i) block[i] = entry(i / n, i % n);
    const auto row = static_cast<PetscInt>(space_.mesh.first_row + cell);
    check(MatSetValuesBlocked(matrix, 1, &row, 1, column < 0 ? &row : &column, block.data(),
                              ADD_VALUES));
  }

  void add_side(const Side& side, const double* slopes, const Components& inner) {
    const int n = space_.law.size;
    const double scale = norm(side.face.area) / space_.mesh.volume(side.cell);
    const auto by_inner = [&](int v, int w) {
      return scale * slopes[static_cast<std::ptrdiff_t>(w * n + v) * lanes];
    };
    const auto by_outer = [&](int v, int w) { return by_inner(v, n + w); };
    add_block(side.cell, -1, by_inner);
    if (side.face.neighbour >= 0) return add_block(side.cell, side.face.neighbour, by_outer);
    const auto outer = outer_slopes(space_, side.rule, inner);
    add_block(side.cell, -1, [&](int v, int w) {
      double sum = 0;
      for (int k = 0; k < n; ++k) sum += by_outer(v, k) * outer[w][k];
      return sum;
    });
  }

  void add_sources(double t, const double* state) {
    if (!source_) source_.emplace(space_.problem, space_.mesh, 1);
    for (int cell = 0; cell < space_.mesh.owned; ++cell) {
      const Components u = cell_state(state, space_.law.size, cell);
      const auto slopes = source_->slopes(source_->points(cell)[0].position, t, u);
      add_block(cell, -1, [&](int v, int w) { return -slopes[w][v]; });
    }
  }

  Discretization& space_;
  std::vector<Side> sides_;
  std::optional<Exchange> exchange_;
  std::optional<Source> source_;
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

std::unique_ptr<Jacobian> first_order_jacobian(Discretization& space) {
  return std::make_unique<FirstOrderJacobian>(space);
}

std::vector<PetscInt> sorted_set(std::vector<PetscInt> numbers) {
  std::ranges::sort(numbers);
  return {numbers.begin(), std::unique(numbers.begin(), numbers.end())};
}

std::array<Components, max_components> outer_slopes(const Discretization& space,
                                                    const Boundaries::Rule& rule,
                                                    const Components& inner) {
  return central_differences(
      space.law, inner, [&](const Components& u) { return space.boundaries.outer(rule, u, u); });
}

}  // namespace rankine
