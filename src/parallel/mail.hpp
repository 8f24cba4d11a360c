#pragma once

#include <algorithm>
#include <span>
#include <type_traits>
#include <vector>
#include "parallel/collective.hpp"

namespace rankine {

// Sends plain records from any rank to any other, for set-up. Every function is collective.

/// The records for each rank.
template <class T>
using Parcels = std::vector<std::vector<T>>;

/// From the count that this rank has for each rank, the count that each has for this one.
std::vector<std::int64_t> counts_to_receive(const std::vector<std::int64_t>& sent);

/// Sends and receives one stretch of bytes for each rank. MPI counts in 32 bits, so a stretch goes
/// in pieces.
void swap_bytes(const std::vector<std::span<const std::byte>>& sent,
                const std::vector<std::span<std::byte>>& received, std::size_t piece = 1U << 30U);

/// What all ranks sent to this one, in rank order. `counts` gets how many came from each.
template <class T>
std::vector<T> deliver(Parcels<T> parcels, std::vector<std::int64_t>* counts = nullptr) {
  static_assert(std::is_trivially_copyable_v<T>);
  std::vector<std::int64_t> sizes;
  std::vector<std::span<const std::byte>> sent;
  for (const std::vector<T>& parcel : parcels) {
    sizes.push_back(std::ssize(parcel));
    sent.push_back(std::as_bytes(std::span(parcel)));
  }
  sizes = counts_to_receive(sizes);
  if (counts != nullptr) *counts = sizes;
  if (parcels.size() == 1) return std::move(parcels[0]);
  std::size_t total = 0;
  for (const std::int64_t size : sizes) total += size;
  std::vector<T> records(total);
  std::vector<std::span<std::byte>> received;
  for (std::size_t rank = 0, first = 0; rank < sizes.size(); first += sizes[rank++])
    received.push_back(std::as_writable_bytes(std::span(records).subspan(first, sizes[rank])));
  swap_bytes(sent, received);
  return records;
}

/// Sends each record to the rank home(record).
template <class T, class Home>
std::vector<T> deliver(std::vector<T> records, const Home& home,
                       std::vector<std::int64_t>* counts = nullptr) {
  Parcels<T> parcels(rank_count());
  if (parcels.size() == 1) parcels[0].swap(records);
  for (const T& record : records) parcels[home(record)].push_back(record);
  records = std::vector<T>();
  return deliver(std::move(parcels), counts);
}

/// The records of all ranks, in rank order, on rank 0.
template <class T>
std::vector<T> gather_on_root(std::vector<T> records) {
  return deliver(std::move(records), [](const T&) { return 0; });
}

/// The same on every rank.
template <class T>
std::vector<T> gather_on_all(const std::vector<T>& records) {
  return deliver(Parcels<T>(rank_count(), records));
}

/// Sends each question to its home. Every rank there calls answer() once, with all that it was
/// asked, and that returns an answer for each. The answers come back in the order of the questions.
template <class Question, class Home, class Answer>
auto ask(std::vector<Question> questions, const Home& home, const Answer& answer) {
  if (rank_count() == 1) return answer(std::move(questions));
  std::vector<int> homes(questions.size());
  std::ranges::transform(questions, homes.begin(), home);
  std::vector<std::int64_t> counts;
  auto answers = answer(deliver(std::move(questions), home, &counts));
  Parcels<typename decltype(answers)::value_type> parcels;
  for (auto first = answers.begin(); const std::int64_t count : counts) {
    parcels.emplace_back(first, first + count);
    first += count;
  }
  answers = decltype(answers)();
  const auto by_home = deliver(std::move(parcels), &counts);
  for (std::int64_t first = 0; std::int64_t & count : counts) first += std::exchange(count, first);
  answers.reserve(homes.size());
  for (const int rank : homes) answers.push_back(by_home[counts[rank]++]);
  return answers;
}

/// Gives each rank a range of keys to be the home of, with about as many records in each.
template <class Key>
class Homes {
 public:
  Homes() = default;
  template <class T, class KeyOf>
  Homes(const std::vector<T>& records, const KeyOf& key_of) {
    const int parts = rank_count();
    const std::int64_t step = 1 + reduce(std::ssize(records), MPI_SUM) / 64 / parts;
    std::vector<Key> samples;
    for (std::int64_t i = step / 2; i < std::ssize(records); i += step)
      samples.push_back(std::invoke(key_of, records[i]));
    samples = gather_on_all(samples);
    std::ranges::sort(samples);
    for (int part = 1; part < parts && !samples.empty(); ++part)
      starts_.push_back(samples[Slice{part, parts}.first(std::ssize(samples))]);
  }

  /// Not collective.
  int operator()(const Key& key) const {
    return static_cast<int>(std::ranges::upper_bound(starts_, key) - starts_.begin());
  }

 private:
  std::vector<Key> starts_;  ///< of the ranks from 1 on
};

/// The message of the rank with the least `order`, of those that have one.
std::string earliest(std::int64_t order, std::string message);
/// Throws that on all ranks as an InputError, if there is one.
void refuse_first(std::int64_t order, const std::string& message);

}  // namespace rankine
