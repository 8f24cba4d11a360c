#include "io/checkpoint.hpp"

#include <bit>

#include "io/files.hpp"
#include "io/hdf5.hpp"
#include "mesh/random.hpp"
#include "parallel/collective.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

namespace fs = std::filesystem;

/// A sum of hashes of each number with its place, so the same however the ranks share the numbers.
std::int64_t checksum(const std::vector<double>& values, std::uint64_t first,
                      const std::string& text) {
  std::uint64_t sum = 0;
  for (const double value : values)
    sum += mixed(std::bit_cast<std::uint64_t>(value) ^ mixed(++first));
  check(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, PETSC_COMM_WORLD));
  for (const unsigned char letter : text) sum = mixed(sum + letter);
  return static_cast<std::int64_t>(sum);
}

template <class T>
std::vector<T> only_on_root(std::vector<T> values) {
  return this_rank() == 0 ? values : std::vector<T>{};
}

}  // namespace

Point corner_fingerprint(std::int64_t key, const Shape& shape) {
  Point sum{};
  for (const Point& corner : shape.corners) sum += hashed_uniform(0, key) * corner;
  return sum;
}

fs::path Checkpoint::previous(const fs::path& path) {
  return fs::path(path).replace_extension(".previous" + path.extension().string());
}

void Checkpoint::write(const fs::path& path, const std::string& description, FileOrder& order,
                       std::span<const Array> arrays, std::int64_t format) {
  write_together(path, [&](const fs::path& temporary) {
    {
      std::int64_t bytes = std::ssize(description);
      for (const Array& array : arrays) bytes += 8 * order.total * array.width;
      Hdf5File file = Hdf5File::create(temporary, bytes);
      file.set_attribute("/", "format", std::vector<std::int64_t>{format}, true);
      std::vector<std::int64_t> sums;
      for (const auto& [name, values, width] : arrays) {
        const std::vector<double> rows = order.to_file(values, width);
        file.write(name, rows, width);
        sums.push_back(checksum(rows, order.first * width, description));
      }
      file.write("/description",
                 only_on_root(std::vector<std::uint8_t>(description.begin(), description.end())));
      file.write("/checksum", only_on_root(sums));
      file.close();
    }
    verify(temporary);
    on_root([&] {
      if (fs::exists(path)) fs::rename(path, previous(path));
    });
  });
}

std::string Checkpoint::verify(const fs::path& path) {
  const Hdf5File file = Hdf5File::open(path);
  const std::vector<double> version = file.attribute("/", "format");
  if (version.size() != 1 || !(version[0] >= 1 && version[0] <= latest_format))
    throw InputError(path.string() +
                     " was written by a later version of Rankine. Use that version");
  const auto bytes = file.read<std::uint8_t>("/description");
  std::string description(bytes.begin(), bytes.end());
  std::vector<std::int64_t> found;
  for (const std::string name : {"/state", "/statistics"}) {
    if (name == "/statistics" && version[0] == 1) break;
    std::int64_t total = 1;
    for (const hsize_t size : file.shape(name)) total *= static_cast<std::int64_t>(size);
    const std::int64_t first = total * this_rank() / rank_count(),
                       end = total * (this_rank() + 1) / rank_count();
    found.push_back(checksum(file.read<double>(name, first, end - first), first, description));
  }
  if (file.read<std::int64_t>("/checksum") != found)
    throw RunError(path.string() + " is damaged: its checksum does not match");
  return description;
}

std::vector<double> Checkpoint::read(const fs::path& path, const std::string& name,
                                     FileOrder& order, int width) {
  return order.from_file(
      Hdf5File::open(path).read<double>(name, order.first * width, order.count * width), width);
}

}  // namespace rankine
