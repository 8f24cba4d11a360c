#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace rankine {

/// A table of numbers under a header, as a spreadsheet or a script saves it.
struct CsvTable {
  static constexpr std::size_t most_bytes = 64 << 20;

  std::vector<std::string> names;
  std::vector<std::vector<double>> columns;
  std::vector<int> lines;  ///< of the rows in the file

  /// The header is the last line before the numbers that has one of the `keys` as a name. Throws
  /// InputError. Not collective.
  static CsvTable read(const std::filesystem::path& path, const std::vector<std::string>& keys);
};

}  // namespace rankine
