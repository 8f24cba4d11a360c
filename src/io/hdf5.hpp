#pragma once

#include <hdf5.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace rankine {

/// An HDF5 file that all ranks write or read together. Every method is collective, and a failure on
/// any rank becomes a RunError on all that names the file.
class Hdf5File {
 public:
  /// Creates a file that will hold about `bytes`. A full disk is found here, before HDF5 meets it.
  static Hdf5File create(const std::filesystem::path& path, std::int64_t bytes);
  static Hdf5File open(const std::filesystem::path& path);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();
  /// Puts the file on disk. The destructor would hide a failure.
  void close();

  void add_group(const std::string& name);
  template <class T>
  void set_attribute(const std::string& group, const std::string& name,
                     const std::vector<T>& values, bool scalar = false);
  void set_attribute(const std::string& group, const std::string& name, const std::string& text);

  /// Later arrays are compressed, without loss.
  void compress() { compressed_ = true; }
  /// Each rank gives its part of the rows, in rank order. Rows longer than one add an axis.
  template <class T>
  void write(const std::string& name, const std::vector<T>& rows, int width = 1);

  std::vector<std::string> children(const std::string& group) const;
  std::vector<hsize_t> shape(const std::string& name) const;
  /// `count` entries from `first` on, in row-major order.
  template <class T>
  std::vector<T> read(const std::string& name, std::int64_t first, std::int64_t count) const;
  template <class T>
  std::vector<T> read(const std::string& name) const {
    std::int64_t count = 1;
    for (const hsize_t size : shape(name)) count *= static_cast<std::int64_t>(size);
    return read<T>(name, 0, count);
  }
  std::vector<double> attribute(const std::string& group, const std::string& name) const;
  std::string text(const std::string& group, const std::string& name) const;
  bool has_attribute(const std::string& group, const std::string& name) const;

 private:
  class Id;
  Hdf5File(std::filesystem::path path, bool writing);
  hid_t checked(hid_t result) const;

  std::filesystem::path path_;
  bool writing_, compressed_ = false;
  hid_t file_ = -1;
};

}  // namespace rankine
