#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/psi_table.hpp>

#include "base/text.hpp"

namespace binodal {
namespace {

constexpr double kDensestFluid = 30;  // g/cm³, for an equation of state that has no limit

}  // namespace

PsiTable::PsiTable(const Kappa& kappa, const EquationOfState& eos)
    : step_(std::pow(std::isfinite(eos.max_density()) ? eos.max_density() : kDensestFluid, 0.25) /
            kIntervals) {
  for (int i = 0; i <= kIntervals; ++i) {
    // A law may diverge at either end.
    const double s = step_ * std::clamp<double>(i, 0.5, kIntervals - 1e-3);
    const double density = s * s * s * s;
    const double factor = kappa.factor(density);
    if (!(factor > 0 && std::isfinite(factor))) {
      throw InputError("fluid.kappa_law gives " + rounded(factor) + " times fluid.kappa at " +
                       rounded(density) + " g/cm^3, and kappa must be positive and finite");
    }
    const double rise = 4 * s * s * s * std::sqrt(factor);
    nodes_.push_back(
        {i == 0 ? 0 : nodes_.back().value + step_ * (nodes_.back().slope + rise) / 2, rise});
  }
}

}  // namespace binodal
