#pragma once

#include <filesystem>
#include <string>

#include "io/file_order.hpp"

namespace rankine {

/// A checkpoint holds the state in the order of the cells' keys, a text that describes the run, and
/// a checksum of both. Every function is collective.
struct Checkpoint {
  /// Format 2 is format 1 with "/statistics", and format 3 has the wider ones of a profile. A run
  /// writes the first that holds what it has.
  static constexpr std::int64_t latest_format = 3;

  struct Array {
    std::string name;  ///< "/state", and then "/statistics" if there are any
    std::span<const double> values;
    int width;
  };

  /// Writes the file under another name, reads it back, and only then moves it into place. The one
  /// that was there becomes previous(path).
  static void write(const std::filesystem::path& path, const std::string& description,
                    FileOrder& order, std::span<const Array> arrays, std::int64_t format);
  static std::filesystem::path previous(const std::filesystem::path& path);

  /// Checks the whole file and returns its description. Throws RunError if it is damaged, and
  /// InputError if it is of a later format.
  static std::string verify(const std::filesystem::path& path);
  static std::vector<double> read(const std::filesystem::path& path, const std::string& name,
                                  FileOrder& order, int width);
};

/// A cell's corners with a random weight. Their sum tells meshes apart, but unlike a hash allows
/// for rounding, which differs between CPUs.
Point corner_fingerprint(std::int64_t key, const Shape& shape);

}  // namespace rankine
