// The files of [data], as fields for formulas.

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include <fmt/ranges.h>
#include "case/sections.hpp"
#include "io/csv.hpp"
#include "io/npz.hpp"
#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

namespace fs = std::filesystem;

const std::vector<std::string> axis_names{"x", "y", "z", "t"};
constexpr double most_numbers = 1 << 25;  ///< in a file; each rank keeps a copy, of 256 MiB

/// A file's coordinates, sorted, and where the given ones lie among them.
class Grid {
 public:
  explicit Grid(const fs::path& file) { blank_.file = file; }

  void set_axis(int axis, const std::vector<double>& given) {
    std::vector<double> sorted = given;
    std::ranges::sort(sorted);
    sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
    for (const double x : given)
      ranks_[axis].push_back(std::ranges::lower_bound(sorted, x) - sorted.begin());
    // A coordinate with one value only tells where the data were taken.
    if (sorted.size() > 1) blank_.nodes[axis] = std::move(sorted);
  }

  std::int64_t size(int axis) const {
    return std::max<std::int64_t>(1, std::ssize(blank_.nodes[axis]));
  }
  double count() const { return 1.0 * size(0) * size(1) * size(2) * size(3); }
  /// Among the values, for entry given(axis) of each axis's coordinates.
  template <class Given>
  std::int64_t place(const Given& given) const {
    std::int64_t sum = 0;
    for (int k = 3; k >= 0; --k) sum = sum * size(k) + (size(k) > 1 ? ranks_[k][given(k)] : 0);
    return sum;
  }
  /// As "x = 1, y = 2".
  std::string text_of(std::int64_t place) const {
    std::vector<std::string> parts;
    for (int k = 0; k < 4; place /= size(k++))
      if (size(k) > 1)
        parts.push_back(fmt::format("{} = {}", axis_names[k], blank_.nodes[k][place % size(k)]));
    return joined(parts);
  }
  DataField field(const std::string& name) const {
    if (count() < 2)
      throw InputError(blank_.file + " needs two points or more, at different places");
    DataField field = blank_;
    field.name = name;
    field.values.resize(static_cast<std::size_t>(count()));
    return field;
  }

 private:
  DataField blank_;
  std::array<std::vector<std::int64_t>, 4> ranks_;
};

/// The rows may come in any order, and must fill a grid.
std::vector<DataField> from_table(const fs::path& path) {
  const CsvTable table = CsvTable::read(path, axis_names);
  Grid grid(path);
  for (int k = 0; k < 4; ++k) {
    if (std::ranges::count(table.names, axis_names[k]) > 1)
      throw InputError(fmt::format("{} has two columns \"{}\"", path.string(), axis_names[k]));
    if (const auto name = std::ranges::find(table.names, axis_names[k]); name != table.names.end())
      grid.set_axis(k, table.columns[name - table.names.begin()]);
  }
  if (grid.count() > most_numbers)
    throw InputError(path.string() + " has scattered points. Give its values on a grid");
  std::vector<std::pair<std::int64_t, std::size_t>> rows;  // by their places
  for (std::size_t row = 0; row < table.lines.size(); ++row)
    rows.emplace_back(grid.place([row](int /*axis*/) { return row; }), row);
  std::ranges::sort(rows);
  for (std::int64_t i = 0; static_cast<double>(i) < grid.count() || i < std::ssize(rows); ++i)
    if (i == std::ssize(rows) || rows[i].first > i)
      throw InputError(fmt::format("{} has a gap: no row has {}. Its points must fill a grid",
                                   path.string(), grid.text_of(i)));
    else if (rows[i].first < i && grid.count() > 1)
      throw InputError(fmt::format(
          "{}: lines {} and {} both have {}. For a jump, move one of them a little", path.string(),
          table.lines[rows[i - 1].second], table.lines[rows[i].second], grid.text_of(i - 1)));

  std::vector<DataField> fields;
  for (std::size_t k = 0; k < table.names.size(); ++k)
    if (std::ranges::count(axis_names, table.names[k]) == 0)
      std::ranges::transform(rows, fields.emplace_back(grid.field(table.names[k])).values.begin(),
                             [&](const auto& row) { return table.columns[k][row.second]; });
  return fields;
}

