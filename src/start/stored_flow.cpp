#include "start/stored_flow.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include <numeric>

#include "io/checkpoint.hpp"
#include "io/file_order.hpp"
#include "io/snapshot_reader.hpp"
#include "mesh/box/box_geometry.hpp"
#include "mesh/generators/generators.hpp"
#include "mesh/random.hpp"
#include "mesh/topology/topology.hpp"
#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "space/averages.hpp"
#include "start/named_fields.hpp"

namespace rankine {
namespace {

namespace fs = std::filesystem;

std::vector<OldCell> cells_of(const MeshData& mesh) {
  std::vector<OldCell> cells(mesh.cell_count());
  for (int c = 0; c < mesh.cell_count(); ++c) {
    OldCell& cell = cells[c];
    cell.shape = mesh.curved_shape(c);
    cell.vertices.reserve(cell.shape.corners.size());
    for (auto i = mesh.offsets[c]; i < mesh.offsets[c + 1]; ++i) {
      cell.vertices.push_back(mesh.vertex_keys[mesh.corners[i]]);
      cell.point += mesh.vertices[mesh.corners[i]];
    }
    cell.point = cell.point / static_cast<double>(cell.vertices.size());
  }
  return cells;
}

/// The cells of a stored case, with the curves and the points that its map gives them.
StoredFlow rebuild(Case& old) {
  // The stored run has moved its periodic vertices onto exact images, and so must this one.
  if (old.mesh.type == MeshType::file)
    connect(old.file_mesh, old.mesh.periodic_sides, old.mesh.bounding_sides);
  StoredFlow flow{cells_of(old.mesh.type == MeshType::file ? old.file_mesh : generate(old.mesh)),
                  old.mesh.pointwise};
  if (!flow.pointwise) return flow;
  const BoxGeometry box(old.mesh);
  const std::int64_t total = box.whole.count();
  auto cell = flow.cells.begin();
  for (auto place = this_slice().first(total); place < this_slice().end(total); ++place)
    if (const Index3 index = box.whole.at(place); !box.solid(index))
      (cell++)->point = box.quadrature(index, 1)[0].position;
  return flow;
}

void set_states(StoredFlow& flow, std::span<const double> states, int size, bool revolved) {
  for (std::size_t cell = 0; cell < flow.cells.size(); ++cell) {
    const std::span<const double> state = states.subspan(cell * size, size);
    flow.cells[cell].conserved.assign(state.begin(), state.end());
    flow.cells[cell].shape.revolved = revolved;
  }
}

void fill(StoredFlow& flow, const fs::path& path, int dimension, std::vector<std::string> names,
          const std::function<CellField(const Field&)>& read, const Problem& problem,
          const Mesh& new_mesh) {
  if (dimension != new_mesh.dimension)
    throw InputError(fmt::format("{} is in {}D, and this mesh is in {}D", path.string(), dimension,
                                 new_mesh.dimension));
  flow.field_names = names;
  const auto name_cell = [&](std::int64_t cell) {
    return to_text(flow.cells[cell].point, dimension);
  };
  const std::vector<double> states =
      conserved_states({path, std::move(names), read, std::ssize(flow.cells), name_cell}, problem);
  set_states(flow, states, problem.physics().layout.size, new_mesh.revolved);
}

StoredFlow read_snapshot(const fs::path& path, const Problem& problem, const Mesh& new_mesh) {
  const SnapshotReader reader(path);
  const Hdf5File& file = reader.file;
  StoredFlow flow;
  int dimension = 0;
  if (file.has_attribute("/Rankine", "mapped_mesh")) {
    Case old = read_stored_case(file.text("/Rankine", "mapped_mesh"), path, {});
    flow = rebuild(old);
    dimension = old.mesh.dimension;
  } else {
    const MeshData mesh = reader.cells();
    flow = {cells_of(mesh), file.has_attribute("/Rankine", "pointwise")};
    dimension = mesh.dimension;
  }
  const std::int64_t count = std::ssize(flow.cells), first = sum_below(count);
  fill(
      flow, path, dimension, reader.field_names(),
      [&](const Field& field) { return reader.field(field.name, first, count); }, problem,
      new_mesh);
  return flow;
}

/// A checkpoint holds no mesh, but its case, and the sum of its cells' corner_fingerprint().
void check_mesh_file(const StoredFlow& flow, const Case& old, const nlohmann::json& stored) {
  Point sum{};
  double size = 0;
  for (std::int64_t key = sum_below(std::ssize(flow.cells)); const OldCell& cell : flow.cells) {
    sum += corner_fingerprint(key++, cell.shape);
    size = std::max(size, norm(cell.point));
  }
  reduce(sum, MPI_SUM);
  const Point before{stored["geometry"].get<std::array<double, 3>>()};
  const double tolerance = 1e-7 * reduce(size, MPI_MAX) * std::sqrt(old.file_cells);
  if (stored["cells"] != old.file_cells || from_root(norm(sum - before)) > tolerance)
    throw InputError(fmt::format(
        "the checkpoint's mesh, {}, has changed since. Give a snapshot, which holds its mesh",
        old.mesh.file.string()));
}

StoredFlow read_checkpoint(const fs::path& path, const Problem& problem, const Mesh& new_mesh) {
  const nlohmann::json stored = nlohmann::json::parse(Checkpoint::verify(path));
  std::vector<std::string> settled;
  if (const std::string periodic = stored["identity"].value("mesh.periodic", ""); !periodic.empty())
    settled.push_back("mesh.periodic=" + periodic);
  Case old = read_stored_case(stored["case"], path, settled);
  StoredFlow flow = rebuild(old);
  if (old.mesh.type == MeshType::file) check_mesh_file(flow, old, stored);

  const Physics& physics = old.problem.physics();
  const std::int64_t count = std::ssize(flow.cells), size = physics.layout.size;
  const std::vector<CellField> fields = primitive_fields(
      physics, Hdf5File::open(path).read<double>("/state", sum_below(count) * size, count * size));
  std::vector<std::string> names(fields.size());
  std::ranges::transform(fields, names.begin(), &CellField::name);
  fill(
      flow, path, old.mesh.dimension, names,
      [&](const Field& field) { return *std::ranges::find(fields, field.name, &CellField::name); },
      problem, new_mesh);
  return flow;
}

}  // namespace

StoredFlow flow_of(Case& setup, const Mesh& mesh, std::span<const double> state) {
  StoredFlow flow = rebuild(setup);
  std::vector<PetscInt> places(flow.cells.size());
  std::iota(places.begin(), places.end(), static_cast<PetscInt>(sum_below(std::ssize(places))));
  const int size = setup.problem.physics().layout.size;
  FileOrder order = file_order(mesh);
  const std::vector<double> stretch = order.to_file(state, size);
  set_states(flow, Exchange(static_cast<int>(order.count), places).fetch(stretch, size), size,
             mesh.revolved);
  return flow;
}

StoredFlow read_stored_flow(const fs::path& path, const Problem& problem, const Mesh& new_mesh) {
  return (is_snapshot(path) ? read_snapshot : read_checkpoint)(path, problem, new_mesh);
}

}  // namespace rankine
