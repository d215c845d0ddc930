// What crosses an opening whose two cells differ. A face carries the mean of its cells, so where
// the flow outruns conduction, an outlet would impose the reservoir's state upstream, as a zigzag.
// It carries the arriving fluid instead. Only fluxes switch with the flow: a force that did would
// act as a negative impedance, and drive sound.
#pragma once

#include <algorithm>
#include <binodal/fluid.hpp>
#include <binodal/staggered_location.hpp>

#include "fluid/transport.hpp"
#include "grid/reservoir_fields.hpp"
#include "rhs/plane_ring.hpp"

namespace binodal::staggered {

/// The cells are locations in the rows of the pass. Fluxes count outwards.
template <class Real>
class OpeningCells {
 public:
  OpeningCells(const Reservoirs& reservoirs, int side, const Real* inside, Real* beyond)
      : reservoir_(reservoirs[side]), side_(side), inside_(inside), beyond_(beyond) {}

  /// What is added to the face's ρ̂v.
  [[nodiscard]] double upwind_mass() const {
    const double share = upwind_share();
    return share == 0 ? 0 : -share * outflow() * rise(kDensity) / 2;
  }

  /// What is added to the terms' energy flux. Out go the arriving entropy and the enthalpy of
  /// upwind_mass(), and no heat by conduction.
  [[nodiscard]] double upwind_heat(const Fluid& fluid, double spacing) const {
    const double share = upwind_share();
    if (share == 0) return 0;
    const auto conductivity = [&](const Real* cell) {
      return acting_transport(fluid, *row_of(cell, kDensity), *row_of(cell, kTemperature))
          .conductivity;
    };
    const double conducted =
        -(conductivity(inside_) + conductivity(beyond_)) / 2 * rise(kTemperature) / spacing;
    const double entropy = inside(kEntropy) / inside(kDensity);
    const double carried =
        outflow() * inside(kTemperature) * (beyond(kDensity) * entropy - beyond(kEntropy)) / 2;
    return share * (carried - conducted) +
           upwind_mass() * (inside(kTemperature) * entropy - rise(kChemicalPotential) / 2);
  }

  /// The added fields leave with the amounts per mass that arrive.
  void upwind_fields(const std::vector<ReservoirValue>& added) const {
    const double share = added.empty() ? 0 : upwind_share();
    if (share == 0) return;
    for (const ReservoirValue& field : added) {
      const double compression = field.is_per_volume ? beyond(kDensity) / inside(kDensity) : 1;
      *row_of(beyond_, field.slot) +=
          share * (compression * inside(field.slot) - beyond(field.slot));
    }
  }

  /// How far an outflow is treated as above, as its cell Péclet number goes from 1 to 2.
  [[nodiscard]] double upwind_share() const {
    const double flux = inside(kDensity) * outflow();
    const double conducted = reservoir_.conducted_flux;
    if (!(2 * flux > conducted)) return 0;
    return own_phase_share() * (flux < conducted ? 2 * flux / conducted - 1 : 1);
  }

  /// The force ⟨ρ⟩Δμ + ⟨s⟩ΔT misses ΔP in the third order, by bars if 50 K lie across an opening in
  /// water. This normal stress makes up for that. Jumps under 1% of T keep the plain force, which
  /// gives the exact equilibrium.
  [[nodiscard]] double stress_against_jump(const EquationOfState& eos, double pressure) const {
    constexpr double kSmallJump = 0.01;
    const double mean = (inside(kTemperature) + beyond(kTemperature)) / 2;
    const double excess = std::abs(rise(kTemperature)) / (kSmallJump * mean) - 1;
    if (!(excess > 0) || reservoir_.prescribes_flow()) return 0;
    const double force = (inside(kDensity) + beyond(kDensity)) / 2 * bulk_potential_rise(eos) +
                         (inside(kEntropy) + beyond(kEntropy)) / 2 * rise(kTemperature);
    return std::min(excess, 1.0) * own_phase_share() * (force - (pressure - inside(kPressure)));
  }

 private:
  [[nodiscard]] double inside(Field field) const { return *row_of(inside_, field); }
  [[nodiscard]] double beyond(Field field) const { return *row_of(beyond_, field); }
  [[nodiscard]] double rise(Field field) const { return beyond(field) - inside(field); }
  /// The face's velocity, which its low cell holds.
  [[nodiscard]] double outflow() const {
    const Field velocity = kVelocity[axis_of(side_)];
    return end_of(side_) == kLow ? -beyond(velocity) : inside(velocity);
  }

  /// 1 in the reservoir's own phase. From halfway to the other's spinodal, it falls to 0.
  [[nodiscard]] double own_phase_share() const {
    const double excess = inside(kDensity) - reservoir_.density;
    const Range& own = reservoir_.own_phase;
    const double way = (excess < 0 ? own.low : own.high) - reservoir_.density;
    return way == 0 ? 0 : std::clamp(2 - 2 * excess / way, 0.0, 1.0);
  }

  /// Without the stored energy's part of μ, and rounded as it is in the cells.
  [[nodiscard]] double bulk_potential_rise(const EquationOfState& eos) const {
    using Row = std::array<Real, kLanesOf<Real>>;
    alignas(Pack) Row density;
    alignas(Pack) Row temperature;
    alignas(Pack) Row entropy;
    alignas(Pack) Row potential;
    density.fill(beyond(kDensity));
    temperature.fill(beyond(kTemperature));
    density[0] = inside(kDensity);
    temperature[0] = inside(kTemperature);
    eos.entropies_and_potentials_of(kLanesOf<Real>, density.data(), temperature.data(),
                                    entropy.data(), potential.data());
    return potential[1] - potential[0];
  }

  const Reservoir& reservoir_;
  int side_;
  const Real* inside_;
  Real* beyond_;
};

}  // namespace binodal::staggered
