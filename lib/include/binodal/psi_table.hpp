// ψ(ρ) = ∫ √(κ/κ₀) dρ, in which the gradient energy of any κ(ρ) is κ₀|∇ψ|²/2.
#pragma once

#include <array>
#include <binodal/fluid.hpp>
#include <binodal/single_pack.hpp>
#include <vector>

namespace binodal {

/// Parabolas in s = ρ^(1/4), so that thin vapour has nodes too. They join smoothly, and ψ′ is their
/// exact derivative, which keeps the dynamics reversible. κ is right to about 1e-6 in a liquid and
/// 1e-4 in a vapour that is 1e5 times thinner.
class PsiTable {
 public:
  template <class Number>
  struct Psi {
    Number value;
    Number slope;  ///< dψ/dρ
  };

  /// Throws an InputError unless κ/κ₀ is positive and finite at every density of the fluid.
  PsiTable(const Kappa& kappa, const EquationOfState& eos);

  [[nodiscard]] Psi<double> at(double density) const {
    const double s = std::sqrt(std::sqrt(density));
    const auto [value, rise] = in_root(s);
    return {value, rise / (4 * s * s * s)};
  }
  [[nodiscard]] Psi<Pack> at(Pack density) const { return in_lanes<double>(density); }
  [[nodiscard]] Psi<SinglePack> at(SinglePack density) const { return in_lanes<float>(density); }

 private:
  static constexpr int kIntervals = 4096;

  /// ψ and dψ/ds. Any argument, NaN too, stays within the table.
  [[nodiscard]] Psi<double> in_root(double s) const {
    const double place = s / step_;
    const int below = place < kIntervals ? static_cast<int>(place) : kIntervals - 1;
    const Psi<double>& node = nodes_[below];
    const double past = place - below;
    const double gain = past * (nodes_[below + 1].slope - node.slope);
    return {node.value + past * step_ * (node.slope + gain / 2), node.slope + gain};
  }

  template <class Real>
  [[nodiscard]] Psi<PackOf<Real>> in_lanes(PackOf<Real> density) const {
    const PackOf<Real> s = sqrt(sqrt(density));
    std::array<Real, kLanesOf<Real>> values;
    std::array<Real, kLanesOf<Real>> rises;
    for (int lane = 0; lane < kLanesOf<Real>; ++lane) {
      const auto [value, rise] = in_root(s[lane]);
      values[lane] = static_cast<Real>(value);
      rises[lane] = static_cast<Real>(rise);
    }
    return {load_pack(values.data()), load_pack(rises.data()) / (4.0 * s * s * s)};
  }

  double step_;                     ///< of s
  std::vector<Psi<double>> nodes_;  ///< ψ and dψ/ds
};

}  // namespace binodal
