// Sums without rounding, which therefore do not depend on the order of the terms or on the ranks.
#pragma once

#include <mpi.h>

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace binodal {

/// A fixed-point number that spans every double, in digits of 32 bits: the "small
/// superaccumulator" of R. M. Neal, arXiv:1505.05571. It takes 550 bytes, and about 2 ns a term.
class ExactSum {
 public:
  ExactSum& operator+=(double term) {
    // |term| = mantissa × 2^(exponent − 1075)
    const auto bits = std::bit_cast<std::uint64_t>(term);
    std::uint64_t mantissa = bits & (kImplicitBit - 1);
    auto exponent = static_cast<unsigned>(bits >> 52U) & 0x7FFU;
    if (exponent == 0x7FFU) {
      not_finite_ += term;
      return *this;
    }
    if (exponent == 0) {
      exponent = 1;
    } else {
      mantissa |= kImplicitBit;
    }
    const unsigned shift = exponent % 32;
    const std::int64_t sign = 1 - 2 * static_cast<std::int64_t>(bits >> 63U);
    digits_[exponent / 32] += sign * static_cast<std::int64_t>((mantissa << shift) & 0xFFFFFFFFU);
    digits_[exponent / 32 + 1] += sign * static_cast<std::int64_t>(mantissa >> (32 - shift));
    if (++uncarried_ == kMostUncarried) carry();
    return *this;
  }

  /// The sum of this rank's terms, to within one unit in the last place.
  [[nodiscard]] double value() const;
  /// The sum over all ranks, on every rank. Collective.
  [[nodiscard]] double total(MPI_Comm comm) const { return totals({this, 1}, comm)[0]; }
  /// total() of each, in one exchange.
  static std::vector<double> totals(std::span<const ExactSum> sums, MPI_Comm comm);

 private:
  static constexpr std::uint64_t kImplicitBit = std::uint64_t{1} << 52U;
  static constexpr int kMostUncarried = 1024;  // each adds under 2^52 to a digit
  void carry();

  std::array<std::int64_t, 67> digits_ = {};
  double not_finite_ = 0;
  int uncarried_ = 0;
};

}  // namespace binodal
