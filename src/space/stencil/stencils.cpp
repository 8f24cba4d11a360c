#include "space/stencil/stencils.hpp"

#include <algorithm>

#include "mesh/geometry/moments.hpp"

namespace rankine {
namespace {

/// Layers of 1, -1, 1 ... give a face 8/15 on a uniform mesh, and upwinding damps them only while
/// that is positive. A quartic falls short of this value once cells grow by more than 1.22, and
/// sooner at a wall.
constexpr double least_odd_even = 0.3;
/// Under this growth from cell to cell, the value need not be found.
constexpr double harmless_growth = 1.1;

/// In 3D, twice the coefficients of a quadratic. About a hexahedron it is a whole shell of cells.
constexpr int patch_size = 18;

Point mean_of(std::span<const Point> points) {
  Point sum{};
  for (const Point& x : points) sum += x - points[0];
  return points[0] + sum / static_cast<double>(points.size());
}

/// The largest sum of a row's absolute values.
double magnification(const Matrix& weights) {
  double largest = 0;
  for (int q = 0; q < weights.rows; ++q) {
    double sum = 0;
    for (int j = 0; j < weights.columns; ++j) sum += std::abs(weights(q, j));
    largest = std::max(largest, sum);
  }
  return largest;
}

/// What a fit with these weights makes of layers with these signs, at a face.
double odd_even_value(const Matrix& weights, int face, const std::vector<int>& signs) {
  double value = 1;
  for (int j = 0; j < weights.columns; ++j) value += weights(face, j) * (signs[j + 1] - 1);
  return value;
}

}  // namespace

void Images::fill(const StateLayout& layout, double* state) const {
  const std::ptrdiff_t size = layout.size;
  double* row = state + first * size;
  for (const auto& [cell, isometry] : all) {
    std::copy_n(state + cell * size, size, row);
    isometry.apply(row + 1, layout.vector_size);
    row += size;
  }
}

StencilBuilder::StencilBuilder(std::span<const MeshCell> mesh_cells, const Monomials& basis,
                               MirrorOf mirror_of, const Rotation& rotation)
    : images{static_cast<int>(mesh_cells.size()), {}},
      cells_(mesh_cells),
      basis_(basis),
      near_(mesh_cells, rotation, std::move(mirror_of)),
      in_seen_(mesh_cells.size()) {}

void StencilBuilder::suit(const SchemeOptions& scheme) {
  takes_small_stencils_ = scheme.weights == Weights::nonlinear;
  takes_every_ring_ = !scheme.local_scales();
}

int StencilBuilder::number_of(const Member& member) {
  if (member.turn == 0) return member.cell;
  const auto [entry, is_new] =
      image_numbers_.try_emplace({member.cell, member.turn}, images.first + std::ssize(images.all));
  if (is_new) images.all.push_back({member.cell, near_.isometry(member)});
  return entry->second;
}

/// The first member, and the `count` others nearest to a point, with any that are as near.
Members StencilBuilder::nearest(const Members& set, const CellStencils& target, const Point& to,
                                std::size_t count) const {
  if (set.size() <= count + 1) return set;
  const Point there = target.frame(to);
  const auto squared_distance = [&](const Member& member) {
    const Point gap = target.frame(target.layers ? mean_of(target.layers->corners(member))
                                                 : cells_[member.cell].centroid + member.shift) -
                      there;
    return dot(gap, gap);
  };
  std::vector<double> squares(set.size() - 1);
  std::transform(set.begin() + 1, set.end(), squares.begin(), squared_distance);
  std::vector<double> sorted = squares;
  std::ranges::nth_element(sorted, sorted.begin() + static_cast<std::ptrdiff_t>(count) - 1);
  Members kept;
  kept.reserve(count + 1);
  for (std::size_t j = 0; j < set.size(); ++j)
    if (j == 0 || squares[j - 1] <= sorted[count - 1] * square(1 + 1e-6)) kept.push_back(set[j]);
  return kept;
}

void StencilBuilder::means_over(const Member& member, const CellStencils& target, double* means) {
  const Shape& shape = cells_[member.cell].shape;
  auto& [owner, points] = quadratures_[member.cell % quadratures_.size()];
  // A simplex has rules of its own, which lose no degree to the Jacobian.
  const int count = shape.type == CellType::tetrahedron && shape.curves.empty()
                        ? std::min(basis_.degree, 3)
                        : (basis_.degree + basis_.dimension + (shape.revolved ? 2 : 1)) / 2;
  if (std::exchange(owner, member.cell) != member.cell || points.empty())
    points = shape.quadrature(count);
  LocalFrame frame = target.frame;
  if (target.layers)
    return monomial_means(basis_, frame, target.layers->quadrature(member, points, count), means);
  // The frame goes to the cell, which is less work than the other way.
  frame.origin = frame.origin - member.shift;
  if (member.turn != 0) {
    const Point& centroid = cells_[member.cell].centroid;
    frame.origin = centroid + near_.isometry(member).undone(frame.origin - centroid);
    for (Point& axis : frame.axes) axis = near_.isometry(member).undone(axis);
  }
  monomial_means(basis_, frame, points, means);
}

/// A member's means of the basis, until the next call. Empty for the cell itself.
std::span<const double> StencilBuilder::seen_means(const Member& member,
                                                   const CellStencils& target) {
  const std::size_t size = basis_.size(), place = near_.add(seen_, in_seen_, member);
  if (place == 0) return {};
  if (place * size > seen_means_.size()) {
    seen_means_.resize(place * size);
    double* means = &seen_means_[(place - 1) * size];
    means_over(member, target, means);
    for (std::size_t a = 0; a < size; ++a) means[a] -= target.means[a];
  }
  return std::span(seen_means_).subspan((place - 1) * size, size);
}

Stencil StencilBuilder::fit(const Members& set, int degree, const CellStencils& target) {
  const bool is_large = degree == basis_.degree,
             weighted = favours_near_cells && is_at_boundary_ && is_large;
  Stencil stencil;
  Matrix means(0, monomial_count(basis_.dimension, degree));
  Matrix& low = stencil.low_means = Matrix(0, is_large ? low_rows(basis_.dimension, degree) : 0);
  stencil.members.reserve(set.size());
  for (Matrix* matrix : {&means, &low}) matrix->entries.reserve(set.size() * matrix->columns);
  std::vector<double> weights_of_rows;
  for (const Member& member : set) {
    const std::span<const double> row = seen_means(member, target);
    if (row.empty()) continue;
    stencil.members.push_back(number_of(member));
    means.add_row(row);
    low.add_row(row);
    if (!weighted) continue;
    double squared_distance = 0;
    for (int k = 0; k < basis_.dimension; ++k) squared_distance += square(row[k]);
    const double weight =
        weights_of_rows.emplace_back(std::pow(max(squared_distance, 0.01), -0.75));
    for (int a = 0; a < means.columns; ++a) means(means.rows - 1, a) *= weight;
  }
  const auto fit_of = [&](int most) {
    Fit found = fit_polynomial(means, basis_.dimension, most);
    for (int a = 0; weighted && a < found.coefficients.rows; ++a)
      for (int j = 0; j < means.rows; ++j) found.coefficients(a, j) *= weights_of_rows[j];
    return found;
  };
  const auto at_faces = [&](const Fit& found) {
    return point_weights(found, basis_, target.frame, target.means, face_centres_);
  };
  // A fit can be well conditioned and still magnify its data at the cell's faces, as one-sided ones
  // do. The scheme is then unstable.
  const double most = basis_.dimension == 3 && degree < basis_.degree ? 8 : 4;
  for (stencil.fit = fit_of(degree); stencil.fit.degree > 0;
       stencil.fit = fit_of(stencil.fit.degree - 1)) {
    const Matrix weights = at_faces(stencil.fit);
    if (!(magnification(weights) <= most)) continue;
    if (!is_large) break;
    bool grows = false;
    for (int face = 0; stencil.fit.degree == 4 && face < weights.rows; ++face)
      grows = grows || grows_across(set[0].cell, face);
    if (grows) {
      const Fit cubic = fit_of(3);
      const double share = stable_share(set, weights, at_faces(cubic));
      std::vector<double>& entries = stencil.fit.coefficients.entries;
      for (double& entry : entries) entry *= share;
      for (std::size_t i = 0; i < cubic.coefficients.entries.size(); ++i)
        entries[i] += (1 - share) * cubic.coefficients.entries[i];
    }
    if (damps_layers(set, grows ? at_faces(stencil.fit) : weights)) break;
  }
  return stencil;
}

/// Where cells grow faster than a quartic can follow, lower degrees fail too if most of their
/// members are small cells, as before a far boundary.
bool StencilBuilder::damps_layers(const Members& set, const Matrix& weights) {
  for (int face = 0; face < weights.rows; ++face)
    if (face_growths_[face] > most_growth &&
        odd_even_value(weights, face, near_.layer_signs(set, face)) < 0)
      return false;
  return true;
}

/// Whether the cells grow steadily from a face to the opposite one.
bool StencilBuilder::grows_across(int cell, int face) {
  const std::optional<int> opposite = cells_[cell].shape.opposite(face);
  if (!opposite) return false;
  const auto before = near_.across(cell, face), after = near_.across(cell, *opposite);
  return after && cells_[after->cell].volume >
                      harmless_growth * (before ? harmless_growth * cells_[before->cell].volume
                                                : cells_[cell].volume);
}

/// The greatest share of the quartic, beside the cubic, with which layers of 1, -1, 1 ... are still
/// damped. Those two come as their weights at the faces.
double StencilBuilder::stable_share(const Members& set, const Matrix& high, const Matrix& low) {
  const int cell = set[0].cell;
  double share = 1;
  for (int face = 0; face < high.rows; ++face) {
    if (!grows_across(cell, face)) continue;
    const std::vector<int> signs = near_.layer_signs(set, face);
    for (const int end : {face, cells_[cell].shape.opposite(face).value_or(face)}) {
      if (!near_.across(cell, end)) continue;
      const double quartic = odd_even_value(high, end, signs);
      const double cubic = odd_even_value(low, end, signs);
      if (quartic < least_odd_even && cubic > quartic)
        share = std::clamp((cubic - least_odd_even) / (cubic - quartic), 0.0, share);
    }
  }
  return share;
}

/// Ring 1.5. In 3D that is far more than a fit needs, so its nearest cells. Where it is too few, as
/// at a boundary, it grows by half a ring or a whole one before the degree has to fall.
Stencil StencilBuilder::large_stencil(int cell, const CellStencils& target) {
  const int degree = basis_.degree;
  const std::size_t least = basis_.size() * (basis_.dimension == 3 ? 6 : 5) / 4;
  const auto trimmed = [&](const Members& set, std::size_t count) {
    return nearest(set, target, target.frame.origin, count);
  };
  const Members first =
      degree > 2 ? near_.with_face_neighbours(near_.ring(cell)) : near_.ring(cell);
  const std::size_t most =
      basis_.dimension == 3 ? std::max(2 * basis_.size(), patch_size) : first.size();
  Stencil best = fit(trimmed(first, most), degree, target);
  if (basis_.dimension == 1 || (best.fit.degree == degree && best.members.size() >= least))
    return best;

  const Members wide =
      near_.with_face_neighbours(degree > 2 ? near_.with_rings(near_.ring(cell)) : first);
  for (const int halves : {3, 4, 6}) {
    Stencil grown = fit(trimmed(wide, basis_.size() * halves / 2), degree, target);
    if (grown.fit.degree > best.fit.degree ||
        (grown.fit.degree == best.fit.degree && best.members.size() < least))
      best = std::move(grown);
    if (best.fit.degree == degree) break;
  }
  return best;
}

std::vector<Members> StencilBuilder::small_stencils(int cell, const CellStencils& target) {
  const MeshCell& own = cells_[cell];
  std::vector<Members> sets;
  sets.reserve(own.vertices.size() + 1);
  if (small_degree(basis_.degree) == 1) {
    for (int corner = 0; corner < std::ssize(own.vertices); ++corner)
      sets.push_back(near_.star(cell, corner));
    return sets;
  }
  const Point& middle = target.frame.origin;
  const std::vector<Point> corners =
      target.layers ? target.layers->corners({cell}) : own.shape.corners;
  if (basis_.dimension == 3) {
    // A tetrahedron lies in 70 rings. Take one patch about the cell, and one off each corner.
    const bool simplex = own.shape.type == CellType::tetrahedron;
    const Members pool =
        simplex ? near_.with_face_neighbours(near_.ring(cell)) : near_.with_rings(near_.ring(cell));
    sets.push_back(nearest(pool, target, middle, patch_size));
    for (const Point& corner : corners)
      sets.push_back(
          nearest(pool, target, middle + (simplex ? 1 : 2) * (corner - middle), patch_size));
    return sets;
  }
  // The papers take every ring that holds the cell. A triangle lies in 13, and those beyond its
  // corners reach farthest to each side, unless a boundary cuts them off.
  const Members& ring = near_.ring(cell);
  Members centres{ring[0]};
  if (takes_every_ring_ || is_at_boundary_ || own.shape.type != CellType::triangle)
    centres = ring;
  else
    for (const Point& corner : corners)
      for (const Member& centre : nearest(ring, target, middle + 2 * (corner - middle), 1))
        if (near_.find(centres, centre) == centres.size()) centres.push_back(centre);
  for (const Member& centre : centres) {
    sets.push_back(near_.ring(centre.cell));
    for (Member& member : sets.back()) member = near_.about(member, centre);
  }
  return sets;
}

/// Whether two of the cells seen so far touch, and have boundary faces that meet in a convex kink.
bool StencilBuilder::meets_sharp_edge() {
  std::vector<std::pair<Member, FacePoint>> faces;
  for (const Member& member : seen_)
    for (int face = 0; face < std::ssize(cells_[member.cell].across); ++face)
      if (near_.ends_at(member.cell, face)) {
        const auto [x, area] = cells_[member.cell].shape.face_quadrature(face, 1)[0];
        faces.push_back(
            {member, {near_.position(member, x), near_.isometry(member)(area) / norm(area)}});
      }
  const auto touch = [&](const Member& one, const Member& other) {
    Members ring = near_.ring(one.cell);
    for (Member& member : ring) member = near_.about(member, one);
    return near_.find(ring, other) < ring.size();
  };
  for (const auto& [one, a] : faces)
    for (const auto& [other, b] : faces)
      if (dot(a.area, b.area) < 0.3 && dot(a.area - b.area, a.position - b.position) <= 0 &&
          touch(one, other))
        return true;
  return false;
}

CellStencils StencilBuilder::build(int cell) {
  near_.centre_on(cell);
  const MeshCell& own = cells_[cell];
  CellStencils result{cell_frame(own.shape.corners, own.centroid, basis_.dimension), {}, {}};
  result.neighbours.reserve(own.across.size());
  for (int face = 0; face < std::ssize(own.across); ++face) {
    const std::optional<Member> other = near_.across(cell, face);
    result.neighbours.push_back(other ? number_of(*other) : -1);
  }
  if (basis_.degree == 0) {
    result.stencils.emplace_back();
    return result;
  }
  if (follows_layers) result.layers = Layers::about(cell, cells_, near_);
  if (result.layers) {
    const std::vector<Point> corners = result.layers->corners({cell});
    // Layers have as many neighbours along them as across, so the frame is quite round.
    result.frame = cell_frame(corners, mean_of(corners), basis_.dimension, 1);
  }
  result.means.resize(basis_.size());
  means_over({cell}, result, result.means.data());
  face_centres_.clear();
  for (int face = 0; face < std::ssize(own.across); ++face)
    face_centres_.push_back({result.placed(own.shape.face_quadrature(face, 1)[0].position), 1});
  face_growths_.clear();
  for (int face = 0; face < std::ssize(own.across); ++face)
    face_growths_.push_back(steady_growth(cell, face, cells_));
  result.growth = std::ranges::max(face_growths_);
  seen_.clear();
  seen_means_.clear();
  near_.add(seen_, in_seen_, {cell});
  is_at_boundary_ = false;
  for (const Member& member : near_.ring(cell))
    for (int face = 0; face < std::ssize(cells_[member.cell].across); ++face)
      is_at_boundary_ = is_at_boundary_ || near_.ends_at(member.cell, face);

  result.stencils.reserve(own.vertices.size() + 2);
  result.stencils.push_back(large_stencil(cell, result));
  result.sharp_edge = finds_sharp_edges && meets_sharp_edge();
  if (basis_.degree == 1 || !takes_small_stencils_) return result;
  // A linear polynomial takes an extremum for the smoothest of data, so only a cell whose large
  // stencil has fallen short keeps small ones that have.
  const int least =
      result.stencils[0].fit.degree == basis_.degree ? small_degree(basis_.degree) : 1;
  for (const Members& set : small_stencils(cell, result))
    if (Stencil small = fit(set, small_degree(basis_.degree), result); small.fit.degree >= least)
      result.stencils.push_back(std::move(small));
  // Longest first, so that the cells of a pack need little padding.
  std::ranges::stable_sort(result.stencils.begin() + 1, result.stencils.end(), std::greater{},
                           [](const Stencil& stencil) { return stencil.members.size(); });
  return result;
}

}  // namespace rankine
