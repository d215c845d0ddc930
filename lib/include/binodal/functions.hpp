// More functions of packs, and polynomials of any kind of number.
#pragma once

#include <array>
#include <binodal/pack.hpp>
#include <bit>
#include <cstdint>
#include <numbers>

namespace binodal {

/// c[0] + c[1] x + c[2] x² + ...
template <class Coefficient, std::size_t kSize, class Real>
Real polynomial(const std::array<Coefficient, kSize>& c, Real x) {
  static_assert(kSize > 1);
  Real sum = c[kSize - 1] * x + c[kSize - 2];
#pragma GCC unroll 16
  for (std::size_t i = kSize - 2; i > 0; --i) sum = sum * x + c[i - 1];
  return sum;
}

/// Σ c[j][i] xⁱ yʲ
template <std::size_t kColumns, std::size_t kRows, class Real>
Real polynomial(const std::array<std::array<double, kColumns>, kRows>& c, Real x, Real y) {
  Real sum = polynomial(c[kRows - 1], x);
#pragma GCC unroll 16
  for (std::size_t j = kRows - 1; j > 0; --j) sum = sum * y + polynomial(c[j - 1], x);
  return sum;
}

/// Whether a comparison of packs holds in any lane.
inline bool any(decltype(Pack{} > Pack{}) holds) {
#if defined(__AVX512F__)
  return _mm512_test_epi64_mask(std::bit_cast<__m512i>(holds), std::bit_cast<__m512i>(holds)) != 0;
#elif defined(__AVX__)
  return _mm256_movemask_pd(std::bit_cast<Pack>(holds)) != 0;
#else
  return (holds[0] | holds[1]) != 0;
#endif
}

using std::exp;

/// To a few units in the last place. An argument beyond ±708 is taken as that.
inline Pack exp(Pack value) {
  using Bits = std::uint64_t __attribute__((vector_size(sizeof(Pack))));
  // value = k ln 2 + r. Adding kShift rounds k to an integer, and leaves that in the low bits.
  constexpr double kShift = 0x1.8p52;
  constexpr double kLn2High = 0x1.62e42fee00000p-1;  // whose product with k is exact
  constexpr double kLn2Low = 0x1.a39ef35793c76p-33;
  const Pack x = min(broadcast(708.0), max(broadcast(-708.0), value));
  const Pack shifted = x * std::numbers::log2e + kShift;
  const Pack k = shifted - kShift;
  const Pack r = x - k * kLn2High - k * kLn2Low;
  constexpr std::array kCosh = {1.0,         1.0 / 2,       1.0 / 24,       1.0 / 720,
                                1.0 / 40320, 1.0 / 3628800, 1.0 / 479001600};
  constexpr std::array kSinh = {1.0,          1.0 / 6,        1.0 / 120,       1.0 / 5040,
                                1.0 / 362880, 1.0 / 39916800, 1.0 / 6227020800};
  const auto power =
      std::bit_cast<Pack>((std::bit_cast<Bits>(shifted) << 52) + std::bit_cast<std::uint64_t>(1.0));
  return power * (polynomial(kCosh, r * r) + r * polynomial(kSinh, r * r));
}

}  // namespace binodal
