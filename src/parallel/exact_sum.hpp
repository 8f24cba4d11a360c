#pragma once

#include <cstdint>
#include <span>
#include "rankine/math/pack.hpp"

namespace rankine {

/// A sum of doubles with no rounding error, and so the same in any order and on any partition
/// (Kulisch's long accumulator, behind the expansions of Collange et al. 2015).
class ExactSum {
 public:
  void add(double term);
  /// Adds all lanes. What three packs of running sums cannot hold goes to the accumulator.
  RANKINE_INLINE void add(Pack terms) {
    for (Pack& sum : running_) {  // Knuth's two-sum
      const Pack total = sum + terms, part = total - sum;
      terms = (sum - (total - part)) + (terms - part);
      sum = total;
    }
    if (!all(terms == Pack(0.0))) add_lanes(terms);
  }

  /// The sums over all ranks, each rounded. Collective.
  static std::vector<double> totals(std::span<const ExactSum> sums);

 private:
  /// Digits of 32 bits cover all doubles, with room for carries. The last counts terms that are
  /// not finite.
  static constexpr int digit_count = 69;
  using Digits = std::array<std::int64_t, digit_count>;

  void add_lanes(const Pack& terms);
  static void carry(Digits& digits);
  static double rounded(Digits digits);

  std::array<Pack, 3> running_{Pack(0.0), Pack(0.0), Pack(0.0)};
  Digits digits_{};
};

}  // namespace rankine
