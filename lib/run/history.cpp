#include "run/history.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/exact_sum.hpp>
#include <cmath>

#include "grid/state_fields.hpp"

namespace binodal {
namespace {

enum HistorySum {
  kKineticEnergy,
  kGradientEnergy,
  kEntropy,
  kTemperatureSum,
  kPressureSum,
  kFirstConserved
};
// A minimum is minus the maximum of the negatives, so that one reduction serves both.
enum Maximum { kMinusDensity, kDensest, kMinusTemperature, kHottest, kSpeedSquared, kMaxima };

/// Σ ½⟨ρ⟩v², of which an opening's face counts half.
void add_kinetic_energy_of_faces(const Model& model, Solver& solver, ExactSum& sum) {
  const Grid& grid = model.grid();
  const FieldArrays<const double>& fields = solver.fields();
  for (int axis = 0; axis < grid.dimension; ++axis) {
    const std::span<const double> momentum = solver.state_field(StateFields::momentum(axis));
    const auto add_opening = [&](Side side, Index i, double v) {
      const double density = model.reservoirs()[side_number(axis, side)].density_beyond(
          fields.density[i], side_number(axis, side));
      sum += (fields.density[i] + density) * v * v / 8;
    };
    grid.local.for_each([&](const Index3& cell, Index i) {
      if (grid.is_solid(i)) return;
      const double v = fields.face_velocity[axis][i];
      if (cell[axis] == 0 && grid.open[axis][kLow])
        add_opening(kLow, i, 2 * fields.velocity[axis][i] - v);
      if (cell[axis] == grid.cells[axis] - 1 && grid.open[axis][kHigh])
        return add_opening(kHigh, i, v);
      sum += 0.5 * momentum[model.state_grid().local.offset(cell)] * v;
    });
  }
}

}  // namespace

std::vector<std::string> history_columns(const Model& model) {
  std::vector<std::string> names = {"dt"};
  for (const StateFields::Entry& field : model.state_fields()) {
    if (field.declaration.conserved) names.push_back(field.name == "density" ? "mass" : field.name);
  }
  names.insert(names.end(), {"kinetic_energy", "gradient_energy", "entropy", "density_min",
                             "density_max", "temperature_min", "temperature_max",
                             "temperature_mean", "pressure_mean", "speed_max"});
  return names;
}

std::vector<double> history_row(const Model& model, Solver& solver) {
  const Grid& grid = model.grid();
  const EquationOfState& eos = *model.fluid().eos;

  const FieldArrays<const double>& fields = solver.fields();
  const StateFields& state = model.state_fields();
  const auto& velocity = grid.staggered ? fields.face_velocity : fields.velocity;

  std::vector<ExactSum> sums(kFirstConserved + state.count());
  std::array<double, kMaxima> most = {};
  most.fill(-std::numeric_limits<double>::infinity());
  for (Index cell = 0; cell < grid.local.count(); ++cell) {
    if (grid.is_solid(cell)) continue;
    const double density = fields.density[cell];
    const double temperature = fields.temperature[cell];
    double speed_squared = 0;
    for (int axis = 0; axis < grid.dimension; ++axis) {
      speed_squared += velocity[axis][cell] * velocity[axis][cell];
    }
    if (!grid.staggered) sums[kKineticEnergy] += 0.5 * density * speed_squared;
    sums[kEntropy] += density * eos.entropy(density, temperature);
    sums[kTemperatureSum] += temperature;
    sums[kPressureSum] += fields.pressure[cell];
    const std::array values = {-density, density, -temperature, temperature, speed_squared};
    for (int i = 0; i < kMaxima; ++i) most[i] = std::max(most[i], values[i]);
  }
  if (grid.staggered) add_kinetic_energy_of_faces(model, solver, sums[kKineticEnergy]);
  for (int field = 0; field < state.count(); ++field) {
    if (const auto& entropy = state[field].declaration.entropy) {
      for (const double value : solver.state_field(field)) sums[kEntropy] += entropy(value);
    }
    if (!state[field].declaration.conserved) continue;
    ExactSum& sum = sums[kFirstConserved + field];
    for (const double value : solver.state_field(field)) sum += value;
  }
  const std::span<const double> stored = solver.gradient_energy();
  for (Index cell = 0; cell < grid.local.count(); ++cell) {
    if (!grid.is_solid(cell)) sums[kGradientEnergy] += stored[cell];
  }
  const std::vector<double> total = ExactSum::totals(sums, grid.comm);
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, most.data(), kMaxima, MPI_DOUBLE, MPI_MAX, grid.comm));

  const double volume = grid.cell_volume();
  const auto cells = static_cast<double>(grid.fluid_count());
  std::vector<double> row = {solver.clock().dt};
  for (int field = 0; field < state.count(); ++field) {
    if (state[field].declaration.conserved) row.push_back(total[kFirstConserved + field] * volume);
  }
  row.insert(row.end(), {total[kKineticEnergy] * volume, total[kGradientEnergy] * volume,
                         total[kEntropy] * volume, -most[kMinusDensity], most[kDensest],
                         -most[kMinusTemperature], most[kHottest], total[kTemperatureSum] / cells,
                         total[kPressureSum] / cells, std::sqrt(most[kSpeedSquared])});
  return row;
}

}  // namespace binodal
