#include "start/initial_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>

#include "io/npz.hpp"
#include "io/snapshot_reader.hpp"
#include "parallel/exact_sum.hpp"
#include "parallel/mail.hpp"
#include "parallel/messages.hpp"
#include "rankine/error.hpp"
#include "space/turbulence/eddy_viscosity.hpp"
#include "start/named_fields.hpp"
#include "start/remap.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

std::string shape_text(const NpzFile::Shape& shape) {
  return fmt::format("({}{})", fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
}

/// Says which of the file's fluids the case lacks, and gives the tracers that the file lacks their
/// formulas.
std::vector<double> completed(std::vector<double> state, const std::vector<std::string>& names,
                              const Case& setup, const Mesh& mesh) {
  const Physics& physics = setup.problem.physics();
  const StateLayout& layout = physics.layout;
  const std::string file = setup.initial.file.string();
  for (const std::string& name : names)
    if (name.starts_with("fraction_") && setup.problem.gas &&
        std::ranges::count(layout.shown(layout.primitive_fields), name, &Field::name) == 0)
      warn(fmt::format("{} has {}, but this case has no such fluid", file, name));

  std::vector<int> lacking;
  for (int k = 0; const Field& tracer : layout.tracers()) {
    if (std::ranges::count(names, tracer.name) == 0) {
      lacking.push_back(k);
      note(fmt::format("{} has no field {}, so that tracer starts from initial.{}, by default {}",
                       file, tracer.name, lower_case(tracer.name),
                       setup.problem.turbulence && tracer.name == setup.problem.turbulence->variable
                           ? "that of the far field"
                           : "0"));
    }
    ++k;
  }
  StateAverager average(physics, mesh.dimension);
  collectively([&] {
    for (std::ptrdiff_t cell = 0; cell < mesh.owned && !lacking.empty(); ++cell) {
      const auto points = mesh.quadrature(static_cast<int>(cell), setup.mesh.pointwise ? 1 : 3);
      const Components amounts = average.values(setup.initial.tracers, points, 0);
      for (const int k : lacking) {
        if (!std::isfinite(amounts[k]))
          throw InputError(setup.initial.tracers.origins[k] + " has no value near " +
                           to_text(points[0].position, mesh.dimension) +
                           setup.initial.tracers.lack_at(points[0].position, 0));
        state[cell * layout.size + layout.flow_size + k] = state[cell * layout.size] * amounts[k];
      }
      // With none, the model would keep a laminar flow laminar.
      if (double& eddies = state[(cell + 1) * layout.size - 1];
          setup.problem.turbulence && lacking.back() == layout.size - layout.flow_size - 1 &&
          eddies == 0) {
        const Components own = cell_state(state.data(), layout.size, cell);
        eddies = own[0] * far_eddy_variable(setup.problem, own);
      }
    }
  });
  return state;
}

/// NumPy's arrays have the mesh's own cells, in the order of its snapshots.
std::vector<double> read_arrays(const Case& setup, const Mesh& mesh) {
  const std::filesystem::path& path = setup.initial.file;
  NpzFile::Shape scalar{mesh.cell_count};
  if (const auto& cells = mesh.box_cells)
    scalar.assign(cells->rend() - mesh.dimension, cells->rend());
  FileOrder order = file_order(mesh);
  std::optional<NpzFile> file;
  collectively([&] { file.emplace(path); });

  const auto read = [&](const Field& field) {
    CellField result{field.name, 1, {}};
    collectively([&] {
      const NpzFile::Shape shape = file->shape(field.name);
      NpzFile::Shape wanted = scalar;
      if (field.is_vector && (mesh.dimension > 1 || shape != scalar)) {
        result.width =
            !shape.empty() && shape.back() == mesh.dimension && shape.size() > scalar.size()
                ? mesh.dimension
                : 3;
        wanted.push_back(result.width);
      }
      if (shape != wanted)
        throw InputError(fmt::format(
            "the array {} of {} has the shape {}, but this mesh needs {}{}. For another mesh, give "
            "a snapshot",
            field.name, path.string(), shape_text(shape), shape_text(wanted),
            scalar.size() > 1 ? ", with x last" : ""));
      result.values =
          file->read(field.name, order.first * result.width, order.count * result.width);
    });
    return result;
  };
  const auto name_cell = [&](std::int64_t cell) {
    NpzFile::Shape index(scalar.size());
    std::int64_t rest = order.first + cell;
    for (std::size_t k = index.size(); k-- > 0; rest /= scalar[k]) index[k] = rest % scalar[k];
    return fmt::format("index [{}]", fmt::join(index, ", "));
  };
  const NamedFields fields{path, file->names(), read, order.count, name_cell};
  const std::vector<double> rows = conserved_states(fields, setup.problem);
  check_gas_law(fields, setup.problem, rows);
  return completed(order.from_file(rows, setup.problem.physics().layout.size), fields.names, setup,
                   mesh);
}

std::vector<double> read_by_kind(Case& setup, const Mesh& mesh) {
  const std::string path = setup.initial.file = snapshot_in(setup.initial.file);
  std::string start(4, 0);
  on_root([&] { std::ifstream(path, std::ios::binary).read(start.data(), 4); });
  broadcast(start);
  if (start.starts_with("PK")) return read_arrays(setup, mesh);
  if (start != "\x89HDF")
    throw InputError(path +
                     " is neither a snapshot, a checkpoint nor a .npz of numpy.savez, with an "
                     "array for each field");
  StoredFlow flow = read_stored_flow(path, setup.problem, mesh);
  const std::vector<std::string> names = flow.field_names;
  return completed(remap(std::move(flow), setup, mesh), names, setup, mesh);
}

}  // namespace

std::vector<double> read_initial_file(Case& setup, const Mesh& mesh) {
  const std::string place =
      setup.initial.origin +
      (setup.initial.origin.ends_with("initial.file") ? ": " : ": initial.file: ");
  try {
    return read_by_kind(setup, mesh);
  } catch (const InputError& error) {
    throw InputError(place + error.what());
  } catch (const RunError& error) {
    throw InputError(place + error.what());
  }
}

Components mean_fields(const Physics& physics, const Mesh& mesh, const double* state) {
  const int size = physics.layout.size;
  AlignedVector<ExactSum> sums(size + 1);
  for (int cell = 0; cell < mesh.owned; ++cell) {
    const double volume = mesh.volume(cell);
    for (int v = 0; v < size; ++v) sums[v].add(volume * *state++);
    sums[size].add(volume);
  }
  const std::vector<double> totals = ExactSum::totals(sums);
  Components mean{};
  for (int v = 0; v < size; ++v) mean[v] = totals[v] / totals[size];
  return physics.primitive(mean);
}

}  // namespace rankine
