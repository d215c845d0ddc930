#include <binodal/error.hpp>
#include <binodal/exact_sum.hpp>
#include <cmath>

namespace binodal {

// Leaves each digit but the highest in [0, 2^32), which is the same for every order of the terms.
void ExactSum::carry() {
  for (std::size_t i = 0; i + 1 < digits_.size(); ++i) {
    digits_[i + 1] += digits_[i] >> 32;
    digits_[i] &= 0xFFFFFFFF;
  }
  uncarried_ = 0;
}

double ExactSum::value() const {
  if (not_finite_ != 0) return not_finite_;
  ExactSum sum = *this;
  sum.carry();
  const bool negative = sum.digits_.back() < 0;
  if (negative) {
    for (auto& digit : sum.digits_) digit = -digit;
    sum.carry();
  }
  // The three leading digits hold at least 65 bits.
  int top = static_cast<int>(digits_.size()) - 1;
  while (top > 2 && sum.digits_[top] == 0) --top;
  const auto digit = [&](int below) { return static_cast<double>(sum.digits_[top - below]); };
  const double leading = digit(0) + (digit(1) * 0x1p-32 + digit(2) * 0x1p-64);
  return std::ldexp(negative ? -leading : leading, 32 * top - 1075);
}

std::vector<double> ExactSum::totals(std::span<const ExactSum> sums, MPI_Comm comm) {
  // A carried digit is under 2^32, so doubles add those of a million ranks without rounding.
  constexpr std::size_t kDigits = std::tuple_size_v<decltype(digits_)>;
  std::vector<double> words;
  words.reserve(sums.size() * (kDigits + 1));
  for (ExactSum sum : sums) {
    sum.carry();
    for (const auto digit : sum.digits_) words.push_back(static_cast<double>(digit));
    words.push_back(sum.not_finite_);
  }
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, words.data(), static_cast<int>(words.size()), MPI_DOUBLE,
                          MPI_SUM, comm));
  std::vector<double> result;
  result.reserve(sums.size());
  for (auto word = words.begin(); word != words.end(); ++word) {
    ExactSum sum;
    for (auto& digit : sum.digits_) digit = static_cast<std::int64_t>(*word++);
    sum.not_finite_ = *word;
    result.push_back(sum.value());
  }
  return result;
}

}  // namespace binodal
