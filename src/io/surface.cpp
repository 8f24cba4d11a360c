#include "io/surface.hpp"

#include <map>

#include "io/files.hpp"
#include "parallel/collective.hpp"

namespace rankine {

void write_surface(const std::filesystem::path& path, std::span<const std::array<Point, 4>> faces,
                   const std::vector<CellField>& fields) {
  std::map<Point, std::int64_t> numbers;
  std::vector<double> points;
  std::vector<std::int64_t> connectivity, offsets(this_rank() == 0 ? 1 : 0);
  std::vector<std::uint8_t> types;
  for (const std::array<Point, 4>& corners : faces) {
    const bool is_triangle = corners[2] == corners[3];
    for (const Point& x : std::span(corners).first(is_triangle ? 3 : 4)) {
      const auto [entry, is_new] = numbers.try_emplace(x, std::ssize(numbers));
      if (is_new) points.insert(points.end(), x.begin(), x.end());
      connectivity.push_back(entry->second);
    }
    offsets.push_back(std::ssize(connectivity));
    types.push_back(
        static_cast<std::uint8_t>(is_triangle ? CellType::triangle : CellType::quadrilateral));
  }
  std::size_t count = points.size() + connectivity.size() + 2 * offsets.size();
  for (const CellField& field : fields) count += field.values.size();
  write_together(path, [&](const std::filesystem::path& temporary) {
    Hdf5File file =
        Hdf5File::create(temporary, reduce(static_cast<std::int64_t>(8 * count), MPI_SUM));
    begin_grid(file);
    write_counts(file, std::ssize(numbers), std::ssize(faces), std::ssize(connectivity));
    file.write("/VTKHDF/Points", points, 3);
    file.write("/VTKHDF/Connectivity", connectivity);
    file.write("/VTKHDF/Offsets", offsets);
    file.write("/VTKHDF/Types", types);
    for (const CellField& field : fields)
      file.write("/VTKHDF/CellData/" + field.name, field.values, field.width);
    file.close();
  });
}

}  // namespace rankine
