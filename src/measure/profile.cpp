#include "measure/profile.hpp"

#include <fmt/format.h>

#include "measure/wall_units.hpp"
#include "mesh/box/box_geometry.hpp"
#include "parallel/collective.hpp"

namespace rankine {

Profile::Profile(const Discretization& space, const std::array<bool, 3>& averaged) : space_(space) {
  const Mesh& mesh = space.mesh;
  const IndexBox whole{{}, mesh.box_cells.value()};
  IndexBox left = whole;
  for (int k = 0; k < mesh.dimension; ++k)
    if (averaged[k])
      left = left.flattened(k);
    else
      axes_.push_back(k);
  row_count_ = left.count();

  std::vector<Point> centres;
  for (int cell = 0; cell < mesh.owned; ++cell) {
    Index3 index = whole.at(mesh.key(cell));
    for (int k = 0; k < 3; ++k) index[k] = averaged[k] ? 0 : index[k];
    rows_.push_back(left.position(index));
    volumes_.push_back(mesh.volume(cell));
    centres.push_back(mesh.quadrature(cell, 1)[0].position);
  }
  const std::vector<double> volumes = integrals([](int /*cell*/) { return 1.0; });
  for (const int k : axes_) {
    std::vector<double> middles = integrals([&](int cell) { return centres[cell][k]; });
    std::ranges::transform(middles, volumes, middles.begin(), std::divides());
    coordinates_.emplace_back(std::string{"xyz"[k]}, std::move(middles));
  }
}

/// A term is cut into parts that are multiples of fixed powers of two. Their sums are then exact,
/// in any order (Demmel and Nguyen 2013). An ExactSum for each row would be 30 times the size.
std::vector<double> Profile::integrals(const OfCell& value) const {
  constexpr int parts = 3;
  std::vector<double> terms(rows_.size()), sums(parts * row_count_);
  double largest = std::numeric_limits<double>::min();
  for (std::size_t cell = 0; cell < terms.size(); ++cell) {
    terms[cell] = volumes_[cell] * value(static_cast<int>(cell));
    largest = max(abs(terms[cell]), largest);
  }
  const std::int64_t per_row = space_.mesh.cell_count / row_count_;
  const int bits = 51 - std::ilogb(static_cast<double>(per_row));
  const int exponent = std::ilogb(reduce(largest, MPI_MAX)) + 1;
  for (std::size_t cell = 0; cell < terms.size(); ++cell) {
    double rest = std::ldexp(terms[cell], -exponent);
    for (int part = 0; part < parts; ++part) {
      rest = std::ldexp(rest, bits);
      sums[parts * rows_[cell] + part] += std::round(rest);
      rest -= std::round(rest);
    }
  }
  reduce(sums, MPI_SUM);
  std::vector<double> totals(row_count_);
  for (std::int64_t row = 0; row < row_count_; ++row)
    for (int part = parts - 1; part >= 0; --part)
      totals[row] += std::ldexp(sums[parts * row + part], exponent - (part + 1) * bits);
  return totals;
}

/// A row's covariance is the mean of its cells', plus the covariance of their means.
void Profile::add_moments(const Statistics& statistics, Statistics::Average average,
                          NamedColumns& columns) const {
  const bool is_favre = average == Statistics::favre;
  const std::vector<double> weights =
      integrals([&](int cell) { return statistics.weight(average, cell); });
  const auto add = [&](const std::string& name, const OfCell& value) {
    std::vector<double> means =
        integrals([&](int cell) { return statistics.weight(average, cell) * value(cell); });
    std::ranges::transform(means, weights, means.begin(), std::divides());
    columns.emplace_back(name, std::move(means));
  };
  const std::vector<std::string>& names = statistics.names;
  const std::size_t first = columns.size();
  for (int v = 0; v < std::ssize(names); ++v)
    add((is_favre ? "favre_" : "mean_") + names[v],
        [&](int cell) { return statistics.mean(average, cell, v); });
  const auto offset = [&](int cell, int v) {
    return statistics.mean(average, cell, v) - columns[first + v].second[rows_[cell]];
  };
  for (int pair = 0; pair < std::ssize(statistics.pairs); ++pair) {
    const int v = statistics.pairs[pair][0], w = statistics.pairs[pair][1];
    add((is_favre ? "favre_covariance_" : "covariance_") + names[v] + '_' + names[w],
        [&](int cell) {
          return statistics.covariance(average, cell, pair) + offset(cell, v) * offset(cell, w);
        });
  }
}

std::string Profile::table(const Statistics& statistics, const std::array<double, 2>& times) const {
  NamedColumns columns = coordinates_;
  for (const Statistics::Average average : statistics.averages)
    add_moments(statistics, average, columns);
  if (axes_.size() == 1) add_wall_units(space_, axes_[0], times, columns);

  std::string text;
  for (std::int64_t row = -1; row < row_count_ && this_rank() == 0; ++row)
    for (const auto& [name, values] : columns) {
      text += row < 0 ? name : fmt::format("{}", values[row] + 0.0);
      text += &name == &columns.back().first ? '\n' : ',';
    }
  return text;
}

}  // namespace rankine
