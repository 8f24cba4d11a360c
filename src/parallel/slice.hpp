#pragma once

#include <cstdint>

namespace rankine {

/// One of several even parts of a list.
struct Slice {
  int part = 0, parts = 1;

  /// It holds the items from first() up to, but not including, end().
  std::int64_t first(std::int64_t total) const {
    return total / parts * part + total % parts * part / parts;
  }
  std::int64_t end(std::int64_t total) const { return Slice{part + 1, parts}.first(total); }
};

}  // namespace rankine
