#include "io/snapshot.hpp"

#include <fmt/format.h>

#include "io/files.hpp"
#include "parallel/collective.hpp"

namespace rankine {

using Integers = std::vector<std::int64_t>;

SnapshotWriter::SnapshotWriter(const Mesh& mesh, const Mesh::Measures& measures, FileOrder& order)
    : mesh_(mesh), measures_(measures), order_(order) {
  if (!is_image()) order_grid();
}

void SnapshotWriter::order_grid() {
  Integers keys;
  std::vector<double> positions;
  std::int64_t most = 0;
  for (int cell = 0; cell < mesh_.owned; ++cell) {
    const Integers corners = mesh_.corner_keys(cell);
    keys.insert(keys.end(), corners.begin(), corners.end());
    for (const Point& x : mesh_.shape(cell).corners)
      positions.insert(positions.end(), x.begin(), x.end());
    most = std::max(most, std::ssize(corners));
  }
  FileOrder vertices(keys);
  points_ = vertices.to_file(positions, 3);

  // A cell travels as its type and its vertices, padded with -1.
  const std::size_t width = 1 + reduce(most, MPI_MAX);
  std::vector<double> rows(mesh_.owned * width, -1);
  auto place = vertices.places.begin();
  for (int cell = 0; cell < mesh_.owned; ++cell) {
    const Shape shape = mesh_.shape(cell);
    rows[cell * width] = static_cast<int>(shape.type);
    for (std::size_t i = 1; i <= shape.corners.size(); ++i) rows[cell * width + i] = *place++;
  }
  rows = order_.to_file(rows, static_cast<int>(width));
  for (std::size_t row = 0; row < rows.size(); row += width) {
    types_.push_back(static_cast<std::uint8_t>(rows[row]));
    for (std::size_t i = 1; i < width && rows[row + i] >= 0; ++i)
      connectivity_.push_back(static_cast<std::int64_t>(rows[row + i]));
    offsets_.push_back(std::ssize(connectivity_));
  }
  const std::int64_t before = sum_below(std::ssize(connectivity_));
  for (std::int64_t& offset : offsets_) offset += before;
  if (this_rank() == 0) offsets_.insert(offsets_.begin(), 0);
}

/// Returns the shape of its cell arrays.
std::vector<hsize_t> SnapshotWriter::write_image(Hdf5File& file,
                                                 const std::array<int, 3>& cells) const {
  Integers extent(6);
  std::vector<double> spacing(3, 1);
  std::vector<hsize_t> grid;
  for (int k = 0; k < mesh_.dimension; ++k) {
    extent[2 * k + 1] = cells[k];
    spacing[k] = (measures_.upper[k] - measures_.lower[k]) / cells[k];
    grid.insert(grid.begin(), cells[k]);
  }
  file.set_attribute("/VTKHDF", "Type", "ImageData");
  file.set_attribute("/VTKHDF", "WholeExtent", extent);
  file.set_attribute("/VTKHDF", "Origin",
                     std::vector<double>(measures_.lower.begin(), measures_.lower.end()));
  file.set_attribute("/VTKHDF", "Spacing", spacing);
  file.set_attribute("/VTKHDF", "Direction", std::vector<double>{1, 0, 0, 0, 1, 0, 0, 0, 1});
  return grid;
}

void SnapshotWriter::write_grid(Hdf5File& file) const {
  const auto write_count = [&](const char* name, std::int64_t mine) {
    const std::int64_t total = reduce(mine, MPI_SUM);
    file.write(name, Integers(this_rank() == 0 ? 1 : 0, total));
  };
  file.set_attribute("/VTKHDF", "Type", "UnstructuredGrid");
  write_count("/VTKHDF/NumberOfPoints", std::ssize(points_) / 3);
  write_count("/VTKHDF/NumberOfCells", std::ssize(types_));
  write_count("/VTKHDF/NumberOfConnectivityIds", std::ssize(connectivity_));
  file.write("/VTKHDF/Points", points_, 3);
  file.write("/VTKHDF/Connectivity", connectivity_);
  file.write("/VTKHDF/Offsets", offsets_);
  file.write("/VTKHDF/Types", types_);
}

void SnapshotWriter::write(const std::filesystem::path& path, const Snapshot& snapshot) {
  std::size_t numbers = points_.size() + connectivity_.size() + 2 * offsets_.size();
  for (const auto* fields : {&snapshot.fields, &snapshot.exact})
    for (const CellField& field : *fields) numbers += field.values.size();

  write_together(path, [&](const std::filesystem::path& temporary) {
    Hdf5File file =
        Hdf5File::create(temporary, reduce(static_cast<std::int64_t>(8 * numbers), MPI_SUM));
    for (const char* group : {"/VTKHDF", "/VTKHDF/CellData", "/Rankine"}) file.add_group(group);
    file.set_attribute("/VTKHDF", "Version", Integers{1, 0});
    std::vector<hsize_t> grid;
    if (const auto& cells = mesh_.box_cells) {
      file.set_attribute("/Rankine", "cells", Integers(cells->begin(), cells->end()));
      if (is_image()) grid = write_image(file, *cells);
    }
    if (!is_image()) write_grid(file);
    file.set_attribute("/Rankine", "format", Integers{format}, true);
    file.set_attribute("/Rankine", "dimension", Integers{mesh_.dimension}, true);
    file.set_attribute("/Rankine", "step", Integers{snapshot.step}, true);
    file.set_attribute("/Rankine", "time", std::vector{snapshot.time}, true);
    file.set_attribute("/Rankine", "title", snapshot.title);

    const auto write_fields = [&](const std::string& group, const std::vector<CellField>& fields) {
      for (const CellField& field : fields)
        file.write(group + field.name, order_.to_file(field.values, field.width), field.width,
                   grid);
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
