// A Pack is one vector register of doubles, with the arithmetic of a double. Formulas are written
// on packs so that every cell, wherever it lies in a row or on a rank, takes the same instructions.
#pragma once

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#include <cmath>
#include <cstddef>
#include <cstring>

// Marks a hot loop. GCC leaves independent chains one after the other unless asked to interleave.
#if defined(__clang__)
#define BINODAL_HOT_LOOP [[gnu::flatten, gnu::noinline]]
#else
#define BINODAL_HOT_LOOP \
  [[gnu::flatten, gnu::noinline, gnu::optimize("schedule-insns", "sched-pressure")]]
#endif

namespace binodal {

#if defined(__AVX512F__)
inline constexpr int kLanes = 8;
#elif defined(__AVX__)
inline constexpr int kLanes = 4;
#else
inline constexpr int kLanes = 2;
#endif

using Pack = double __attribute__((vector_size(kLanes * sizeof(double))));
using FloatPack = float __attribute__((vector_size(kLanes * sizeof(float))));

/// `count`, rounded up to whole packs.
constexpr std::ptrdiff_t whole_packs(std::ptrdiff_t count) {
  return (count + kLanes - 1) / kLanes * kLanes;
}

namespace detail {
// A pack at any double's address. Unlike memcpy, a store through it is known to change only
// doubles. The attribute must stand on the name: Clang drops one that stands on the type.
using UnalignedPack [[gnu::aligned(alignof(double))]] = Pack;
static_assert(alignof(UnalignedPack) == alignof(double));
}  // namespace detail

inline Pack load(const double* from) {
  return *reinterpret_cast<const detail::UnalignedPack*>(from);
}

inline void store(double* to, Pack value) { *reinterpret_cast<detail::UnalignedPack*>(to) = value; }

inline Pack broadcast(double value) { return value - Pack{}; }
inline Pack broadcast(Pack value) { return value; }

inline Pack max(Pack a, Pack b) { return a > b ? a : b; }
inline Pack min(Pack a, Pack b) { return a < b ? a : b; }
inline Pack abs(Pack a) { return max(a, -a); }

inline Pack widen(FloatPack value) {
#if defined(__AVX512F__)
  return _mm512_maskz_cvtps_pd(0xFF, value);
#elif defined(__AVX__)
  return _mm256_cvtps_pd(value);
#else
  return __builtin_convertvector(value, Pack);
#endif
}

inline Pack load(const float* from) {
  FloatPack value;
  std::memcpy(&value, from, sizeof value);
  return widen(value);
}

// The scalar overloads let one formula serve both a double and a Pack.
using std::abs;
using std::sqrt;

inline Pack sqrt(Pack value) {
#if defined(__AVX512F__)
  return _mm512_maskz_sqrt_pd(0xFF, value);
#elif defined(__AVX__)
  return _mm256_sqrt_pd(value);
#else
  return Pack{std::sqrt(value[0]), std::sqrt(value[1])};
#endif
}

/// The square root in single precision, several times faster: for noise amplitudes and estimates.
inline Pack rough_sqrt(Pack value) {
#if defined(__AVX512F__)
  return widen(_mm256_sqrt_ps(_mm512_maskz_cvtpd_ps(0xFF, value)));
#elif defined(__AVX__)
  return widen(_mm_sqrt_ps(_mm256_cvtpd_ps(value)));
#else
  return sqrt(value);
#endif
}

/// 1/value to the last bit or two, faster than a division where the processor allows.
inline Pack reciprocal(Pack value) {
#if defined(__AVX512F__)
  Pack estimate = _mm512_maskz_rcp14_pd(0xFF, value);  // 14 bits; each Newton step doubles them
  estimate += estimate * (1.0 - value * estimate);
  return estimate + estimate * (1.0 - value * estimate);
#else
  return 1.0 / value;
#endif
}
inline double reciprocal(double value) { return 1.0 / value; }

}  // namespace binodal
