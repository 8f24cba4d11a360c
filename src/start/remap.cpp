#include "start/remap.hpp"

#include <fmt/format.h>

#include "parallel/mail.hpp"
#include "parallel/messages.hpp"
#include "start/donors.hpp"
#include "start/overlay.hpp"

namespace rankine {
namespace {

constexpr int regions_per_rank = 32;

/// No shift, then those by the periods of a generated mesh, whose cells may overhang its box.
std::vector<Point> periodic_shifts(const MeshOptions& options) {
  const auto image = [&](const Point& x) { return options.map ? options.map.vector(x) : x; };
  std::vector<Point> shifts{{}};
  for (int k = 0; k < options.dimension; ++k) {
    if (!options.periodic[k]) continue;
    Point end = options.lower;
    end[k] = options.upper[k];
    for (const Point& shift : std::vector(shifts))
      for (const double sign : {-1, 1})
        shifts.push_back(shift + sign * (image(end) - image(options.lower)));
  }
  return shifts;
}

/// Whether the old cells' middle is the new ones', to a cell's size. If not, a periodic image would
/// stand in for a flow that is missing.
bool is_same_place(const StoredFlow& flow, const Mesh& mesh) {
  std::array<Bounds, 2> boxes;
  double size = 0;
  const auto add = [&](Bounds& box, const Shape& shape) {
    box.add(Bounds::of(shape));
    size = max(size, shape.diameter());
  };
  for (const OldCell& cell : flow.cells) add(boxes[0], cell.shape);
  for (int cell = 0; cell < mesh.owned; ++cell) add(boxes[1], mesh.shape(cell));
  for (Bounds& box : boxes) {
    reduce(box.lower, MPI_MIN);
    reduce(box.upper, MPI_MAX);
  }
  return norm(boxes[0].centre() - boxes[1].centre()) < reduce(size, MPI_MAX);
}

/// A few boxes that hold this rank's cells, which are numbered for locality.
std::vector<Bounds> regions_of(const Mesh& mesh, const std::vector<Point>& shifts) {
  std::vector<Bounds> own(std::min(mesh.owned, regions_per_rank)), regions;
  for (int cell = 0; cell < mesh.owned; ++cell)
    own[cell * own.size() / mesh.owned].add(Bounds::of(mesh.shape(cell)));
  for (const Point& shift : shifts)
    for (const Bounds& box : own) regions.push_back(box.moved(shift));
  return regions;
}

/// The largest of each primitive field. A gas at rest takes its velocity's size from its energy.
Components field_sizes(const StoredFlow& flow, const Physics& physics) {
  const StateLayout& layout = physics.layout;
  Components sizes{};
  for (const OldCell& cell : flow.cells) {
    const Components fields = physics.primitive(cell.state());
    double speed = layout.energy ? std::sqrt(cell.state()[*layout.energy] / cell.state()[0]) : 0;
    for (int k = 1; k <= layout.vector_size; ++k) speed = max(speed, abs(fields[k]));
    for (int v = 0; v < layout.size; ++v)
      sizes[v] = max(sizes[v], layout.in_vector(v) ? speed : abs(fields[v]));
  }
  reduce(sizes, MPI_MAX);
  return sizes;
}

/// Exact for equal states.
template <class StateOf>
Components mean_over(const std::vector<Piece>& pieces, const StateOf& state_of) {
  double total = 0;
  for (const Piece& piece : pieces) total += piece.weight;
  const Components first = state_of(pieces[0]);
  Components mean = first;
  for (const Piece& piece : std::span(pieces).subspan(1)) {
    const Components state = state_of(piece);
    for (int v = 0; v < state.reached(); ++v)
      mean[v] += piece.weight / total * (state[v] - first[v]);
  }
  return mean;
}

/// The volume, then the integral of each component, then that of its size.
using Integrals = std::array<double, 1 + 2 * max_components>;

void add_cell(Integrals& sums, double volume, const Components& state) {
  sums[0] += volume;
  for (int v = 0; v < state.reached(); ++v) {
    sums[1 + v] += volume * state[v];
    sums[1 + max_components + v] += volume * abs(state[v]);
  }
}

/// Samples miss what is smaller than their spacing. Other domains have other totals by right.
void warn_of_changed_totals(Integrals before, Integrals after, const Case& setup) {
  reduce(before, MPI_SUM);
  reduce(after, MPI_SUM);
  if (this_rank() != 0 || abs(after[0] / before[0] - 1) > 1e-3) return;
  const StateLayout& layout = setup.problem.physics().layout;
  const auto names = component_names(layout.conserved_fields, layout.vector_size);
  for (int v = 0; v < layout.size; ++v)
    if (!layout.in_vector(v) && !(layout.is_composition(v) && v < layout.mass(1)) &&
        abs(after[1 + v] - before[1 + v]) > 5e-3 * before[1 + max_components + v])
      warn(fmt::format(
          "the total {} is {:.6g} in {}, but {:.6g} on this mesh, which does not resolve that flow",
          names[v], before[1 + v], setup.initial.file.string(), after[1 + v]));
}

}  // namespace

std::vector<double> remap(StoredFlow flow, const Case& setup, const Mesh& mesh) {
  const Physics& physics = setup.problem.physics();
  const int degree = std::clamp(setup.problem.scheme.order - 1, 4, 6);
  const bool pointwise = setup.mesh.pointwise;
  // A snapshot of a mesh file has lost its curves, and must then be met by straight cells.
  const auto is_curved = [](const OldCell& cell) { return !cell.shape.curves.empty(); };
  const bool curved =
      reduce(std::int64_t{std::ranges::any_of(flow.cells, is_curved)}, MPI_MAX) == 1;
  const Components sizes = field_sizes(flow, physics);
  Integrals before{}, after{};
  for (const OldCell& cell : flow.cells) add_cell(before, abs(cell.shape.volume()), cell.state());
  std::vector<Point> shifts = periodic_shifts(setup.mesh);
  if (shifts.size() > 1 && !is_same_place(flow, mesh)) shifts = {Point{}};
  flow.cells = fetch_donors(std::move(flow.cells), regions_of(mesh, shifts), degree);
  Profiles profiles(flow, physics, mesh.dimension, degree, sizes);
  Overlay overlay(flow, profiles, shifts);

  std::vector<double> result;
  std::int64_t outside = INT64_MAX;
  std::string fault;
  for (int cell = 0; cell < mesh.owned; ++cell) {
    const Shape shape = curved ? mesh.shape(cell) : mesh.shape(cell).straightened();
    const std::vector<Piece> pieces =
        pointwise ? overlay.cut(shape, mesh.quadrature(cell, 1)[0]) : overlay.cut(shape);
    if (pieces.empty()) {
      if (mesh.key(cell) < outside)
        fault = fmt::format("the cell at {} lies outside the mesh of {}",
                            to_text(shape.centroid(), mesh.dimension), setup.initial.file.string());
      outside = std::min(outside, mesh.key(cell));
      continue;
    }
    const auto stored = [&](const Piece& piece) { return flow.cells[piece.donor].state(); };
    Components mean = mean_over(pieces, [&](const Piece& piece) {
      return piece.points.empty() ? stored(piece) : profiles.mean(piece.donor, piece.points);
    });
    if (!physics.admissible(mean)) mean = mean_over(pieces, stored);
    add_cell(after, abs(shape.volume()), mean);
    std::ranges::copy(mean.first(physics.layout.size), std::back_inserter(result));
  }
  refuse_first(outside, fault);
  warn_of_changed_totals(before, after, setup);
  return result;
}

}  // namespace rankine
