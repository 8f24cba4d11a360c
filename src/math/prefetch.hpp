#pragma once

#include <cstddef>
#include <span>

namespace rankine {

/// Asks for the cache line so many bytes past `from`, which need not exist.
inline void prefetch(const void* from, std::size_t bytes = 0) {
  __builtin_prefetch(static_cast<const char*>(from) + bytes, 0, 2);
}

template <class T>
void prefetch(std::span<T> all) {
  for (std::size_t bytes = 0; bytes < all.size_bytes(); bytes += 64) prefetch(all.data(), bytes);
}

/// Asks for a stretch of memory a few cache lines at a time, so that it arrives while other work
/// goes on.
class Prefetcher {
 public:
  explicit Prefetcher(std::span<const std::byte> bytes = {})
      : next_(bytes.data()), end_(next_ + bytes.size()) {}

  void advance(int lines) {
    if (next_ >= end_) return;
    for (int i = 0; i < lines; ++i, next_ += 64) prefetch(next_);
  }

 private:
  const std::byte *next_, *end_;
};

}  // namespace rankine
