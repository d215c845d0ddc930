#include "schemes/staggered/boundaries.hpp"

#include <binodal/staggered_location.hpp>

#include "rhs/term_set.hpp"

namespace binodal::staggered {
namespace {

constexpr double kAnyTemperature = 300;

Pack load_kinds(const std::int8_t* kinds) {
  using Bytes = std::int8_t __attribute__((vector_size(kLanes)));
  using Integers = int __attribute__((vector_size(kLanes * sizeof(int))));
  Bytes bytes;
  std::memcpy(&bytes, kinds, sizeof bytes);
  return __builtin_convertvector(__builtin_convertvector(bytes, Integers), Pack);
}

auto own_facets(int axis) {
  return [axis](const BoundaryPlane& plane) -> const auto& { return plane.own_facets[axis]; };
}

}  // namespace

template <class Real>
Boundaries<Real>::Boundaries(const Model& model, const PlaneRing<Real>& ring)
    : model_(model),
      grid_(model.grid()),
      reservoirs_(model.reservoirs()),
      ring_(ring),
      values_(model.boundary_values()),
      map_(model, ring.tiles()),
      any_density_(1e-3 * std::min(1.0, model.fluid().eos->max_density())) {}

template <class Real>
Index Boundaries<Real>::step(Index plane, int axis, int sign) const {
  if (axis == 0) return sign;
  if (axis < grid_.dimension - 1) return sign * Index{ring_.tile().pitch};
  return ring_.planes()(plane + sign) - ring_.planes()(plane);
}

template <class Real>
OpeningCells<Real> Boundaries<Real>::cells_of(const Facet& face, Index plane) const {
  Real* low = ring_.planes()(plane) + face.offset;
  Real* high = low + step(plane, face.axis, 1);
  return {reservoirs_, face.surface, face.inward > 0 ? high : low, face.inward > 0 ? low : high};
}

template <class Real>
OpeningCells<Real> Boundaries<Real>::cells_of(const ReservoirCell& cell, Index plane) const {
  Real* beyond = ring_.planes()(plane) + cell.offset;
  const Real* inside = beyond + step(plane, axis_of(cell.side), inward(cell.side));
  return {reservoirs_, cell.side, inside, beyond};
}

template <class Real>
void Boundaries<Real>::begin_tile() {
  added_ = fields_in_reservoirs(grid_, model_.state_fields(), reservoirs_);
  for (int side = 0; side < kSides; ++side) {
    if (!is_open(grid_, side)) continue;
    const Reservoir& reservoir = reservoirs_[side];
    pressures_[side] = model_.fluid().eos->pressure(reservoir.density, reservoir.temperature);
  }
}

template <class Real>
void Boundaries<Real>::mark(Index plane) const {
  const BoundaryPlane& found = at(plane);
  Real* fields = ring_.planes()(plane);
  Real* density = row_of(fields, kDensity);
  Real* temperature = row_of(fields, kTemperature);
  // Where a cell has no state of its own, any possible one will do.
  const Pack any_density = broadcast(any_density_);
  const std::int8_t* kinds = found.kinds.data();
  for (Index i = 0, size = ring_.tile().plane_size(); i < size; i += kLanes) {
    const Pack kind = load_kinds(kinds + i);
    store(row_of(fields, detail::kCellKind) + i, kind);
    store(density + i, select(kind > 0, load(density + i), any_density));
    store(temperature + i, select(kind > 0, load(temperature + i), kAnyTemperature));
  }
  for (const auto [i, surface, value] : found.solid) {
    const Wall& wall = wall_of(grid_, surface);
    if (value != kNoValue) temperature[i] = values_[value];
    row_of(fields, detail::kWallConductance)[i] = value != kNoValue ? 2 : 0;
    row_of(fields, detail::kSlipLength)[i] = wall.slip ? INFINITY : wall.slip_length;
    for (int c = 0; c < grid_.dimension; ++c) row_of(fields, kVelocity[c])[i] = wall.velocity[c];
  }
  for (const ReservoirCell& cell : found.reservoir) {
    const Reservoir& reservoir = reservoirs_[cell.side];
    density[cell.offset] = reservoir.density;
    temperature[cell.offset] = reservoir.temperature;
    for (const ReservoirValue& field : added_[cell.side]) {
      row_of(fields, field.slot)[cell.offset] = field.value;
    }
    for (int c = 0; c < grid_.dimension; ++c) {
      if (cell.beyond[c] == Geometry::kFluid) continue;
      row_of(fields, kVelocity[c])[cell.offset] =
          cell.beyond[c] == Geometry::kSolid ? 0 : reservoir.velocity[c];
    }
  }
}

template <class Real>
void Boundaries<Real>::prescribe_flow(Index plane) const {
  Real* fields = ring_.planes()(plane);
  for (const Facet& face : at(plane).openings) {
    const Reservoir& reservoir = reservoirs_[face.surface];
    if (!reservoir.prescribes_flow()) continue;
    Real* low = row_of(fields, kDensity) + face.offset;  // row 0, so also the cell itself
    Real* high = low + step(plane, face.axis, 1);
    const auto [inside, beyond] = face.inward > 0 ? std::pair(high, low) : std::pair(low, high);
    *beyond = reservoir.density_beyond(*inside, face.surface);
    for (const ReservoirValue& field : added_[face.surface]) {
      if (field.is_per_volume) *row_of(beyond, field.slot) *= *beyond / reservoir.density;
    }
    row_of(fields, kVelocity[face.axis])[face.offset] =
        0.5 * (*low + *high) * reservoir.velocity[face.axis] + reservoir.mass_flux;
  }
}

template <class Real>
void Boundaries<Real>::add_wall_energy(const Rows& rows, const Batch<Real>& batch,
                                       const ThermodynamicRows<Real>& to) const {
  map_.for_each_in(rows, &BoundaryPlane::wetted,
                   [&](const WettedCell& cell, Index /*plane*/, Index i) {
                     const double density = row_of(batch.fields, kDensity)[i];
                     const auto [energy, slope] = cell.face.energy(density, values_);
                     to.stored_energy[i] += cell.face.weight * energy;
                     to.stored_potential[i] += cell.face.weight * slope;
                   });
}

template <class Real>
void Boundaries<Real>::set_reservoir_energy(const Rows& rows, Real* energy) const {
  map_.for_each_in(rows, &BoundaryPlane::reservoir,
                   [&](const ReservoirCell& cell, Index /*plane*/, Index i) {
                     energy[i] = reservoirs_[cell.side].energy;
                   });
}

// An outflow has the density that arrives. Of a prescribed mass flux, the momentum ⟨ρ⟩v has the
// value, but it is j = ρ̂v that must.
template <class Real>
void Boundaries<Real>::correct_mass_flux(const Facet& face, Index plane) const {
  const Reservoir& reservoir = reservoirs_[face.surface];
  Real* location = ring_.planes()(plane) + face.offset;
  Real& flux = *row_of(location, kMassFlux[face.axis]);
  flux -= face.inward * cells_of(face, plane).upwind_mass();
  if (reservoir.prescribes != Reservoir::Prescribes::kMassFlux || flux == 0) return;
  const auto prescribed = static_cast<Real>(reservoir.mass_flux);
  *row_of(location, kVelocity[face.axis]) *= prescribed / flux;
  flux = prescribed;
}

// An edge carries the mean velocity of its two sides. In a flow that outruns viscosity, an outlet
// would thus impose the reservoir's upstream, as a zigzag. Between the cell Reynolds numbers 1 and
// 2, the reservoir goes over to the velocity that arrives.
template <class Real>
void Boundaries<Real>::upwind_tangential_flow(const ReservoirCell& cell, Index plane) const {
  const int axis = axis_of(cell.side);
  const double viscous_flux = reservoirs_[cell.side].viscous_flux;
  Real* location = ring_.planes()(plane) + cell.offset;
  const Index inside = step(plane, axis, inward(cell.side));
  const Real* kind = row_of(location, detail::kCellKind) + inside;
  const Real* flux = row_of(location, kMassFlux[axis]) + (end_of(cell.side) == kLow ? 0 : inside);
  for (int c = 0; c < grid_.dimension; ++c) {
    const Index along = step(plane, c, 1);
    if (c == axis || kind[0] <= 0 || kind[along] <= 0) continue;
    const double outflow = -0.5 * inward(cell.side) * (flux[0] + flux[along]);
    if (!(outflow > viscous_flux)) continue;
    const double share = outflow < 2 * viscous_flux ? outflow / viscous_flux - 1 : 1;
    Real* velocity = row_of(location, kVelocity[c]);
    *velocity += share * (velocity[inside] - *velocity);
  }
}

template <class Real>
void Boundaries<Real>::continue_flow(Index plane) const {
  if (!grid_.has_openings()) return;
  for (const Facet& face : at(plane).openings) correct_mass_flux(face, plane);
  // A tile's first call is also the only one for the faces below its plane.
  if (grid_.dimension > 1 && plane < ring_.tile().cells.start[2]) {
    for (const Facet& face : at(plane - 1).openings) {
      if (face.axis == grid_.dimension - 1) correct_mass_flux(face, plane - 1);
    }
  }
  Real* fields = ring_.planes()(plane);
  for (const ReservoirCell& cell : at(plane).reservoir) {
    if (!cell.touches_own) continue;
    cells_of(cell, plane).upwind_fields(added_[cell.side]);
    upwind_tangential_flow(cell, plane);
    const int axis = axis_of(cell.side);
    const Index low = step(plane, axis, -1);
    for (const Field field : {kVelocity[axis], kMassFlux[axis]}) {
      Real* high = row_of(fields, field) + cell.offset;
      if (end_of(cell.side) == kLow) {
        high[low] = *high;
      } else {
        *high = high[low];
      }
    }
  }
}

// σ = Z v_in + √(2 k_B T Z Δx) W, as if a viscosity Z Δx brought the flow to rest within the cell.
// What enters has been at rest, and pays ρv²/2 more. What leaves is a jet, and gets nothing back.
template <class Real>
void Boundaries<Real>::resist_flow(const Rows& rows, const Batch<Real>& batch,
                                   Sum<Real>& stress) const {
  if (grid_.has_openings()) stress.clear_if_empty(batch.count);
  map_.for_each_in(
      rows, &BoundaryPlane::reservoir, [&](const ReservoirCell& cell, Index plane, Index i) {
        if (!cell.touches_own) return;
        const int axis = axis_of(cell.side);
        const Reservoir& reservoir = reservoirs_[cell.side];
        Real& normal = nth_row(stress.rows, axis)[i];
        const double inflow = inward(cell.side) * row_of(batch.fields, kVelocity[axis])[i];
        const double entering = inward(cell.side) * row_of(batch.fields, kMassFlux[axis])[i];
        const double dynamic_pressure =
            reservoir.prescribes_flow() || inflow < 0 ? 0 : entering * inflow / 2;
        normal =
            reservoir.impedance * inflow + dynamic_pressure - reservoir.drive +
            cells_of(cell, plane).stress_against_jump(*model_.fluid().eos, pressures_[cell.side]);
        if (batch.noise == nullptr) return;
        const double variance =
            2 * kBoltzmann * reservoir.temperature * reservoir.impedance * grid_.spacing[axis];
        normal += std::sqrt(variance) *
                  batch.noise[model_.terms().reservoir_channel(axis) * batch.noise_stride + i];
      });
}

// This heat leaves the face the entropy that arrives, if the flow outruns conduction. For an
// inflow, or another phase, it does so to first order in the difference.
template <class Real>
double Boundaries<Real>::upwind_heat(const Facet& face, Index plane) const {
  const Real* low = ring_.planes()(plane) + face.offset;
  const OpeningCells<Real> cells = cells_of(face, plane);
  const double exact = -face.inward * cells.upwind_heat(model_.fluid(), grid_.spacing[face.axis]);
  const double excess =
      std::abs(*row_of(low, kMassFlux[face.axis])) - reservoirs_[face.surface].conducted_flux;
  if (excess <= 0) return exact;
  const Real* high = low + step(plane, face.axis, 1);
  const auto entropy = [](const Real* cell) {
    return *row_of(cell, kEntropy) / *row_of(cell, kDensity);
  };
  const double temperature = (*row_of(low, kTemperature) + *row_of(high, kTemperature)) / 2;
  return exact +
         (1 - cells.upwind_share()) * excess * temperature * (entropy(low) - entropy(high)) / 2;
}

// A face also carries the mean pressure of its cells, and no force makes up for that where the flow
// is prescribed. What is sucked out must leave at the fluid's own: dP/ρ = dμ + s dT.
template <class Real>
double Boundaries<Real>::suction_work(const Facet& face, Index plane) const {
  const Real* low = ring_.planes()(plane) + face.offset;
  const double flux = *row_of(low, kMassFlux[face.axis]);
  if (!reservoirs_[face.surface].prescribes_flow() || face.inward * flux >= 0) return 0;
  const Real* high = low + step(plane, face.axis, 1);
  const auto sum = [&](Field field) { return *row_of(high, field) + *row_of(low, field); };
  const auto rise = [&](Field field) { return *row_of(high, field) - *row_of(low, field); };
  const double entropy = sum(kEntropy) / sum(kDensity);
  return flux * face.inward * (rise(kChemicalPotential) + entropy * rise(kTemperature)) / 2;
}

template <class Real>
void Boundaries<Real>::pass_heat(const Rows& rows, int axis, Real* flux, double duration,
                                 Flows& flows) const {
  Real* energy = nth_row(flux, StateFields::energy(grid_.dimension));
  const double exposure = face_area(axis) * duration;
  map_.for_each_in(rows, own_facets(axis), [&](const Facet& face, Index plane, Index i) {
    if (is_open(grid_, face.surface)) {
      energy[i] += upwind_heat(face, plane) + suction_work(face, plane);
      return;
    }
    if (face.flux != kNoValue) energy[i] += face.inward * face.true_area * values_[face.flux];
    flows.add(face.surface, Flows::kHeat, face.inward * exposure * energy[i]);
  });
}

template <class Real>
void Boundaries<Real>::tally(const Rows& rows, int axis, const Real* flux, double duration,
                             Flows& flows) const {
  const Real* mass = nth_row(flux, StateFields::kDensity);
  const Real* energy = nth_row(flux, StateFields::energy(grid_.dimension));
  const double exposure = face_area(axis) * duration;
  map_.for_each_in(rows, own_facets(axis), [&](const Facet& face, Index plane, Index i) {
    flows.add(face.surface, Flows::kMass, face.inward * exposure * mass[i]);
    flows.add(face.surface, Flows::kEnergy, face.inward * exposure * energy[i]);
    if (!is_open(grid_, face.surface)) return;
    const Real* low = row_of(ring_.planes()(plane), kDensity) + face.offset;
    const double density = low[face.inward > 0 ? step(plane, axis, 1) : 0];
    const Range& own = reservoirs_[face.surface].own_phase;
    if (density < own.low || density > own.high) {
      flows.add(face.surface, Flows::kOtherPhase, std::abs(exposure));
    }
  });
}

template <class Real>
void Boundaries<Real>::freeze_prescribed(const Rows& rows, Real* mask) const {
  map_.for_each_in(rows, &BoundaryPlane::openings,
                   [&](const Facet& face, Index /*plane*/, Index i) {
                     if (!reservoirs_[face.surface].prescribes_flow()) return;
                     nth_row(mask, StateFields::momentum(face.axis))[i] = 0;
                   });
}

// Z/(⟨ρ⟩Δx), where the opening's density is at least half the reservoir's.
template <class Real>
double Boundaries<Real>::damping_rate() const {
  double fastest = 0;
  for (int side = 0; side < kSides; ++side) {
    if (!is_open(grid_, side)) continue;
    const Reservoir& reservoir = reservoirs_[side];
    fastest = std::max(
        fastest, 2 * reservoir.impedance / (reservoir.density * grid_.spacing[axis_of(side)]));
  }
  return fastest;
}

template class Boundaries<double>;
template class Boundaries<float>;

}  // namespace binodal::staggered
