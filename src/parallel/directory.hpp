#pragma once

#include <optional>
#include "parallel/mail.hpp"

namespace rankine {

/// A sorted table that is spread over the ranks. Every method is collective.
template <class Key, class Value = bool>
class Directory {
 public:
  struct Entry {
    Key key;
    Value value{};
  };

  /// Of entries with one key it keeps the first, in rank order.
  explicit Directory(std::vector<Entry> entries) : homes_(entries, &Entry::key) {
    entries_ = deliver(std::move(entries), [&](const Entry& entry) { return homes_(entry.key); });
    if (!std::ranges::is_sorted(entries_, {}, &Entry::key))
      std::ranges::stable_sort(entries_, {}, &Entry::key);
    if (const auto twice = std::ranges::adjacent_find(entries_, {}, &Entry::key);
        twice != entries_.end())
      repeated = twice->key;
    entries_.erase(std::ranges::unique(entries_, {}, &Entry::key).begin(), entries_.end());
    first_ = sum_below(std::ssize(entries_));
    size = reduce(std::ssize(entries_), MPI_SUM);
  }

  std::int64_t size = 0;
  std::optional<Key> repeated;  ///< the least key in this rank's range that was given twice

  std::vector<std::optional<Value>> find(std::vector<Key> keys) const {
    return look_up(std::move(keys), std::optional<Value>(),
                   [&](std::int64_t i) { return entries_[i].value; });
  }
  /// For each key the number of lesser ones, or -1 if it is not there.
  std::vector<std::int64_t> places(std::vector<Key> keys) const {
    return look_up(std::move(keys), std::int64_t{-1}, [&](std::int64_t i) { return first_ + i; });
  }

 private:
  template <class Result, class Found>
  std::vector<Result> look_up(std::vector<Key> keys, const Result& absent,
                              const Found& found) const {
    return ask(std::move(keys), homes_, [&](const std::vector<Key>& asked) {
      std::vector<Result> results(asked.size(), absent);
      for (std::size_t i = 0; i < asked.size(); ++i)
        if (const auto entry = std::ranges::lower_bound(entries_, asked[i], {}, &Entry::key);
            entry != entries_.end() && entry->key == asked[i])
          results[i] = found(entry - entries_.begin());
      return results;
    });
  }

  Homes<Key> homes_;
  std::vector<Entry> entries_;
  std::int64_t first_ = 0;
};

/// A directory of keys alone.
template <class Key>
Directory<Key> directory_of(const std::vector<Key>& keys) {
  std::vector<typename Directory<Key>::Entry> entries;
  entries.reserve(keys.size());
  for (const Key& key : keys) entries.push_back({key});
  return Directory<Key>(std::move(entries));
}

template <class T>
std::vector<T> distinct(std::vector<T> items) {
  std::ranges::sort(items);
  return {items.begin(), std::ranges::unique(items).begin()};
}

}  // namespace rankine
