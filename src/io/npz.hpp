#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

struct zip;

namespace rankine {

/// A file of numpy.savez or savez_compressed. It reads arrays of real numbers, and nothing that is
/// pickled. Everything throws InputError. Not collective.
class NpzFile {
 public:
  using Shape = std::vector<std::int64_t>;

  explicit NpzFile(std::filesystem::path path);

  std::vector<std::string> names() const;
  Shape shape(const std::string& name) const;
  /// `count` entries from `first` on, in row-major order. It passes through the whole array, and so
  /// checks its checksum.
  std::vector<double> read(const std::string& name, std::int64_t first, std::int64_t count) const;

 private:
  class Array;

  std::filesystem::path path_;
  std::shared_ptr<zip> archive_;
};

}  // namespace rankine
