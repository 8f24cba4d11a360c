#include "parallel/exact_sum.hpp"
#include <algorithm>
#include <bit>
#include "parallel/collective.hpp"

namespace rankine {

namespace {

constexpr int digit_bits = 32, least_exponent = -1074;
constexpr std::int64_t digit_mask = 0xffffffff;

}  // namespace

void ExactSum::add(double term) {
  if (!std::isfinite(term)) {
    digits_.back() = 1;
    return;
  }
  const auto bits = std::bit_cast<std::int64_t>(term);
  const auto exponent = static_cast<int>((bits >> 52) & 0x7ff);
  constexpr std::int64_t hidden = std::int64_t{1} << 52;
  const std::int64_t mantissa = (bits & (hidden - 1)) | (exponent > 0 ? hidden : 0);
  const int place = std::max(exponent - 1, 0), shift = place % digit_bits;
  const std::int64_t sign = bits < 0 ? -1 : 1, high = mantissa >> (digit_bits - shift);
  std::int64_t* digit = &digits_[place / digit_bits];
  digit[0] += sign * ((mantissa & (digit_mask >> shift)) << shift);
  digit[1] += sign * (high & digit_mask);
  digit[2] += sign * (high >> digit_bits);
}

void ExactSum::add_lanes(const Pack& terms) {
  for (const double term : std::span(doubles(&terms), lanes))
    if (term != 0) add(term);
}

void ExactSum::carry(Digits& digits) {
  for (int i = 0; i < digit_count - 2; ++i) {
    digits[i + 1] += digits[i] >> digit_bits;
    digits[i] &= digit_mask;
  }
}

double ExactSum::rounded(Digits digits) {
  if (digits.back() != 0) return NAN;
  carry(digits);
  const bool negative = digits[digit_count - 2] < 0;
  if (negative) {
    for (std::int64_t& digit : digits) digit = -digit;
    carry(digits);
  }
  double sum = 0;
  for (int i = 0; i < digit_count - 1; ++i)
    if (digits[i] != 0)
      sum += std::ldexp(static_cast<double>(digits[i]), i * digit_bits + least_exponent);
  return negative ? -sum : sum;
}

std::vector<double> ExactSum::totals(std::span<const ExactSum> sums) {
  std::vector<Digits> all;
  all.reserve(sums.size());
  for (ExactSum sum : sums) {
    for (const Pack& terms : sum.running_) sum.add_lanes(terms);
    carry(all.emplace_back(sum.digits_));
  }
  check(MPI_Allreduce(MPI_IN_PLACE, all.data(), static_cast<int>(all.size()) * digit_count,
                      MPI_INT64_T, MPI_SUM, PETSC_COMM_WORLD));
  std::vector<double> result(all.size());
  std::ranges::transform(all, result.begin(), rounded);
  return result;
}

}  // namespace rankine
