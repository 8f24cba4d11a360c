#include "space/box/box_scheme.hpp"

#include "math/transpose.hpp"
#include "rankine/weno/tensor.hpp"
#include "space/moments.hpp"

namespace rankine {
namespace {

/// Sources read two ghosts whatever the stencil.
int ghost_depth(int radius) { return std::max(radius, 2); }

}  // namespace

/// A face needs the stencils of both its cells. A solid's ghost may mirror a cell on its far side.
int BoxScheme::halo(const MeshOptions& mesh, int radius) {
  return ghost_depth(radius) * (mesh.solid ? 3 : 1) + 1;
}

BoxScheme::BoxScheme(const Problem& the_problem, const BoxMesh& box, int radius)
    : Discretization(the_problem, box),
      box_(box),
      field_(box, law, boundaries, ghost_depth(radius),
             problem.scheme.method == Method::finite_difference),
      layout_(field_.layout),
      fluid_(layout_.size),
      fluxes_(std::size_t{3} * law.size * row_pitch) {
  cut_tiles();
  if (!box.uniform) inverse_volumes_.resize(layout_.size);
  for (int cell = 0; !box.uniform && cell < box.owned; ++cell)
    inverse_volumes_[layout_.slot(box.index(cell))] = 1 / box.volume(cell);
  box.known.for_each(
      [&](const Index3& index) { fluid_[layout_.slot(index)] = box.row(index) < 0 ? 0 : 1; });
  if (problem.source.uses_fields && !box.uniform) fit_interiors();
}

void BoxScheme::cut_tiles() {
  // Finite volumes reconstruct a layer about each tile twice, so in 3D theirs are larger.
  const bool volumes = problem.scheme.method == Method::finite_volume;
  const Index3 largest = box_.dimension < 3 ? Index3{tile_width, 128, 1}
                         : volumes          ? Index3{128, 32, 64}
                                            : Index3{128, 8, 16};
  std::size_t most_rows = 0;
  const auto cut = [&](const IndexBox& block, std::vector<IndexBox>& tiles) {
    if (block.count() == 0) return;
    Index3 counts{}, step{};
    for (int k = 0; k < 3; ++k) {
      counts[k] = (block.size(k) + largest[k] - 1) / largest[k];
      step[k] = (block.size(k) + counts[k] - 1) / counts[k];
    }
    step[0] = packs_for(step[0]) * lanes;
    IndexBox{{}, counts}.for_each([&](const Index3& number) {
      IndexBox tile{};
      for (int k = 0; k < 3; ++k) {
        tile.lower[k] = std::min(block.lower[k] + number[k] * step[k], block.upper[k]);
        tile.upper[k] = std::min(tile.lower[k] + step[k], block.upper[k]);
      }
      if (tile.count() == 0) return;
      tiles.push_back(tile);
      most_rows = std::max<std::size_t>(most_rows, tile.count() / tile.size(0));
      tile_pitch_ = std::max<std::ptrdiff_t>(tile_pitch_, step[0]);
    });
  };

  // Peel a shell off each side that faces another rank. Tiles start at whole packs along x.
  IndexBox inner = box_.mine;
  for (int k = box_.dimension - 1; k >= 0; --k) {
    if (box_.ranks[k] == 1) continue;
    const bool periodic = box_.geometry.options.periodic[k];
    const int grain = k == 0 ? lanes : 1, start = inner.lower[k], end = inner.upper[k];
    const int halo = start - box_.known.lower[k];
    int from = start, to = end;
    if (periodic || start > 0) from = std::min(end, start + (halo + grain - 1) / grain * grain);
    if (periodic || end < box_.geometry.whole.size(k))
      to = std::max(from, start + (end - halo - start) / grain * grain);
    cut({inner.lower, shifted(inner.upper, k, from - end)}, outer_tiles_);
    cut({shifted(inner.lower, k, to - start), inner.upper}, outer_tiles_);
    inner.lower[k] = from;
    inner.upper[k] = to;
  }
  cut(inner, inner_tiles_);
  rates_.resize((box_.dimension < 3 ? 1 : most_rows) * law.size * tile_pitch_);
}

void BoxScheme::flux_balance(double t, const double* state, double* rate) {
  field_.begin_update(state);
  prepare(t);
  for (const IndexBox& tile : inner_tiles_) balance_tile(tile, rate);
  field_.end_update(state);
  for (const IndexBox& tile : outer_tiles_) balance_tile(tile, rate);
}

/// A row's rates wait here for the sweep along z. With no such sweep, all rows share one place.
double* BoxScheme::tile_row(const Index3& index) {
  const std::ptrdiff_t row =
      (index[2] - tile_.lower[2]) * tile_.size(1) + index[1] - tile_.lower[1];
  return &rates_[box_.dimension < 3 ? 0 : row * law.size * tile_pitch_];
}

void BoxScheme::balance_tile(const IndexBox& tile, double* rate) {
  tile_ = tile;
  begin_tile();
  PackTarget below{fluxes_.data(), row_pitch}, above{below.at(law.size), row_pitch};
  const PackTarget along_x{above.at(law.size), row_pitch};
  const auto balance_x = [&](const Index3& row) {
    face_row(0, row, along_x);
    add_balance(0, row, along_x.data, along_x.data + 1, rate);
  };
  if (box_.dimension == 1) balance_x(tile.lower);
  for (int axis = 1; axis < box_.dimension; ++axis)
    tile.flattened(0).flattened(axis).for_each([&](Index3 row) {
      face_row(axis, row, below);
      for (; row[axis] < tile.upper[axis]; ++row[axis]) {
        if (axis == 1) balance_x(row);
        face_row(axis, shifted(row, axis, 1), above);
        add_balance(axis, row, below.data, above.data, rate);
        std::swap(below, above);
      }
    });
}

void BoxScheme::write_row(const Index3& row, double* rate) {
  for (const BoxField::Run& run : field_.runs(row)) {
    const int from = std::max(run.index[0], tile_.lower[0]);
    const int to = std::min(run.index[0] + run.count, tile_.upper[0]);
    if (from < to)
      to_rows(tile_row(row) + from - tile_.lower[0], tile_pitch_, law.size, to - from,
              rate + std::ptrdiff_t{run.cell + from - run.index[0]} * law.size);
  }
}

/// Uniform boxes give fluxes per area, the others whole fluxes.
void BoxScheme::add_balance(int axis, const Index3& row, const double* lower, const double* upper,
                            double* rate) {
  Pack inverse_spacing(1 / box_.geometry.spacing[axis]);
  const double* inverse = box_.uniform ? nullptr : &inverse_volumes_[layout_.slot(row)];
  const int width = tile_.size(0);
  double* rates = tile_row(row);
  for (int v = 0; v < law.size; ++v, rates += tile_pitch_, lower += row_pitch, upper += row_pitch)
    for (int i = 0; i < width; i += lanes) {
      Pack change = (load(lower + i) - load(upper + i)) *
                    (inverse != nullptr ? load(inverse + i) : inverse_spacing);
      store(rates + i, axis == 0 ? change : load(rates + i) + change);
    }
  if (axis == box_.dimension - 1) write_row(row, rate);
}

Mask BoxScheme::is_constant(std::ptrdiff_t slot, std::span<const std::ptrdiff_t> offsets) const {
  Mask constant(true);
  for (int v = 0; v < law.size; ++v) {
    const double* centre = field_.at(slot).at(v);
    Pack mean = load(centre), limit(tolerance_[v]);
    if (!any(constant & (abs(load(centre + offsets[0]) - mean) <= limit))) return Mask(false);
    Pack least = mean, greatest = mean;
    for (const std::ptrdiff_t offset : offsets) {
      least = min(least, load(centre + offset));
      greatest = max(greatest, load(centre + offset));
    }
    constant = constant & (max(greatest - mean, mean - least) <= limit);
  }
  return constant;
}

Pack BoxScheme::live(const Index3& first) const {
  if (!tile_.contains({tile_.lower[0], first[1], first[2]})) return Pack(0.0);
  Pack x = lane_numbers() + static_cast<double>(first[0]);
  return select((x >= 1.0 * tile_.lower[0]) & (x < 1.0 * tile_.upper[0]),
                load(&fluid_[layout_.slot(first)]), Pack(0.0));
}

void BoxScheme::fit_interiors() {
  const Monomials basis(box_.dimension, 4);
  for (int cell = 0; source_ && cell < box_.owned; ++cell) {
    const Shape shape = box_.shape(cell);
    const LocalFrame frame = cell_frame(shape.corners, shape.centroid(), box_.dimension);
    auto own = monomial_means(basis, frame, shape.quadrature(3));
    Matrix means(0, basis.size());
    IndexBox::of(box_.index(cell)).grown(box_.dimension, 2, 2).for_each([&](const Index3& member) {
      auto row = monomial_means(basis, frame, box_.geometry.quadrature(member, 3));
      for (int a = 0; a < basis.size(); ++a) means.entries.push_back(row[a] - own[a]);
      ++means.rows;
    });
    interior_weights_.push_back(point_weights(fit_polynomial(means, box_.dimension, basis.degree),
                                              basis, frame, own, source_->points(cell)));
  }
}

/// From the large stencil's polynomial alone: a source takes no derivative, so needs no weights.
void BoxScheme::interior_states(int cell, Components* states) const {
  const Index3 index = box_.index(cell);
  const Components mean = field_.state(layout_.slot(index));
  const bool pointwise = problem.scheme.method == Method::finite_difference;
  const int count = pointwise ? 1 : integer_power(3, box_.dimension);
  std::fill_n(states, count, mean);
  if (pointwise || problem.scheme.reconstruction == Reconstruction::constant) return;
  for (int v = 0; v < law.size; ++v) {
    std::array<double, 125> changes;
    int j = 0;
    IndexBox::of(index).grown(box_.dimension, 2, 2).for_each([&](const Index3& member) {
      changes[j++] = *field_.at(layout_.slot(member)).at(v) - mean[v];
    });
    const auto add = [&](const auto& values) {
      for (int q = 0; q < count; ++q) states[q][v] += values[q];
    };
    if (!box_.uniform) {
      const Matrix& weights = interior_weights_[cell];
      for (int q = 0; q < count; ++q)
        for (j = 0; j < weights.columns; ++j) states[q][v] += weights(q, j) * changes[j];
    } else if (box_.dimension == 1) {
      add(interior_values<1>(changes.data()));
    } else if (box_.dimension == 2) {
      add(interior_values<2>(changes.data()));
    } else {
      add(interior_values<3>(changes.data()));
    }
  }
}

}  // namespace rankine
