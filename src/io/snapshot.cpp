#include "io/snapshot.hpp"

#include <fmt/format.h>

#include <numeric>

#include "io/files.hpp"
#include "parallel/directory.hpp"
#include "space/averages.hpp"

namespace rankine {
namespace {

using Integers = std::vector<std::int64_t>;

/// VTK 9.1 and 9.7 wind a prism in opposite ways, but agree on a hexahedron with a collapsed face.
template <class T>
std::vector<T> as_stored(CellType type, const std::vector<T>& c) {
  return type == CellType::prism ? std::vector{c[0], c[2], c[1], c[1], c[3], c[5], c[4], c[4]} : c;
}

/// In some units a field is too large or too small for it, and a positive one must stay so.
/// Collective.
bool fits_single_precision(const std::vector<double>& values) {
  double largest = 0, least = HUGE_VAL;
  for (const double value : values) {
    largest = std::max(largest, std::abs(value));
    least = std::min(least, value);
  }
  largest = reduce(largest, MPI_MAX);
  least = reduce(least, MPI_MIN);
  return largest == 0 || ((least > 0 ? least : largest) > 1e-30 && largest < 1e38);
}

}  // namespace

void begin_grid(Hdf5File& file) {
  for (const char* group : {"/VTKHDF", "/VTKHDF/CellData"}) file.add_group(group);
  file.set_attribute("/VTKHDF", "Version", Integers{1, 0});
  file.set_attribute("/VTKHDF", "Type", "UnstructuredGrid");
}

void write_counts(Hdf5File& file, std::int64_t points, std::int64_t cells, std::int64_t corners) {
  const std::size_t rows = this_rank() == 0 ? 1 : 0;
  file.write("/VTKHDF/NumberOfPoints", Integers(rows, points));
  file.write("/VTKHDF/NumberOfCells", Integers(rows, cells));
  file.write("/VTKHDF/NumberOfConnectivityIds", Integers(rows, corners));
}

std::vector<CellField> primitive_fields(const Physics& physics, std::span<const double> states) {
  const StateLayout& layout = physics.layout;
  const std::ptrdiff_t count = std::ssize(states) / layout.size;
  std::vector<CellField> result;
  for (const Field& field : layout.shown(layout.primitive_fields)) {
    const int width = field.is_vector ? 3 : 1;
    result.push_back({field.name, width, std::vector<double>(count * width)});
  }
  for (std::ptrdiff_t cell = 0; cell < count; ++cell) {
    Components u = physics.primitive(cell_state(states.data(), layout.size, cell));
    layout.complete(u);
    const double* value = u.first(layout.shown_size()).data();
    for (CellField& field : result)
      for (int k = 0; k < (field.width == 3 ? layout.vector_size : 1); ++k)
        field.values[cell * field.width + k] = *value++;
  }
  return result;
}

SnapshotWriter::SnapshotWriter(const Mesh& mesh, const Mesh::Measures& measures, FileOrder& order)
    : mesh_(mesh), measures_(measures), order_(order) {
  if (!is_lattice()) order_grid();
}

void SnapshotWriter::order_grid() {
  Integers keys;
  std::int64_t most = 0;
  for (int cell = 0; cell < mesh_.owned; ++cell) {
    const Integers corners = as_stored(mesh_.shape(cell).type, mesh_.corner_keys(cell));
    keys.insert(keys.end(), corners.begin(), corners.end());
    most = std::max(most, std::ssize(corners));
  }
  keys = distinct(std::move(keys));
  FileOrder vertices(keys);

  // Each cell's vertices, padded with -1, travel a column at a time.
  const auto width = static_cast<int>(reduce(most, MPI_MAX));
  std::vector<std::vector<PetscInt>> columns(width, std::vector<PetscInt>(mesh_.owned, -1));
  std::vector<double> types(mesh_.owned), positions(3 * keys.size());
  for (int cell = 0; cell < mesh_.owned; ++cell) {
    const Shape shape = mesh_.shape(cell);
    const Integers corners = as_stored(shape.type, mesh_.corner_keys(cell));
    const std::vector<Point> points = as_stored(shape.type, shape.corners);
    types[cell] =
        static_cast<int>(shape.type == CellType::prism ? CellType::hexahedron : shape.type);
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const auto vertex = std::ranges::lower_bound(keys, corners[i]) - keys.begin();
      std::ranges::copy(points[i], &positions[3 * vertex]);
      columns[i][cell] = vertices.places[vertex];
    }
  }
  points_ = vertices.to_file(std::exchange(positions, {}), 3);
  types = order_.to_file(types, 1);
  types_.assign(types.begin(), types.end());
  connectivity_.resize(order_.count * width);
  offsets_.reserve(order_.count + 1);
  offsets_.resize(order_.count);
  for (int i = 0; i < width; ++i) {
    const std::vector<PetscInt> mine = std::move(columns[i]);
    const auto column = order_.to_file(std::vector<double>(mine.begin(), mine.end()), 1);
    for (std::int64_t cell = 0; cell < order_.count; ++cell) {
      connectivity_[cell * width + i] = static_cast<std::int64_t>(column[cell]);
      offsets_[cell] += column[cell] < 0 ? 0 : 1;
    }
  }
  std::erase(connectivity_, -1);
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
  const std::int64_t before = sum_below(std::ssize(connectivity_));
  for (std::int64_t& offset : offsets_) offset += before;
  if (this_rank() == 0) offsets_.insert(offsets_.begin(), 0);
}

