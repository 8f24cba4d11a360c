#pragma once

// The operations that formulas may use, so that each is written once for doubles, SIMD packs, dual
// numbers and multiprecision floats. Formulas choose with select(), never with `if`.
//
// Kernels leave `const` off their packs and arrays of packs: GCC 12 keeps a const aggregate in
// memory, not in registers, which halves their speed.

#include <array>
#include <cmath>
#include <cstddef>

/// Kernels are built from many small functions, and are fast only as one straight piece of code.
#define RANKINE_INLINE [[gnu::always_inline]] inline
#define RANKINE_INLINED __attribute__((always_inline))  // for a lambda
#define RANKINE_UNROLL _Pragma("GCC unroll 128")

namespace rankine {

using std::abs;
using std::sqrt;

template <class T>
RANKINE_INLINE T select(bool condition, const T& yes, const T& no) {
  return condition ? yes : no;
}
inline bool any(bool condition) { return condition; }
inline bool all(bool condition) { return condition; }
inline double min(double a, double b) { return a < b ? a : b; }
inline double max(double a, double b) { return a > b ? a : b; }

/// a b + c. Packs fuse it; the compiler never does, so mirrored sums round alike.
template <class T>
RANKINE_INLINE T madd(const T& a, const T& b, const T& c) {
  return a * b + c;
}

/// a b - c, likewise.
template <class T>
RANKINE_INLINE T msub(const T& a, const T& b, const T& c) {
  return a * b - c;
}

/// c - a b, likewise.
template <class T>
RANKINE_INLINE T nmadd(const T& a, const T& b, const T& c) {
  return c - a * b;
}

template <class T>
RANKINE_INLINE T square(const T& x) {
  return x * x;
}

/// x^n for n >= 1.
template <class T>
RANKINE_INLINE T power(const T& x, int n) {
  if (n == 2) return x * x;
  T result = x;
  for (int i = 1; i < n; ++i) result = result * x;
  return result;
}

/// For n from 0 to 3, the dimensions. Without a loop, it folds away inside unrolled ones.
RANKINE_INLINE constexpr int integer_power(int base, int n) {
  return (n > 0 ? base : 1) * (n > 1 ? base : 1) * (n > 2 ? base : 1);
}

/// 1/a and 1/b for one division.
template <class T>
RANKINE_INLINE std::array<T, 2> reciprocals(const T& a, const T& b) {
  T both = T(1.0) / (a * b);
  return {both * b, both * a};
}

/// The sum of 2^k terms by pairs, which no mirroring of the k axes changes.
template <int Count, class T>
RANKINE_INLINE T pairwise_sum(const T* terms) {
  if constexpr (Count == 1)
    return terms[0];
  else
    return pairwise_sum<Count / 2>(terms) + pairwise_sum<Count / 2>(terms + Count / 2);
}

}  // namespace rankine
