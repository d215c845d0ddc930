// A SinglePack is one vector register of floats: twice the lanes of a Pack, with its arithmetic. A
// formula that names neither, and says `select` for `?:`, serves both precisions.
#pragma once

#include <binodal/pack.hpp>
#include <bit>
#include <concepts>
#include <cstdint>
#include <numbers>
#include <type_traits>

namespace binodal {
namespace detail {

using Floats = float __attribute__((vector_size(sizeof(Pack))));
using UnalignedFloats [[gnu::aligned(alignof(float))]] = Floats;
using UnalignedFloatPack [[gnu::aligned(alignof(float))]] = FloatPack;

inline Floats square_root(Floats value) {
#if defined(__AVX512F__)
  return _mm512_maskz_sqrt_ps(0xFFFF, value);
#elif defined(__AVX__)
  return _mm256_sqrt_ps(value);
#elif defined(__SSE2__)
  return _mm_sqrt_ps(value);
#else
  return Floats{std::sqrt(value[0]), std::sqrt(value[1]), std::sqrt(value[2]), std::sqrt(value[3])};
#endif
}

}  // namespace detail

/// A class and not a bare vector, so that a double beside it is rounded in place of being refused.
class SinglePack {
 public:
  SinglePack() = default;
  SinglePack(double value) : lanes_(static_cast<float>(value) - detail::Floats{}) {}
  explicit SinglePack(detail::Floats lanes) : lanes_(lanes) {}

  [[nodiscard]] detail::Floats lanes() const { return lanes_; }
  float operator[](int lane) const { return lanes_[lane]; }

  friend SinglePack operator-(SinglePack a) { return SinglePack(-a.lanes_); }
  friend SinglePack operator+(SinglePack a, SinglePack b) {
    return SinglePack(a.lanes_ + b.lanes_);
  }
  friend SinglePack operator-(SinglePack a, SinglePack b) {
    return SinglePack(a.lanes_ - b.lanes_);
  }
  friend SinglePack operator*(SinglePack a, SinglePack b) {
    return SinglePack(a.lanes_ * b.lanes_);
  }
  friend SinglePack operator/(SinglePack a, SinglePack b) {
    return SinglePack(a.lanes_ / b.lanes_);
  }
  SinglePack& operator+=(SinglePack other) { return *this = *this + other; }
  SinglePack& operator-=(SinglePack other) { return *this = *this - other; }
  SinglePack& operator*=(SinglePack other) { return *this = *this * other; }
  SinglePack& operator/=(SinglePack other) { return *this = *this / other; }

  using Condition = decltype(detail::Floats{} > detail::Floats{});
  friend Condition operator<(SinglePack a, SinglePack b) { return a.lanes_ < b.lanes_; }
  friend Condition operator>(SinglePack a, SinglePack b) { return a.lanes_ > b.lanes_; }
  friend Condition operator<=(SinglePack a, SinglePack b) { return a.lanes_ <= b.lanes_; }
  friend Condition operator>=(SinglePack a, SinglePack b) { return a.lanes_ >= b.lanes_; }
  friend Condition operator==(SinglePack a, SinglePack b) { return a.lanes_ == b.lanes_; }
  friend Condition operator!=(SinglePack a, SinglePack b) { return a.lanes_ != b.lanes_; }

  friend SinglePack max(SinglePack a, SinglePack b) {
    return SinglePack(a.lanes_ > b.lanes_ ? a.lanes_ : b.lanes_);
  }
  friend SinglePack min(SinglePack a, SinglePack b) {
    return SinglePack(a.lanes_ < b.lanes_ ? a.lanes_ : b.lanes_);
  }
  friend SinglePack abs(SinglePack a) { return max(a, -a); }
  friend SinglePack sqrt(SinglePack a) { return SinglePack(detail::square_root(a.lanes_)); }
  friend SinglePack rough_sqrt(SinglePack a) { return sqrt(a); }
  /// A division, since the bias of an estimate would be as large as the rounding.
  friend SinglePack reciprocal(SinglePack a) { return 1.0 / a; }

  /// Of a positive, normal number; as that of a Pack, with a shorter series.
  friend SinglePack log(SinglePack a) {
    using Bits = std::int32_t __attribute__((vector_size(sizeof(Pack))));
    using Unsigned = std::uint32_t __attribute__((vector_size(sizeof(Pack))));
    constexpr auto kRootHalf = std::bit_cast<std::uint32_t>(std::numbers::sqrt2_v<float> / 2);
    const auto bits = Unsigned(a.lanes_);
    const Bits exponent = Bits(bits - kRootHalf) >> 23;
    const SinglePack m(detail::Floats(bits - (Unsigned(exponent) << 23)));
    const SinglePack z = (m - 1.0) / (m + 1.0);
    const SinglePack zz = z * z;
    return SinglePack(__builtin_convertvector(exponent, detail::Floats)) * std::numbers::ln2 +
           z * (2.0 + zz * (2.0 / 3 + zz * (2.0 / 5 + zz * (2.0 / 7 + zz * (2.0 / 9)))));
  }

 private:
  detail::Floats lanes_;
};

/// The pack of a row of doubles or of floats.
template <class Real>
using PackOf = std::conditional_t<std::same_as<Real, float>, SinglePack, Pack>;
template <class Real>
inline constexpr int kLanesOf = sizeof(Pack) / sizeof(Real);

/// A number in every lane, or a pack as it is.
template <class Real, class Value>
PackOf<Real> pack_of(Value value) {
  if constexpr (std::is_arithmetic_v<Value>) {
    return static_cast<double>(value) - PackOf<Real>{};
  } else {
    return value;
  }
}

/// A pack of the row's own precision.
inline Pack load_pack(const double* from) { return load(from); }
inline SinglePack load_pack(const float* from) {
  return SinglePack(*reinterpret_cast<const detail::UnalignedFloats*>(from));
}
template <std::same_as<SinglePack> Single>
void store(float* to, Single value) {
  *reinterpret_cast<detail::UnalignedFloats*>(to) = value.lanes();
}
/// Rounds kLanes doubles: the inverse of load(const float*).
inline void store(float* to, Pack value) {
  *reinterpret_cast<detail::UnalignedFloatPack*>(to) = __builtin_convertvector(value, FloatPack);
}

/// `holds ? a : b`, lane by lane. Either value may be a number.
template <class A, class B>
Pack select(decltype(Pack{} > Pack{}) holds, A a, B b) {
  return holds ? pack_of<double>(a) : pack_of<double>(b);
}
template <class A, class B>
SinglePack select(SinglePack::Condition holds, A a, B b) {
  return SinglePack(holds ? pack_of<float>(a).lanes() : pack_of<float>(b).lanes());
}

}  // namespace binodal
