#include <fmt/format.h>

#include <bit>

#include "app/commands.hpp"
#include "app/log.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

namespace fs = std::filesystem;

/// A folder stands for its last snapshot.
fs::path snapshot_in(const fs::path& path) {
  std::error_code ignored;
  if (!fs::exists(path, ignored)) throw InputError(path.string() + " does not exist");
  if (!fs::is_directory(path, ignored)) return path;
  fs::path last;
  for (const auto& file : fs::directory_iterator(path, ignored))
    if (file.path().extension() == ".vtkhdf" && strverscmp(file.path().c_str(), last.c_str()) > 0)
      last = file;
  if (last.empty()) throw InputError(path.string() + " holds no snapshot");
  return last;
}

std::vector<double> cell_volumes(const Hdf5File& file) {
  const auto points = file.read<double>("/VTKHDF/Points");
  const auto corners = file.read<std::int64_t>("/VTKHDF/Connectivity"),
             offsets = file.read<std::int64_t>("/VTKHDF/Offsets");
  std::vector<double> volumes;
  for (const std::uint8_t type : file.read<std::uint8_t>("/VTKHDF/Types")) {
    Shape shape{static_cast<CellType>(type), {}};
    for (auto i = offsets.at(volumes.size()); i < offsets.at(volumes.size() + 1); ++i) {
      const std::size_t at = 3 * corners.at(i);
      shape.corners.push_back({points.at(at), points.at(at + 1), points.at(at + 2)});
    }
    volumes.push_back(shape.volume());
  }
  return volumes;
}

int compare(const fs::path& first, const fs::path& second) {
  const Hdf5File a = Hdf5File::open(snapshot_in(first)), b = Hdf5File::open(snapshot_in(second));
  const std::string group = "/VTKHDF/CellData/";
  const std::vector<std::string> names = a.children(group);
  const auto mismatch = [&](const char* what) {
    return InputError(fmt::format("{} and {} cannot be compared: they have different {}",
                                  first.string(), second.string(), what));
  };
  if (names.empty() || names != b.children(group)) throw mismatch("fields");
  const std::vector<double> volumes = cell_volumes(a);

  std::string table =
      fmt::format("{:<10} {:>11} {:>11} {:>11}  cells that differ\n", "field", "L1", "L2", "Linf");
  bool same = true;
  for (const std::string& name : names) {
    const auto x = a.read<double>(group + name), y = b.read<double>(group + name);
    if (x.size() != y.size()) throw mismatch("numbers of cells");
    const std::size_t width = x.size() / volumes.size();
    double l1 = 0, l2 = 0, linf = 0;
    std::size_t differing = 0;
    for (std::size_t cell = 0; cell < volumes.size(); ++cell) {
      double squared = 0;
      bool equal = true;
      for (std::size_t i = cell * width; i < (cell + 1) * width; ++i) {
        squared += square(x[i] - y[i]);
        equal = equal && std::bit_cast<std::uint64_t>(x[i]) == std::bit_cast<std::uint64_t>(y[i]);
      }
      l1 += volumes[cell] * std::sqrt(squared);
      l2 += volumes[cell] * squared;
      linf = std::max(linf, std::sqrt(squared));
      differing += equal ? 0 : 1;
    }
    same = same && differing == 0;
    table += fmt::format("{:<10} {:11.4e} {:11.4e} {:11.4e}  {}\n", name, l1, std::sqrt(l2), linf,
                         differing);
  }
  Log(false).print(table + (same ? "identical, bit for bit\n" : "different\n"));
  return same ? 0 : 1;
}

}  // namespace

/// A file that cannot be read is bad input, since status 1 means that the two differ.
int diff_command(const fs::path& a, const fs::path& b) {
  try {
    return compare(a, b);
  } catch (const RunError& error) {
    throw InputError(error.what());
  }
}

}  // namespace rankine
