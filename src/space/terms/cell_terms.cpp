#include "space/terms/cell_terms.hpp"

#include <algorithm>

namespace rankine {
namespace {

/// Along each axis of a finite volume: exact to degree five.
constexpr int gauss_points = 3;

/// Sums of these are exact, and so the same in any order. x must be at most 1 in size.
RANKINE_INLINE Pack on_grid(const Pack& x) { return (x + 6.0) - 6.0; }

/// The mean of a component over the points. As weighted_mean() does, it gives mirrored cells
/// mirrored means.
Pack mean_of(std::span<const PackComponents> values, int v,
             std::span<const std::array<Pack, 4>> places) {
  Pack low = values[0][v], high = low;
  for (const PackComponents& value : values) {
    low = min(value[v], low);
    high = max(value[v], high);
  }
  Pack middle = 0.5 * (low + high), range = high - low, sum(0.0), total(0.0);
  Pack per_range = select(range > 1e-280, 1.0 / range, Pack(0.0));
  for (std::size_t q = 0; q < values.size(); ++q) {
    sum += on_grid(places[q][3] * ((values[q][v] - middle) * per_range));
    total += on_grid(places[q][3]);
  }
  return middle + range * (sum / total);
}

std::array<Pack, 4> place_of(const VolumePoint* points, const std::array<int, lanes>& numbers) {
  static_assert(sizeof(VolumePoint) == 4 * sizeof(double));
  return gather<4>(points->position.data(), numbers.data());
}

}  // namespace

CellTerms::CellTerms(const Problem& problem, const Mesh& mesh)
    : terms_(problem.cell_terms), physics_(problem.physics()), cells_(mesh.owned) {
  for (const auto& term : terms_) {
    read_state_ = read_state_ || term->reads_state;
    std::ranges::copy_if(term->matrix, std::back_inserter(matrix_),
                         [](const CellTerm::Entry& entry) { return entry.factor != 0; });
    if (!term->matrix.empty()) continue;
    if (!term->reacting.empty()) stiff_.push_back(term.get());
    for (const int v : term->reacting)
      if (std::ranges::count(reacting_, v) == 0) reacting_.push_back(v);
    averaged_.push_back(term.get());
    read_time_ = read_time_ || term->varies_in_time();
    read_interior_ = read_interior_ || term->reads_state;
  }
  double squares = 0;
  for (const CellTerm::Entry& a : matrix_)
    for (const CellTerm::Entry& b : matrix_)
      if (a.row == b.column && a.column == b.row) squares += abs(a.factor * b.factor);
  fixed_stiffness_ = std::sqrt(squares);
  if (averaged_.empty()) return;
  std::size_t most = 2 * reacting_.size() + 1;
  const int count = problem.scheme.method == Method::finite_difference ? 1 : gauss_points;
  for (int cell = 0; cell < mesh.owned; ++cell) {
    const auto points = mesh.quadrature(cell, count);
    points_.insert(points_.end(), points.begin(), points.end());
    starts_.push_back(points_.size());
    most = std::max(most, points.size());
    if (!stiff_.empty()) centres_.push_back(mesh.quadrature(cell, 1)[0]);
  }
  places_.reserve(most);
  states_.resize(most);
  rates_.resize(most);
  slopes_.resize(square(reacting_.size()));
}

double CellTerms::bytes_per_cell(const Problem& problem, const MeshOptions& mesh) {
  double bytes = 0;
  for (const auto& term : problem.cell_terms)
    if (term->matrix.empty())
      bytes = max(bytes, term->reads_state && !mesh.evenly_spaced() ? 250 : 50);
  return integer_power(gauss_points, mesh.dimension) * bytes;
}

Components CellTerms::at(const Point& x, double t, const Components& state) const {
  Components sum;
  for (const auto& term : terms_) {
    const Components value = term->at(x, t, state);
    for (int v = 0; v < physics_.layout.size; ++v) sum[v] += value[v];
  }
  return sum;
}

void CellTerms::add(double t, const double* state, const InteriorStates& interior, double* rate) {
  if (!averaged_.empty()) add_averages(t, state, interior, rate);
  if (matrix_.empty()) return;
  const std::ptrdiff_t size = physics_.layout.size, block = 256 * size, end = cells_ * size;
  for (std::ptrdiff_t first = 0; first < end; first += block)  // which stays in the cache
    for (const auto [row, column, factor] : matrix_)
      for (std::ptrdiff_t i = first; i < std::min(first + block, end); i += size)
        rate[i + row] += factor * state[i + column];
}

CellTerms::Cells CellTerms::cells_of(int pack) const {
  Cells cells;
  for (int lane = 0; lane < lanes; ++lane) cells[lane] = std::min(pack * lanes + lane, cells_ - 1);
  return cells;
}

/// A cell's weights sum to 1 or less, and those of its spare points are zero.
void CellTerms::place_points(const Cells& cells) {
  Pack counts, heaviest(0.0);
  for (int lane = 0; lane < lanes; ++lane)
    lane_of(counts, lane) = static_cast<double>(points(cells[lane]).size());
  places_.resize(static_cast<std::size_t>(lane_max(counts)));
  for (std::size_t q = 0; q < places_.size(); ++q) {
    std::array<int, lanes> numbers;
    for (int lane = 0; lane < lanes; ++lane)
      numbers[lane] = static_cast<int>(
          std::min(starts_[cells[lane]] + q, starts_[cells[lane] + 1] - 1) - starts_[cells[0]]);
    places_[q] = place_of(points(cells[0]).data(), numbers);
    places_[q][3] = select(counts > static_cast<double>(q), places_[q][3], Pack(0.0));
    heaviest = max(heaviest, abs(places_[q][3]));
  }
  const Pack scale = 1.0 / (heaviest * counts);
  for (std::array<Pack, 4>& place : places_) place[3] *= scale;
}

/// From places_ and states_ to rates_.
void CellTerms::sum_terms(std::span<const CellTerm* const> terms, double t, bool has_states) {
  const int size = physics_.layout.size;
  for (std::size_t q = 0; q < places_.size(); ++q) std::fill_n(rates_[q].begin(), size, Pack(0.0));
  for (const CellTerm* term : terms)
    term->add_at({t, size, places_, has_states ? states_.data() : nullptr}, rates_.data());
}

void CellTerms::add_averages(double t, const double* state, const InteriorStates& interior,
                             double* rate) {
  const int size = physics_.layout.size;
  const bool are_stale = means_.empty() || read_time_ || read_interior_;
  means_.resize(static_cast<std::size_t>(cells_) * size);
  for (int pack = 0; pack < packs_for(cells_) && are_stale; ++pack) {
    const Cells cells = cells_of(pack);
    place_points(cells);
    const std::span<PackComponents> inside = std::span(states_).first(places_.size());
    PackComponents mean;
    if (read_interior_) {
      interior(cells, inside);
      Mask sound(true);
      for (const PackComponents& u : inside) sound = sound & physics_.survey(u).admissible;
      if (!all(sound)) {
        gather(state, size, cells.data(), mean.data());
        for (PackComponents& u : inside)
          for (int v = 0; v < size; ++v) u[v] = select(sound, u[v], mean[v]);
      }
    }
    sum_terms(averaged_, t, read_interior_);
    for (int v = 0; v < size; ++v)
      mean[v] = mean_of(std::span(rates_).first(places_.size()), v, places_);
    to_rows(doubles(mean.data()), lanes, size, std::min(lanes, cells_ - cells[0]),
            &means_[static_cast<std::size_t>(cells[0]) * size]);
  }
  for (std::size_t i = 0; i < means_.size(); ++i) rate[i] += means_[i];
}

/// The root of the sum of |J_vw J_wv| has no units but time's. It is exact for one reaction, and
/// for two components that drive each other.
Pack CellTerms::stiffness(double t, int pack, const PackComponents& state) {
  if (stiff_.empty()) return Pack(fixed_stiffness_);
  const StateLayout& layout = physics_.layout;
  const std::size_t count = reacting_.size();
  places_.assign(2 * count + 1, place_of(centres_.data(), cells_of(pack)));
  for (std::size_t q = 0; q < places_.size(); ++q)
    std::copy_n(state.begin(), layout.size, states_[q].begin());

  // The steps are far above rounding, and short for an Arrhenius law. Of two in a row the lesser
  // slope counts, so that a formula's jump is not taken for stiffness.
  constexpr double of_own = 1e-3, of_usual = 1e-5;
  PackComponents steps;
  for (std::size_t j = 0; j < count; ++j) {
    const int w = reacting_[j];
    const Pack usual = !layout.has_density() ? Pack(1.0)
                       : layout.in_vector(w) && layout.energy
                           ? sqrt(state[0] * state[*layout.energy])
                       : layout.positive[w] ? state[w]
                                            : state[0];
    steps[j] = of_own * abs(state[w]) + of_usual * usual;
    states_[2 * j + 1][w] += steps[j];
    states_[2 * j + 2][w] += 2.0 * steps[j];
  }
  sum_terms(stiff_, t, true);
  for (std::size_t j = 0; j < count; ++j)
    for (std::size_t i = 0; i < count; ++i) {
      const auto rate = [&](std::size_t q) { return rates_[q][reacting_[i]]; };
      slopes_[i * count + j] =
          min(abs(rate(2 * j + 1) - rate(0)), abs(rate(2 * j + 2) - rate(2 * j + 1))) / steps[j];
    }
  Pack squares(0.0);
  for (std::size_t i = 0; i < count; ++i)
    for (std::size_t j = 0; j < count; ++j)
      squares = madd(slopes_[i * count + j], slopes_[j * count + i], squares);
  return fixed_stiffness_ + select(squares < HUGE_VAL, sqrt(squares), Pack(0.0));
}

}  // namespace rankine
