#include "io/snapshot_reader.hpp"

#include <fmt/format.h>

#include <cstring>
#include <nlohmann/json.hpp>

#include "parallel/directory.hpp"
#include "parallel/messages.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

namespace fs = std::filesystem;

std::int64_t rows_of(const Hdf5File& file, const std::string& name) {
  const std::vector<hsize_t> shape = file.shape(name);
  return shape.empty() ? 0 : static_cast<std::int64_t>(shape[0]);
}

bool has_right_corners(CellType type, std::size_t count) {
  using enum CellType;
  const std::map<CellType, std::size_t> counts{{segment, 2},     {triangle, 3}, {quadrilateral, 4},
                                               {tetrahedron, 4}, {pyramid, 5},  {prism, 6},
                                               {hexahedron, 8}};
  return type == polygon ? count >= 3 : counts.contains(type) && counts.at(type) == count;
}

fs::path last_snapshot(const fs::path& path) {
  std::error_code ignored;
  if (!fs::exists(path, ignored)) throw InputError(path.string() + " does not exist");
  if (!fs::is_directory(path, ignored)) return path;
  fs::path last;
  for (const auto& file : fs::directory_iterator(path, ignored))
    if (file.path().extension() == ".vtkhdf" &&
        !file.path().filename().string().starts_with("surface_") &&
        strverscmp(file.path().c_str(), last.c_str()) > 0)
      last = file;
  if (last.empty()) throw InputError(path.string() + " holds no snapshot");
  return last;
}

/// As after a run that was killed, or had output.snapshots = 0.
bool is_behind(const fs::path& snapshot, const fs::path& checkpoint) {
  try {
    const auto description = Hdf5File::open(checkpoint).read<std::uint8_t>("/description");
    const std::vector<double> step = Hdf5File::open(snapshot).attribute("/Rankine", "step");
    return !step.empty() &&
           nlohmann::json::parse(description).at("progress").at("steps").get<double>() > step[0];
  } catch (const std::exception&) {  // There need be no sound checkpoint.
    return false;
  }
}

/// Whether a folder is that of a run which has not come to any end.
bool is_unfinished(const fs::path& folder) {
  std::error_code ignored;
  return fs::exists(folder / "history.csv", ignored) &&
         !fs::exists(folder / "summary.json", ignored);
}

}  // namespace

fs::path snapshot_in(const fs::path& path) {
  std::string last;
  on_root([&] { last = last_snapshot(path); });
  broadcast(last);
  if (const fs::path checkpoint = path / "checkpoint.h5";
      last != path && is_behind(last, checkpoint))
    warn(fmt::format("the last snapshot, {}, is older than {}, which initial.file may name too",
                     last, checkpoint.string()));
  else if (this_rank() == 0 && last != path && is_unfinished(path))
    warn(fmt::format("the run in {} was killed, or is still going. Its last snapshot is {}{}",
                     path.string(), fs::path(last).filename().string(),
                     last.ends_with("_0000.vtkhdf") ? ", which is only its initial state" : ""));
  return last;
}

bool is_snapshot(const fs::path& path) {
  return std::ranges::count(Hdf5File::open(path).children("/"), "VTKHDF") > 0;
}

SnapshotReader::SnapshotReader(const fs::path& path)
    : file(Hdf5File::open(path)), cell_count(rows_of(file, "/VTKHDF/Types")), path_(path) {
  require(cell_count > 0);
  if (file.attribute("/Rankine", "format") != std::vector<double>{SnapshotWriter::format})
    throw InputError(path.string() +
                     " was written by a later version of Rankine. Use that version");
}

void SnapshotReader::require(bool sound) const {
  if (reduce(std::int64_t{sound}, MPI_MIN) == 0)
    throw RunError("cannot read " + path_.string() + ": it is damaged, or not Rankine's");
}

MeshData SnapshotReader::cells() const {
  const std::int64_t first = this_slice().first(cell_count),
                     count = this_slice().end(cell_count) - first;
  const auto types = file.read<std::uint8_t>("/VTKHDF/Types", first, count);
  const auto offsets = file.read<std::int64_t>("/VTKHDF/Offsets", first, count + 1);
  require(offsets[0] >= 0 && std::ranges::is_sorted(offsets));
  const auto corners =
      file.read<std::int64_t>("/VTKHDF/Connectivity", offsets[0], offsets[count] - offsets[0]);
  const std::vector<double> dimension = file.attribute("/Rankine", "dimension");
  require(dimension.size() == 1);

  MeshData mesh;
  mesh.dimension = static_cast<int>(dimension[0]);
  std::vector<std::int64_t> keys;
  bool sound = true;
  for (std::int64_t cell = 0; cell < count; ++cell) {
    const auto type = static_cast<CellType>(types[cell]);
    const auto own =
        std::span(corners).subspan(offsets[cell] - offsets[0], offsets[cell + 1] - offsets[cell]);
    sound = sound && has_right_corners(type, own.size()) && dimension_of(type) == mesh.dimension;
    if (sound && type == CellType::hexahedron && own[2] == own[3] && own[6] == own[7])
      mesh.add_cell(CellType::prism, std::array{own[0], own[2], own[1], own[4], own[6], own[5]},
                    keys);
    else
      mesh.add_cell(type, own, keys);
  }

  using Points = Directory<std::int64_t, Point>;
  const std::int64_t point_count = rows_of(file, "/VTKHDF/Points"),
                     lowest = this_slice().first(point_count);
  const auto numbers =
      file.read<double>("/VTKHDF/Points", 3 * lowest, 3 * (this_slice().end(point_count) - lowest));
  std::vector<Points::Entry> entries;
  for (std::int64_t i = 0; 3 * i < std::ssize(numbers); ++i)
    entries.push_back({lowest + i, {numbers[3 * i], numbers[3 * i + 1], numbers[3 * i + 2]}});
  const auto found = Points(std::move(entries)).find(distinct(keys));
  mesh.take_vertices(keys, [&](std::int64_t key) {
    const Point x = found[mesh.vertex(key)].value_or(Point{NAN});
    sound = sound && std::isfinite(norm(x));
    return x;
  });
  require(sound);
  return mesh;
}

std::vector<std::string> SnapshotReader::field_names() const {
  return file.children("/VTKHDF/CellData");
}

CellField SnapshotReader::field(const std::string& name, std::int64_t first,
                                std::int64_t count) const {
  const std::string path = "/VTKHDF/CellData/" + name;
  const std::vector<hsize_t> shape = file.shape(path);
  require(rows_of(file, path) == cell_count && shape.size() <= 2);
  const int width = shape.size() == 2 ? static_cast<int>(shape[1]) : 1;
  return {name, width, file.read<double>(path, first * width, count * width)};
}

}  // namespace rankine
