#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <new>
#include <span>
#include <vector>

namespace rankine {

/// Zeroed memory for tables that a kernel streams through: each follows the last, on huge pages.
class Arena {
 public:
  /// The next `bytes` of requests will lie together.
  void reserve(std::size_t bytes) {
    if (used_ + bytes <= size_) return;
    constexpr std::size_t page = std::size_t{2} << 20;
    size_ = (std::max(bytes, std::min(16 * page, 2 * size_)) + page - 1) / page * page;
    used_ = 0;
    if (blocks_.emplace_back(std::aligned_alloc(page, size_), &std::free) == nullptr)
      throw std::bad_alloc();
    madvise(blocks_.back().get(), size_, MADV_HUGEPAGE);  // a hint, which may be refused
  }

  template <class T>
  std::span<T> take(std::size_t count, const T& value = T{}) {
    const std::size_t bytes = (count * sizeof(T) + 63) / 64 * 64;
    reserve(bytes + 64);
    T* first = reinterpret_cast<T*>(static_cast<char*>(blocks_.back().get()) + used_);
    used_ += bytes;
    std::uninitialized_fill_n(first, count, value);
    return {first, count};
  }

 private:
  std::vector<std::unique_ptr<void, decltype(&std::free)>> blocks_;
  std::size_t size_ = 0, used_ = 0;
};

}  // namespace rankine
