#include <fmt/format.h>

#include <bit>

#include "app/commands.hpp"
#include "app/log.hpp"
#include "io/snapshot_reader.hpp"
#include "parallel/collective.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

namespace fs = std::filesystem;

int compare(const fs::path& first, const fs::path& second) {
  const SnapshotReader a(snapshot_in(first)), b(snapshot_in(second));
  const std::vector<std::string> names = a.field_names();
  const auto mismatch = [&](const char* what) {
    return InputError(fmt::format("{} and {} cannot be compared: they have different {}",
                                  first.string(), second.string(), what));
  };
  if (names.empty() || names != b.field_names()) throw mismatch("fields");
  if (a.cell_count != b.cell_count) throw mismatch("numbers of cells");
  const MeshData mesh = a.cells();
  const std::int64_t start = this_slice().first(a.cell_count);
  std::vector<double> volumes(mesh.cell_count());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) volumes[cell] = mesh.shape(cell).volume();

  const std::size_t room =
      std::max<std::size_t>(10, std::ranges::max(names, {}, &std::string::size).size());
  std::string table = fmt::format("{:<{}} {:>11} {:>11} {:>11}  cells that differ\n", "field", room,
                                  "L1", "L2", "Linf");
  bool same = true;
  for (const std::string& name : names) {
    const auto [_, width, x] = a.field(name, start, mesh.cell_count());
    const CellField other = b.field(name, start, mesh.cell_count());
    if (other.width != width) throw mismatch("fields");
    const std::vector<double>& y = other.values;
    double l1 = 0, l2 = 0, linf = 0;
    std::int64_t differing = 0;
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
    differing = reduce(differing, MPI_SUM);
    same = same && differing == 0;
    table += fmt::format("{:<{}} {:11.4e} {:11.4e} {:11.4e}  {}\n", name, room, reduce(l1, MPI_SUM),
                         std::sqrt(reduce(l2, MPI_SUM)), reduce(linf, MPI_MAX), differing);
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
