// The isothermal mode: a fluid whose heat capacity is infinite.
#pragma once

#include <binodal/fluid.hpp>
#include <memory>

namespace binodal {

/// `eos`, except that every state has `temperature` whatever its energy. Sound then travels at the
/// isothermal speed, and the temperature does not fluctuate.
std::unique_ptr<EquationOfState> isothermal_at(double temperature,
                                               std::unique_ptr<EquationOfState> eos);

namespace detail {
class HelmholtzFluid;
}

/// The Helmholtz energy that `eos` is, isothermal or not; null if it is none.
const detail::HelmholtzFluid* helmholtz_model(const EquationOfState& eos);

}  // namespace binodal