std::vector<DataField> from_arrays(const fs::path& path) {
  const NpzFile file(path);
  const std::vector<std::string> names = file.names();
  const auto refuse = [&](const std::string& name, const std::string& problem) {
    throw InputError(fmt::format("the array {} of {} {}", name, path.string(), problem));
  };
  double total = 0;
  for (const std::string& name : names) {
    const NpzFile::Shape own = file.shape(name);
    total += std::accumulate(own.begin(), own.end(), 1.0, std::multiplies<double>());
  }
  if (total > most_numbers)
    throw InputError(fmt::format("{} holds {:.0f} numbers, and the limit for data is {}",
                                 path.string(), total, most_numbers));

  Grid grid(path);
  NpzFile::Shape shape;
  std::vector<std::string> order;
  std::array<std::int64_t, 5> strides{1};
  for (int k = 0; k < 4; ++k) {
    strides[k + 1] = strides[k];
    const std::string& name = axis_names[k];
    if (std::ranges::count(names, name) == 0) continue;
    const NpzFile::Shape own = file.shape(name);
    if (own.size() > 1) refuse(name, "must have one axis. Save it as it was before meshgrid");
    const std::vector<double> given = file.read(name, 0, own.empty() ? 1 : own[0]);
    if (!std::ranges::all_of(given, [](double x) { return std::isfinite(x); }))
      refuse(name, "has an entry that is not a number");
    grid.set_axis(k, given);
    if (grid.size(k) != std::ssize(given)) refuse(name, "is empty, or has a value twice");
    if (own.empty()) continue;
    strides[k + 1] *= own[0];
    shape.insert(shape.begin(), own[0]);
    order.insert(order.begin(), name);
  }
  if (shape.empty())
    throw InputError(path.string() +
                     " has no array x, y, z or t, with the coordinates of its grid");

  std::vector<DataField> fields;
  for (const std::string& name : names) {
    if (std::ranges::count(axis_names, name) > 0) continue;
    if (file.shape(name) != shape)
      refuse(name,
             fmt::format("has the shape ({}), and its coordinates ({}) ask for ({})",
                         fmt::join(file.shape(name), ", "), joined(order), fmt::join(shape, ", ")));
    DataField& field = fields.emplace_back(grid.field(name));
    for (std::int64_t i = 0; const double value : file.read(name, 0, strides[4])) {
      const std::int64_t place = grid.place([&](int k) { return i % strides[k + 1] / strides[k]; });
      if (!std::isfinite(value))
        refuse(name, fmt::format("has a gap: it is {} at {}", value, grid.text_of(place)));
      field.values[place] = value;
      ++i;
    }
  }
  return fields;
}

}  // namespace

void read_data_file(const fs::path& path, FormulaCompiler& formulas) {
  std::vector<DataField> fields;
  on_root([&] {
    fields = lower_case(path.extension()) == ".npz" ? from_arrays(path) : from_table(path);
    if (fields.empty()) throw InputError(path.string() + " has coordinates, and nothing else");
  });
  fields.resize(from_root(fields.size()));
  for (DataField& field : fields) {
    field.file = path;
    broadcast(field.name);
    for (std::vector<double>& nodes : field.nodes) broadcast(nodes);
    broadcast(field.values);
    if (const std::string fault = formulas.objection(field.name); !fault.empty())
      throw InputError(fmt::format("{} cannot have the name \"{}\": {}", path.string(),
                                   is_utf8(field.name) ? field.name.substr(0, 70) : "?", fault));
    formulas.define(std::make_shared<const DataField>(std::move(field)));
  }
}

}  // namespace rankine
