#pragma once

// Records that hold lists travel as bytes. One function that names a record's parts serves both
// archives.

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

namespace rankine {

struct Packer {
  std::vector<std::byte>& bytes;

  template <class T>
  void values(std::span<T> items) {
    const auto raw = std::as_bytes(items);
    bytes.insert(bytes.end(), raw.begin(), raw.end());
  }
};

struct Unpacker {
  const std::byte* next;

  template <class T>
  void values(std::span<T> items) {
    std::copy_n(next, items.size_bytes(), std::as_writable_bytes(items).begin());
    next += items.size_bytes();
  }
};

template <class Archive, class... T>
void transfer_values(Archive& archive, T&... values) {
  (archive.values(std::span(&values, 1)), ...);
}

template <class Archive, class... T>
void transfer_lists(Archive& archive, std::vector<T>&... lists) {
  const auto transfer = [&](auto& items) {
    auto size = static_cast<int>(items.size());
    transfer_values(archive, size);
    items.resize(size);
    archive.values(std::span(items));
  };
  (transfer(lists), ...);
}

}  // namespace rankine