/// A uniform box's grid follows from its counts, so it is made one array at a time and not kept.
void SnapshotWriter::write_lattice(Hdf5File& file) const {
  const int dimension = mesh_.dimension;
  const std::array<int, 3>& cells = *mesh_.box_cells;
  const Point size = measures_.upper - measures_.lower;
  std::vector<double> spacing(3, 1);
  for (int k = 0; k < dimension; ++k) spacing[k] = size[k] / cells[k];
  file.set_attribute("/Rankine", "spacing", spacing);
  file.set_attribute("/Rankine", "origin",
                     std::vector<double>(measures_.lower.begin(), measures_.lower.end()));
  const std::int64_t point_count = lattice_points(), corners = 1 << dimension;
  const std::int64_t end = order_.first + order_.count;
  write_counts(file, point_count, order_.total, corners * order_.total);
  {
    const std::int64_t first = point_count * this_rank() / rank_count();
    std::vector<double> points(3 * (point_count * (this_rank() + 1) / rank_count() - first));
    for (std::int64_t i = 0; 3 * i < std::ssize(points); ++i)
      for (std::int64_t k = 0, rest = first + i; k < dimension; rest /= cells[k++] + 1)
        points[3 * i + k] = std::lerp(measures_.lower[k], measures_.upper[k],
                                      static_cast<double>(rest % (cells[k] + 1)) / cells[k]);
    file.write("/VTKHDF/Points", points, 3);
  }
  const std::int64_t row = cells[0] + 1, layer = row * (cells[1] + 1);
  const Integers steps{0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row};
  Integers numbers;
  numbers.reserve(corners * order_.count + 1);
  for (std::int64_t cell = order_.first; cell < end; ++cell) {
    const std::int64_t line = cell / cells[0];
    const std::int64_t lowest = cell % cells[0] + line % cells[1] * row + line / cells[1] * layer;
    for (int i = 0; i < corners; ++i) numbers.push_back(lowest + steps[i]);
  }
  file.write("/VTKHDF/Connectivity", numbers);
  numbers.assign(this_rank() == 0 ? 1 : 0, 0);
  for (std::int64_t cell = order_.first; cell < end; ++cell)
    numbers.push_back(corners * (cell + 1));
  file.write("/VTKHDF/Offsets", numbers);
  constexpr std::array types{CellType::segment, CellType::quadrilateral, CellType::hexahedron};
  file.write("/VTKHDF/Types",
             std::vector(order_.count, static_cast<std::uint8_t>(types[dimension - 1])));
}

std::int64_t SnapshotWriter::lattice_points() const {
  std::int64_t count = 1;
  for (int k = 0; k < mesh_.dimension; ++k) count *= (*mesh_.box_cells)[k] + 1;
  return count;
}

