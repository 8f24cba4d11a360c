#pragma once

#include <vector>
#include <xsimd/xsimd.hpp>

#include "rankine/math/number.hpp"

// Later versions of xsimd swap the operands of min and max, and so which of them a NaN hides. These
// overloads keep the order of number.hpp, and each is still one instruction.
#if XSIMD_VERSION_MAJOR >= 9 && defined(__SSE2__)
namespace xsimd {
RANKINE_INLINE batch<double> min(const batch<double>& a, const batch<double>& b) {
  return a.data < b.data ? a.data : b.data;
}
RANKINE_INLINE batch<double> max(const batch<double>& a, const batch<double>& b) {
  return a.data > b.data ? a.data : b.data;
}
}  // namespace xsimd
#endif

namespace rankine {

/// As many doubles as the CPU works on at once. Each lane holds one cell or face.
using Pack = xsimd::batch<double>;
using Mask = xsimd::batch_bool<double>;
inline constexpr int lanes = static_cast<int>(Pack::size);

template <class T>
using AlignedVector = std::vector<T, xsimd::aligned_allocator<T, 64>>;

template <>
RANKINE_INLINE Pack madd(const Pack& a, const Pack& b, const Pack& c) {
#if defined(__AVX512F__)
  return _mm512_fmadd_pd(a, b, c);  // xsimd 8 multiplies and adds here
#else
  return xsimd::fma(a, b, c);
#endif
}

template <>
RANKINE_INLINE Pack msub(const Pack& a, const Pack& b, const Pack& c) {
  return madd(a, b, Pack(-static_cast<Pack::register_type>(c)));  // which the compiler folds
}

template <>
RANKINE_INLINE Pack nmadd(const Pack& a, const Pack& b, const Pack& c) {
  return madd(Pack(-static_cast<Pack::register_type>(a)), b, c);
}

RANKINE_INLINE Pack load(const double* from) { return Pack::load_unaligned(from); }
RANKINE_INLINE void store(double* to, const Pack& value) { value.store_unaligned(to); }

/// Widens stored single-precision coefficients.
RANKINE_INLINE Pack load(const float* from) {
#if defined(__AVX512F__)
  return _mm512_maskz_cvtps_pd(0xff, _mm256_loadu_ps(from));
#elif defined(__AVX__)
  return _mm256_cvtps_pd(_mm_loadu_ps(from));
#else
  double wide[lanes];
  for (int i = 0; i < lanes; ++i) wide[i] = from[i];
  return load(wide);
#endif
}

/// Packs seen as the doubles they hold.
inline double* doubles(Pack* packs) { return reinterpret_cast<double*>(packs); }
inline const double* doubles(const Pack* packs) { return reinterpret_cast<const double*>(packs); }

inline double lane_sum(const Pack& pack) {
#if XSIMD_VERSION_MAJOR >= 9
  return xsimd::reduce_add(pack);
#else
  return xsimd::hadd(pack);
#endif
}

inline int count(const Mask& mask) {
  return static_cast<int>(lane_sum(select(mask, Pack(1.0), Pack(0.0))));
}

constexpr int packs_for(int items) { return (items + lanes - 1) / lanes; }

constexpr const char* simd_name() {
#if defined(__AVX512F__)
  return "avx512";
#elif defined(__AVX2__)
  return "avx2";
#elif defined(__AVX__)
  return "avx";
#elif defined(__SSE2__)
  return "sse2";
#else
  return "neon";
#endif
}

}  // namespace rankine
