#pragma once

#include <algorithm>
#include <functional>
#include "parallel/slice.hpp"

namespace rankine {

/// Picks a slice's items from the lists of a file, in which every rank keeps its place.
class Share {
 public:
  /// `forget` is called now and then, to drop the bytes that were passed from memory.
  explicit Share(
      const Slice& slice = {}, std::function<void()> forget = [] {})
      : slice_(slice), forget_(std::move(forget)) {}

  /// Begins a list that claims so many items. Any beyond them go to the last slice, and so does a
  /// list that `continues` another, to keep the slices in order.
  void start(std::int64_t total, bool continues = false) {
    if (continues) total = 0;
    passed_ = 0;
    first_ = slice_.first(total);
    end_ = is_last() ? INT64_MAX : slice_.end(total);
  }
  /// Moves to the next item, and tells whether it is this slice's.
  bool takes() {
    if (passed_ % stretch == 0) forget_();
    ++passed_;
    return passed_ > first_ && passed_ <= end_;
  }
  /// Moves through `count` items. It calls read() for each of this slice's, and skip(n) for n in a
  /// row of others, which in a binary file need not even be fetched.
  template <class Read, class Skip>
  void walk(std::int64_t count, const Read& read, const Skip& skip) {
    for (const std::int64_t last = passed_ + count; passed_ < last;) {
      if (takes()) {
        read();
        continue;
      }
      const std::int64_t until = std::min(
          {last, passed_ <= first_ ? first_ : last, (passed_ + stretch - 1) / stretch * stretch});
      skip(until - passed_ + 1);
      passed_ = until;
    }
  }
  const Slice& slice() const { return slice_; }
  void forget() const { forget_(); }
  bool is_last() const { return slice_.part + 1 == slice_.parts; }

 private:
  static constexpr std::int64_t stretch = 16384;  ///< items between two calls of `forget`

  Slice slice_;
  std::function<void()> forget_;
  std::int64_t passed_ = 0, first_ = 0, end_ = 0;
};

}  // namespace rankine
