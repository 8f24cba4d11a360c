#include "space/stencil/table.hpp"

#include <algorithm>

#include <numbers>
#include "math/transpose.hpp"
#include "mesh/geometry/moments.hpp"
#include "space/averages.hpp"

namespace rankine {
namespace {

/// In the order of StencilTable::place(), for a fit that may have fewer rows and members.
void store_fit(const Matrix& fit, int block, int rows, int members, int lane,
               StencilTable::Floats* entries) {
  for (int first = 0; first < fit.rows; first += block) {
    const std::ptrdiff_t height = std::min(block, rows - first);
    for (int a = first; a < std::min(first + block, fit.rows); ++a)
      for (int j = 0; j < fit.columns; ++j)
        entries[j * height + a - first][lane] = static_cast<float>(fit(a, j));
    entries += height * members;
  }
}

/// I - A M, for the fit A as floats and the low columns M of its members' means.
Matrix correction_of(const Stencil& stencil) {
  const Matrix &fit = stencil.fit.coefficients, &means = stencil.low_means;
  Matrix correction(fit.rows, std::min(fit.rows, means.columns));
  with_size<monomial_count(3, 2)>(correction.columns, [&](auto low) {
    for (int a = 0; a < fit.rows; ++a) {
      std::array<double, low> sums{};
      for (int j = 0; j < fit.columns; ++j) {
        const double rounded = static_cast<float>(fit(a, j));
        for (int b = 0; b < low; ++b) sums[b] = std::fma(rounded, means(j, b), sums[b]);
      }
      for (int b = 0; b < low; ++b) correction(a, b) = (a == b ? 1 : 0) - sums[b];
    }
  });
  return correction;
}

void store_triangle(const Matrix& form, int lane, Pack* entries) {
  for (int i = 0; i < form.rows; ++i)
    for (int j = 0; j <= i; ++j) lane_of(*entries++, lane) = (i == j ? 1 : 2) * form(i, j);
}

/// Arbogast et al. (3.5): A' eta A.
Matrix base_form(const Matrix& fit, const Matrix& eta) {
  Matrix form(fit.columns, fit.columns), half(fit.rows, fit.columns);
  for (int a = 0; a < fit.rows; ++a)
    for (int b = 0; b < fit.rows; ++b)
      for (int j = 0; j < fit.columns; ++j) half(a, j) += eta(a, b) * fit(b, j);
  for (int a = 0; a < fit.rows; ++a)
    for (int i = 0; i < fit.columns; ++i)
      for (int j = 0; j <= i; ++j) form(i, j) += fit(a, i) * half(a, j);
  return form;
}

std::size_t triangle(std::size_t size) { return size * (size + 1) / 2; }

}  // namespace

StencilTable::Common::Common(std::span<const MeshCell> the_cells, const Monomials& the_basis,
                             const SchemeOptions& the_scheme, int the_components,
                             EpsilonOf the_epsilon, Arena& the_arena)
    : cells(the_cells),
      basis(the_basis),
      scheme(the_scheme),
      components(the_components),
      epsilon_of(std::move(the_epsilon)),
      arena(the_arena),
      doubled(basis.dimension, std::max(0, 2 * basis.degree - 2)),
      isotropic(arena.take(basis.size(), Pack(0.0))) {
  std::ranges::transform(isotropic_diagonal(basis), isotropic.begin(),
                         [](double entry) { return Pack(entry); });
}

StencilTable::StencilTable(const std::array<int, lanes>& the_cells,
                           const std::array<CellStencils, lanes>& fits,
                           const std::array<std::vector<Point>, lanes>& points,
                           const Common& common)
    : cells(the_cells), block(block_rows(common.components)) {
  const Monomials& basis = common.basis;
  const SchemeOptions& scheme = common.scheme;
  const int dimension = basis.dimension, rows = basis.size();
  const int small_rows = StencilBuilder::small_rows(dimension, basis.degree);
  const int low_rows = StencilBuilder::low_rows(dimension, basis.degree);
  const bool simple = scheme.reconstruction->family != Family::multilevel;
  const bool base = !simple && scheme.indicator == Indicator::sigma_js_base;

  std::size_t faces = 0;
  std::vector<int> counts;
  for (int lane = 0; lane < lanes; ++lane) {
    const std::vector<Stencil>& stencils = fits[lane].stencils;
    counts.resize(std::max(counts.size(), stencils.size()));
    for (std::size_t s = 0; s < stencils.size(); ++s)
      counts[s] = std::max(counts[s], static_cast<int>(stencils[s].members.size()));
    point_count = std::max(point_count, static_cast<int>(points[lane].size()));
    faces = std::max(faces, common.cells[cells[lane]].across.size());
  }
  std::size_t total = 0, base_total = 0;
  for (const int size : counts) {
    total += size;
    base_total += triangle(size);
  }
  const int located = rows == 0 ? 0 : dimension + point_count;  // A constant needs no geometry.
  const bool has_layers =
      std::ranges::any_of(fits, [](const CellStencils& fit) { return fit.layers.has_value(); });
  const auto for_each_array = [&](const auto& visit) {
    const Pack zero(0.0);
    visit(sizes, counts.size(), 0);
    visit(shares, counts.size(), Floats{});
    visit(members, total, cells);
    visit(large, static_cast<std::size_t>(rows) * counts[0], Floats{});
    visit(correction, static_cast<std::size_t>(rows) * low_rows, Floats{});
    visit(orders, counts.size(), Floats{});
    visit(diagonal, scheme.local_scales() ? 0 : rows, zero);
    visit(means, rows, zero);
    visit(geometry, static_cast<std::size_t>(located) * dimension, zero);
    visit(tilts, has_layers ? static_cast<std::size_t>(1 + point_count) * dimension : 0, zero);
    visit(small, small_rows * (total - counts[0]), Floats{});
    visit(indicator, simple || scheme.indicator == Indicator::sigma_p ? 0 : triangle(rows), zero);
    visit(base_forms, base ? base_total : 0, zero);
    visit(neighbours, 1 + faces, cells);
  };
  std::size_t bytes = 64;
  for_each_array([&](auto& /*array*/, std::size_t count, const auto& value) {
    bytes += count * sizeof(value) + 64;
  });
  common.arena.reserve(bytes);
  for_each_array([&](auto& array, std::size_t count, const auto& value) {
    array = common.arena.take(count, value);
  });
  std::ranges::copy(counts, sizes.begin());
  large_size = sizes[0];
  if (scheme.local_scales()) diagonal = common.isotropic;

  for (int lane = 0; lane < lanes; ++lane) {
    const CellStencils& fit = fits[lane];
    const MeshCell& cell = common.cells[cells[lane]];
    lane_of(epsilon, lane) = common.epsilon_of(std::pow(
        cell.shape.revolved ? cell.volume / (2 * std::numbers::pi * cell.centroid[1]) : cell.volume,
        2.0 / dimension));
    lane_of(inverse_radius, lane) = cell.shape.revolved ? 1 / cell.centroid[1] : 0;
    lane_of(sharp_edge, lane) = fit.sharp_edge ? 1 : 0;
    lane_of(most_hll, lane) = std::ssize(cell.across) == dimension + 1 ? tuning::simplex_hll : 1;
    for (std::size_t f = 0; f < cell.across.size(); ++f)
      if (fit.neighbours[f] >= 0) neighbours[1 + f][lane] = fit.neighbours[f];
    for (int a = 0; a < rows; ++a) lane_of(means[a], lane) = fit.means[a];
    for (int i = 0; i < located; ++i) {
      const std::size_t q =
          std::min<std::size_t>(std::max(i - dimension, 0), points[lane].size() - 1);
      const Point x = i < dimension ? fit.frame.axes[i] : fit.frame(fit.placed(points[lane][q]));
      for (int k = 0; k < dimension; ++k) lane_of(geometry[i * dimension + k], lane) = x[k];
    }

    for (int i = 0; fit.layers && i <= std::ssize(points[lane]); ++i) {
      const Point tilt = i == 0 ? fit.layers->normal : (*fit.layers)(points[lane][i - 1]).tilt;
      for (int k = 0; k < dimension; ++k) lane_of(tilts[i * dimension + k], lane) = tilt[k];
    }

    Matrix eta;
    if (!scheme.local_scales() || !indicator.empty())
      eta = indicator_matrix(
          basis, common.doubled,
          monomial_means(common.doubled, fit.frame,
                         fit.placed_all(cell.shape.quadrature(basis.degree + dimension / 3))));
    for (int a = 0; a < rows && !scheme.local_scales(); ++a) lane_of(diagonal[a], lane) = eta(a, a);
    if (!indicator.empty()) store_triangle(eta, lane, indicator.data());
    std::size_t first = 0, first_form = 0;
    for (std::size_t s = 0; s < fit.stencils.size();
         first += sizes[s], first_form += triangle(sizes[s]), ++s) {
      const Stencil& stencil = fit.stencils[s];
      const Matrix& coefficients = stencil.fit.coefficients;
      for (std::size_t j = 0; j < stencil.members.size(); ++j)
        members[first + j][lane] = stencil.members[j];
      orders[s][lane] = static_cast<float>(stencil.fit.degree + 1);
      shares[s][lane] = 1.0F / static_cast<float>(std::max<std::size_t>(1, stencil.members.size()));
      if (s == 0) {
        store_fit(coefficients, block, rows, sizes[s], lane, large.data());
        store_fit(correction_of(stencil), block, rows, low_rows, lane, correction.data());
      } else {
        store_fit(coefficients, block, small_rows, sizes[s], lane,
                  &small[small_rows * (first - sizes[0])]);
      }
      if (base) store_triangle(base_form(coefficients, eta), lane, &base_forms[first_form]);
    }
  }
}

void StencilTable::interior_states(int lane, const Matrix& weights, const double* state, int size,
                                   Components* states) const {
  const Components mean = cell_state(state, size, cells[lane]);
  std::fill_n(states, weights.rows, mean);
  for (int j = 0; j < weights.columns; ++j) {
    const Components member = cell_state(state, size, members[j][lane]);
    for (int q = 0; q < weights.rows; ++q)
      for (int v = 0; v < size; ++v) states[q][v] += weights(q, j) * (member[v] - mean[v]);
  }
}

}  // namespace rankine
