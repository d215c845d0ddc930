#include "schemes/staggered/primitives.hpp"

namespace binodal::staggered {
namespace {

template <class Cell>
BINODAL_HOT_LOOP void find_velocities_in(const detail::Batch& shared) {
  constexpr int kDimension = Cell::kDimension;
  constexpr int kLagging = kDimension > 1 ? kDimension - 1 : -1;
  const double* ahead = shared.take_row_ahead();
  const detail::Batch batch = shared;  // a copy, as in detail::evaluate
  for (std::ptrdiff_t i = 0; i < batch.count; i += kLanes) {
    detail::prefetch(ahead + i);
    const Cell cell(batch, i);
    const auto v = cell.vector([&](auto d) {
      const auto face = cell.high(d);
      const Pack moving = face(kVelocity) * reciprocal(face.mean(kDensity));
      // A face with no fluid on either side already holds its wall's or reservoir's velocity.
      const auto touches_fluid = cell.is_fluid() | face.high(d).is_fluid();
      return broadcast(face.is_open()) != 0 ? moving : touches_fluid ? Pack{} : face(kVelocity);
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
void take_temperatures(const detail::Batch& batch, const double* found) {
  double* temperature = row_of(batch.fields, kTemperature);
  const double* kind = row_of(batch.fields, detail::kCellKind);
  for (int i = 0, count = batch.count; i < count; i += kLanes) {
    store(temperature + i, load(kind + i) > 0 ? load(found + i) : load(temperature + i));
  }
}

BINODAL_HOT_LOOP void complete_potentials(int count, double* fields,
                                          const double* stored_potential) {
  double* entropy = row_of(fields, kEntropy);
  double* potential = row_of(fields, kChemicalPotential);
  for (int i = 0; i < count; i += kLanes) {
    store(entropy + i, load(row_of(fields, kDensity) + i) * load(entropy + i));
    store(potential + i, load(potential + i) + load(stored_potential + i));
  }
}

}  // namespace

StateSlots slots_of_state(int dimension) {
  StateSlots slots = {};
  slots[StateFields::kDensity] = kDensity.slot;
  for (int c = 0; c < dimension; ++c) slots[StateFields::momentum(c)] = kVelocity[c].slot;
  slots[StateFields{dimension}.energy()] = kTemperature.slot;
  return slots;
}

void find_velocities(const detail::Batch& batch) {
  detail::with_cell_type(batch, [&]<class Cell>() { find_velocities_in<Cell>(batch); });
}

void find_internal_energy(const detail::Batch& batch, const double* stored, double* energy) {
  const auto kernel = [stored](auto cell) {
    const auto twice_kinetic = [](auto face) {
      return face.mean(kDensity) * face(kVelocity) * face(kVelocity);
    };
    const Pack kinetic = 0.5 * cell.sum([&](auto d) { return cell.mean(d, twice_kinetic); });
    return (cell(kTemperature) - kinetic - cell.from(stored)) * reciprocal(cell(kDensity));
  };
  detail::evaluate_in_cells(batch, kernel, energy, true);
}

void find_thermodynamics(const Fluid& fluid, const detail::Batch& batch, double* energy,
                         const double* stored_potential) {
  double* fields = batch.fields;
  const double* density = row_of(fields, kDensity);
  double* temperature = row_of(fields, kTemperature);
  fluid.eos->temperature_and_pressure(
      batch.count, density, energy, batch.walled ? energy : temperature, row_of(fields, kPressure));
  if (batch.walled) take_temperatures(batch, energy);
  fluid.eos->entropies_and_potentials(batch.count, density, temperature, row_of(fields, kEntropy),
                                      row_of(fields, kChemicalPotential));
  complete_potentials(batch.count, fields, stored_potential);
}

}  // namespace binodal::staggered
