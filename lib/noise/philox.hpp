// Normal numbers from a counter, a vector register at a time: Philox4x32-10 (Salmon, Moraes, Dror
// and Shaw, "Parallel random numbers: as easy as 1, 2, 3", SC11) and the Box-Muller transform.
#pragma once

#include <array>
#include <binodal/single_pack.hpp>
#include <bit>
#include <cstdint>
#include <numbers>

namespace binodal {

inline constexpr int kFloatLanes = 2 * kLanes;
using detail::Floats;
using Words = std::uint32_t __attribute__((vector_size(sizeof(Pack))));
using SignedWords = std::int32_t __attribute__((vector_size(sizeof(Pack))));
using DoubleWords = std::uint64_t __attribute__((vector_size(sizeof(Pack))));

constexpr std::ptrdiff_t whole_float_vectors(std::ptrdiff_t count) {
  return (count + kFloatLanes - 1) / kFloatLanes * kFloatLanes;
}

template <class Vector, class Element>
Vector load_as(const Element* from) {
  Vector value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

inline void store(float* to, Floats value) { std::memcpy(to, &value, sizeof value); }

/// The full product of the low halves.
inline DoubleWords multiply_low(DoubleWords a, std::uint32_t b) {
#if defined(__AVX512F__)
  return DoubleWords(_mm512_maskz_mul_epu32(0xFF, __m512i(a), _mm512_set1_epi64(b)));
#elif defined(__AVX2__)
  return DoubleWords(_mm256_mul_epu32(__m256i(a), _mm256_set1_epi64x(b)));
#elif defined(__SSE2__) && !defined(__AVX__)
  return DoubleWords(_mm_mul_epu32(__m128i(a), _mm_set1_epi64x(b)));
#else
  return (a & 0xFFFFFFFF) * b;
#endif
}

/// The high halves, moved to the low ones. A shuffle, since shifts compete with the multiplier.
inline DoubleWords high_half(DoubleWords a) {
#if defined(__AVX512F__)
  return DoubleWords(_mm512_maskz_shuffle_epi32(0xFFFF, __m512i(a), _MM_PERM_CDAB));
#else
  return a >> 32;
#endif
}

/// Those of `even` and of `odd`, in turn.
inline Words low_halves(DoubleWords even, DoubleWords odd) {
#if defined(__AVX512F__)
  return Words(_mm512_mask_shuffle_epi32(__m512i(even), 0xAAAA, __m512i(odd), _MM_PERM_CDAB));
#else
  return Words((even & 0xFFFFFFFF) | odd << 32);
#endif
}

/// The generator for counters that differ only in their first two words.
class Philox {
 public:
  Philox(std::array<std::uint32_t, 2> key, std::array<std::uint32_t, 2> shared_words)
      : key_(key), shared_(shared_words) {}

  /// The four words of each counter, for N vectors. A round waits for the one before, so only
  /// several vectors side by side keep the multipliers busy.
  template <std::size_t N>
  [[nodiscard]] std::array<std::array<Words, 4>, N> operator()(
      const std::array<Words, N>& first_words, const std::array<Words, N>& second_words) const {
    const DoubleWords zero = {};
    std::array<State, 2 * N> x;
#pragma GCC unroll 4
    for (std::size_t n = 0; n < N; ++n) {
      x[2 * n] = {DoubleWords(first_words[n]), DoubleWords(second_words[n]), zero + shared_[0],
                  zero + shared_[1]};
      x[2 * n + 1] = {high_half(x[2 * n][0]), high_half(x[2 * n][1]), x[2 * n][2], x[2 * n][3]};
    }
#pragma GCC unroll 10
    for (std::uint32_t round = 0; round < 10; ++round) {
#pragma GCC unroll 8
      for (std::size_t n = 0; n < 2 * N; ++n) x[n] = after_round(round, x[n]);
    }
    std::array<std::array<Words, 4>, N> words;
#pragma GCC unroll 16
    for (std::size_t k = 0; k < 4 * N; ++k) {
      words[k / 4][k % 4] = low_halves(x[k / 4 * 2][k % 4], x[k / 4 * 2 + 1][k % 4]);
    }
    return words;
  }

 private:
  /// Each word sits in the low half of a 64-bit lane, where the multiplier wants it.
  using State = std::array<DoubleWords, 4>;

  [[nodiscard]] State after_round(std::uint32_t round, const State& x) const {
    const DoubleWords product0 = multiply_low(x[0], 0xD2511F53);
    const DoubleWords product2 = multiply_low(x[2], 0xCD9E8D57);
    return {high_half(product2) ^ x[1] ^ (key_[0] + round * 0x9E3779B9), product2,
            high_half(product0) ^ x[3] ^ (key_[1] + round * 0xBB67AE85), product0};
  }

  std::array<std::uint32_t, 2> key_;
  std::array<std::uint32_t, 2> shared_;
};

/// c₀ + c₁x + c₂x² + ...
template <class... Rest>
Floats polynomial(Floats x, float constant, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return constant - Floats{};
  } else {
    return constant + x * polynomial(x, rest...);
  }
}

/// −2 ln u. With u = 2^e (1 + t) and |t| ≤ 1/3, a Chebyshev fit gives ln(1 + t)/t to 3e-7.
inline Floats minus_twice_log(Floats u) {
  constexpr auto kTwoThirds = std::bit_cast<std::int32_t>(2.0F / 3);
  const SignedWords exponent = (SignedWords(u) - kTwoThirds) >> 23;
  const Floats t = Floats(Words(u) - (Words(exponent) << 23)) - 1.0F;
  return t * polynomial(t, -1.99999968F, 0.999999711F, -0.666758487F, 0.500082923F, -0.395931855F,
                        0.329660367F, -0.342036207F, 0.300815179F) -
         2 * std::numbers::ln2_v<float> * __builtin_convertvector(exponent, Floats);
}

/// Two independent normals from two words. The radius takes 31 bits, so the tails reach 6.6.
inline std::array<Floats, 2> box_muller(Words radial, Words angular) {
  const Floats u = __builtin_convertvector(SignedWords(radial >> 1), Floats) * 0x1p-31F + 0x1p-32F;
  const Floats radius = detail::square_root(minus_twice_log(u));
  // Chebyshev fits of sin and cos of πs/2 for |s| ≤ 1; the spare bit picks the half plane.
  const Floats s = __builtin_convertvector(SignedWords(angular), Floats) * 0x1p-31F;
  const Floats sine = s * polynomial(s * s, 1.57079632F, -0.64596376F, 0.0796899183F,
                                     -0.00467414384F, 0.000151671704F);
  const Floats cosine =
      polynomial(s * s, 0.999999953F, -1.2336982F, 0.253650674F, -0.0208105152F, 0.000858134467F);
  const auto signed_radius = Floats(Words(radius) ^ radial << 31);
  return {signed_radius * cosine, signed_radius * sine};
}

}  // namespace binodal
