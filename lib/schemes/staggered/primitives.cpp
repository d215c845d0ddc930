#include "schemes/staggered/primitives.hpp"

#include "base/float_traps.hpp"

namespace binodal::staggered {
namespace {

template <class Cell, class Real>
BINODAL_HOT_LOOP void find_velocities_in(const Batch<Real>& shared) {
  constexpr int kDimension = Cell::kDimension;
  constexpr int kLagging = kDimension > 1 ? kDimension - 1 : -1;
  const double* ahead = shared.take_row_ahead();
  const Batch<Real> batch = shared;  // a copy, as in detail::evaluate_each
  for (std::ptrdiff_t i = 0; i < batch.count; i += kLanesOf<Real>) {
    detail::prefetch<Real>(ahead + i);
    const Cell cell(batch, i);
    const auto v = cell.vector([&](auto d) {
      const auto face = cell.high(d);
      const auto moving = face(kMomentum) * reciprocal(face.mean(kDensity));
      // A face with no fluid on either side already holds its wall's or reservoir's velocity.
      const auto touches_fluid = cell.is_fluid() | face.high(d).is_fluid();
      return select(cell.pack(face.is_open()) != 0, moving,
                    select(touches_fluid, 0, face(kVelocity)));
    });
    const auto j = cell.vector([&](auto d) {
      if constexpr (d == kLagging) {
        return cell.low(d).is_open() * cell.low(d).value(kDensity) * cell.low(d)(kVelocity);
      } else {
        return cell.high(d).is_open() * cell.high(d).value(kDensity) * v[d];
      }
    });
#pragma GCC unroll 3
    for (int d = 0; d < kDimension; ++d) {
      const std::ptrdiff_t plane = d == kLagging ? batch.planes[kMaxStencilWidth - 1] : 0;
      store(row_of(batch.fields, kVelocity[d]) + i, v[d]);
      store(row_of(batch.fields, kMassFlux[d]) + i + plane, j[d]);
    }
  }
}

/// Cells that are not fluid keep the temperature that they were given.
template <class Real>
void take_temperatures(const Batch<Real>& batch, const Real* found) {
  Real* temperature = row_of(batch.fields, kTemperature);
  const Real* kind = row_of(batch.fields, detail::kCellKind);
  for (int i = 0, count = batch.count; i < count; i += kLanesOf<Real>) {
    store(temperature + i,
          select(load_pack(kind + i) > 0, load_pack(found + i), load_pack(temperature + i)));
  }
}

/// The equation of state gives s per mass, and the bulk's part of μ.
template <class Real>
BINODAL_HOT_LOOP void complete_potentials(int count, Real* fields, const Real* stored_potential) {
  Real* entropy = row_of(fields, kEntropy);
  Real* potential = row_of(fields, kChemicalPotential);
  for (int i = 0; i < count; i += kLanesOf<Real>) {
    store(entropy + i, load_pack(row_of(fields, kDensity) + i) * load_pack(entropy + i));
    store(potential + i, load_pack(potential + i) + load_pack(stored_potential + i));
  }
}

}  // namespace

template <class Real>
void find_velocities(const Batch<Real>& batch) {
  detail::with_cell_type(batch, [&]<class Cell>() { find_velocities_in<Cell>(batch); });
}

template <class Real>
void find_internal_energy(const Batch<Real>& batch, const ThermodynamicRows<Real>& rows) {
  const auto kernel = [stored = rows.stored_energy](auto cell) {
    const auto twice_kinetic = [](auto face) {
      return face.mean(kDensity) * face(kVelocity) * face(kVelocity);
    };
    const auto kinetic = 0.5 * cell.sum([&](auto d) { return cell.mean(d, twice_kinetic); });
    return (cell(kTotalEnergy) - kinetic - cell.from(stored)) * reciprocal(cell(kDensity));
  };
  detail::evaluate_in_cells(batch, kernel, rows.internal_energy, true);
}

template <class Real>
void find_thermodynamics(const Fluid& fluid, const Batch<Real>& batch,
                         const ThermodynamicRows<Real>& rows) {
  const Real* energy = rows.internal_energy;
  Real* fields = batch.fields;
  const Real* density = row_of(fields, kDensity);
  Real* temperature = row_of(fields, kTemperature);
  Real* pressure = row_of(fields, kPressure);
  if (batch.walled) {
    // A vector holds cells that are not fluid too, and their energy may belong to no temperature.
    const FloatTraps traps(FloatTraps::kLifted);
    fluid.eos->temperature_and_pressure_of(batch.count, density, energy, rows.fluid_temperature,
                                           pressure);
    take_temperatures(batch, rows.fluid_temperature);
  } else {
    fluid.eos->temperature_and_pressure_of(batch.count, density, energy, temperature, pressure);
  }
  fluid.eos->entropies_and_potentials_of(batch.count, density, temperature,
                                         row_of(fields, kEntropy),
                                         row_of(fields, kChemicalPotential));
  complete_potentials(batch.count, fields, rows.stored_potential);
}

template void find_velocities(const Batch<double>&);
template void find_internal_energy(const Batch<double>&, const ThermodynamicRows<double>&);
template void find_thermodynamics(const Fluid&, const Batch<double>&,
                                  const ThermodynamicRows<double>&);
template void find_velocities(const Batch<float>&);
template void find_internal_energy(const Batch<float>&, const ThermodynamicRows<float>&);
template void find_thermodynamics(const Fluid&, const Batch<float>&,
                                  const ThermodynamicRows<float>&);

}  // namespace binodal::staggered