void SnapshotWriter::write_grid(Hdf5File& file) const {
  write_counts(file, reduce(std::ssize(points_) / 3, MPI_SUM), order_.total,
               reduce(std::ssize(connectivity_), MPI_SUM));
  file.write("/VTKHDF/Points", points_, 3);
  file.write("/VTKHDF/Connectivity", connectivity_);
  file.write("/VTKHDF/Offsets", offsets_);
  file.write("/VTKHDF/Types", types_);
}

void SnapshotWriter::write(const std::filesystem::path& path, const Snapshot& snapshot) {
  std::size_t numbers = points_.size() + connectivity_.size() + 2 * offsets_.size();
  if (is_lattice() && this_rank() == 0)
    numbers += 3 * lattice_points() + ((1 << mesh_.dimension) + 2) * order_.total;
  for (const auto* fields : {&snapshot.fields, &snapshot.exact})
    for (const CellField& field : *fields) numbers += field.values.size();

  write_together(path, [&](const std::filesystem::path& temporary) {
    Hdf5File file =
        Hdf5File::create(temporary, reduce(static_cast<std::int64_t>(8 * numbers), MPI_SUM));
    if (snapshot.compact) file.compress();
    begin_grid(file);
    file.add_group("/Rankine");
    if (const auto& cells = mesh_.box_cells)
      file.set_attribute("/Rankine", "cells", Integers(cells->begin(), cells->end()));
    if (is_lattice())
      write_lattice(file);
    else
      write_grid(file);
    file.set_attribute("/Rankine", "format", Integers{format}, true);
    file.set_attribute("/Rankine", "dimension", Integers{mesh_.dimension}, true);
    file.set_attribute("/Rankine", "step", Integers{snapshot.step}, true);
    file.set_attribute("/Rankine", "time", std::vector{snapshot.time}, true);
    if (snapshot.steady) file.set_attribute("/Rankine", "steady", Integers{1}, true);
    if (snapshot.pointwise) file.set_attribute("/Rankine", "pointwise", Integers{1}, true);
    if (!snapshot.mapped_mesh.empty())
      file.set_attribute("/Rankine", "mapped_mesh", snapshot.mapped_mesh);
    file.set_attribute("/Rankine", "title", snapshot.title);

    const auto write_fields = [&](const std::string& group, const std::vector<CellField>& fields) {
      for (const CellField& field : fields) {
        const std::vector<double> rows = order_.to_file(field.values, field.width);
        if (snapshot.compact && fits_single_precision(rows))
          file.write(group + field.name, std::vector<float>(rows.begin(), rows.end()), field.width);
        else
          file.write(group + field.name, rows, field.width);
      }
    };
    write_fields("/VTKHDF/CellData/", snapshot.fields);
    if (!snapshot.exact.empty()) file.add_group("/Rankine/exact");
    write_fields("/Rankine/exact/", snapshot.exact);
    file.close();
  });
}

void SnapshotWriter::write_csv(const std::filesystem::path& path, const Snapshot& snapshot) {
  std::string text = "x";
  for (const CellField& field : snapshot.fields) text += "," + field.name;
  for (const CellField& field : snapshot.exact) text += ",exact_" + field.name;
  const std::size_t width = 1 + snapshot.fields.size() + snapshot.exact.size();
  std::vector<double> rows;
  for (int cell = 0; cell < mesh_.owned; ++cell) {
    rows.push_back(mesh_.quadrature(cell, 1)[0].position[0]);
    for (const auto* fields : {&snapshot.fields, &snapshot.exact})
      for (const CellField& field : *fields)
        rows.push_back(field.values[static_cast<std::size_t>(cell) * field.width]);
  }
  std::vector<double> all(this_rank() == 0 ? order_.total * width : 0);
  Exchange(static_cast<int>(all.size() / width), order_.places)
      .send(rows.data(), static_cast<int>(width), all.data());
  on_root([&] {
    for (std::size_t i = 0; i < all.size(); ++i)
      text += fmt::format("{}{}", i % width == 0 ? '\n' : ',', all[i] + 0.0);
    write_text(path, text + '\n');
  });
}

}  // namespace rankine
