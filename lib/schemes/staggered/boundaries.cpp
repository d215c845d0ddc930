#include "schemes/staggered/boundaries.hpp"

#include <binodal/staggered_site.hpp>

#include "rhs/term_set.hpp"

namespace binodal::staggered {
namespace {

using detail::kFieldStride;

constexpr double kAnyTemperature = 300;

Pack load_kinds(const std::int8_t* kinds) {
  using Bytes = std::int8_t __attribute__((vector_size(kLanes)));
  using Integers = int __attribute__((vector_size(kLanes * sizeof(int))));
  Bytes bytes;
  std::memcpy(&bytes, kinds, sizeof bytes);
  return __builtin_convertvector(__builtin_convertvector(bytes, Integers), Pack);
}

}  // namespace

Boundaries::Boundaries(const Model& model, const PlaneRing& ring)
    : model_(model),
      grid_(model.grid()),
      reservoirs_(model.reservoirs()),
      ring_(ring),
      values_(model),
      map_(model, ring.tiles(), values_),
      any_density_(1e-3 * std::min(1.0, model.fluid().eos->max_density())) {}

Index Boundaries::step(Index plane, int axis, int sign) const {
  if (axis == 0) return sign;
  if (axis < grid_.dimension - 1) return sign * Index{ring_.tile().pitch};
  return ring_.planes()(plane + sign) - ring_.planes()(plane);
}

void Boundaries::mark(Index plane) const {
  const BoundaryPlane& found = at(plane);
  double* fields = ring_.planes()(plane);
  double* density = row_of(fields, kDensity);
  double* temperature = row_of(fields, kTemperature);
  // Where a cell has no state of its own, any possible one will do.
  const Pack any_density = broadcast(any_density_);
  const std::int8_t* kinds = found.kinds.data();
  for (Index i = 0, size = ring_.tile().plane_size(); i < size; i += kLanes) {
    const Pack kind = load_kinds(kinds + i);
    store(row_of(fields, detail::kCellKind) + i, kind);
    store(density + i, kind > 0 ? load(density + i) : any_density);
    store(temperature + i, kind > 0 ? load(temperature + i) : broadcast(kAnyTemperature));
  }
  for (const auto [i, surface, value] : found.solid) {
    const Wall& wall = wall_of(grid_, surface);
    if (value != kNoValue && values_.has_time()) temperature[i] = values_[value];
    row_of(fields, detail::kWallContact)[i] = value != kNoValue ? 2 : 0;
    row_of(fields, detail::kSlipLength)[i] = wall.slip ? INFINITY : wall.slip_length;
    for (int c = 0; c < grid_.dimension; ++c) row_of(fields, kVelocity[c])[i] = wall.velocity[c];
  }
  for (const ReservoirCell& cell : found.reservoir) {
    const Reservoir& reservoir = reservoirs_[cell.side];
    density[cell.offset] = reservoir.density;
    temperature[cell.offset] = reservoir.temperature;
    for (int c = 0; c < grid_.dimension; ++c) {
      if (cell.beyond[c] == Geometry::kFluid) continue;
      row_of(fields, kVelocity[c])[cell.offset] =
          cell.beyond[c] == Geometry::kSolid ? 0 : reservoir.velocity[c];
    }
  }
}

void Boundaries::feed(Index plane) const {
  double* fields = ring_.planes()(plane);
  for (const Facet& face : at(plane).openings) {
    const Reservoir& reservoir = reservoirs_[face.surface];
    if (!reservoir.feeds) continue;
    const double* density = row_of(fields, kDensity) + face.offset;
    row_of(fields, kVelocity[face.axis])[face.offset] =
        0.5 * (density[0] + density[step(plane, face.axis, 1)]) * reservoir.velocity[face.axis];
  }
}

void Boundaries::add_wall_energy(const Rows& rows, const detail::Batch& batch,
                                 detail::Sum& stored) const {
  for_each_in(rows, at(rows.plane).wetted, [&](const WettedCell& cell, Index i) {
    const double density = row_of(batch.fields, kDensity)[i];
    const auto [energy, slope] =
        cell.wall->staggered_energy(density).value_or(WallDensity::Energy{});
    stored.rows[i] += cell.weight * energy;
    stored.rows[kFieldStride + i] += cell.weight * slope;
  });
}

void Boundaries::hold_energy(const Rows& rows, double* energy) const {
  for_each_in(rows, at(rows.plane).reservoir, [&](const ReservoirCell& cell, Index i) {
    energy[i] = reservoirs_[cell.side].energy;
  });
}

void Boundaries::continue_flow(Index plane) const {
  double* fields = ring_.planes()(plane);
  for (const ReservoirCell& cell : at(plane).reservoir) {
    if (!cell.touches_own) continue;
    const int axis = axis_of(cell.side);
    const Index low = step(plane, axis, -1);
    for (const Field field : {kVelocity[axis], kMassFlux[axis]}) {
      double* high = row_of(fields, field) + cell.offset;
      if (end_of(cell.side) == kLow) {
        high[low] = *high;
      } else {
        *high = high[low];
      }
    }
  }
}

// σ = Z v_in + √(2 k_B T Z Δx) W, as if a viscosity Z Δx brought the flow to rest within the cell.
void Boundaries::resist_flow(const Rows& rows, const detail::Batch& batch,
                             detail::Sum& stress) const {
  if (grid_.has_openings()) stress.clear_if_empty(batch.count);
  for_each_in(rows, at(rows.plane).reservoir, [&](const ReservoirCell& cell, Index i) {
    if (!cell.touches_own) return;
    const int axis = axis_of(cell.side);
    const Reservoir& reservoir = reservoirs_[cell.side];
    double& normal = stress.rows[axis * kFieldStride + i];
    normal = reservoir.impedance * inward(cell.side) * row_of(batch.fields, kVelocity[axis])[i];
    if (batch.noise == nullptr) return;
    const double variance =
        2 * kBoltzmann * reservoir.temperature * reservoir.impedance * grid_.spacing[axis];
    normal += std::sqrt(variance) *
              batch.noise[model_.terms().reservoir_channel(axis) * batch.noise_stride + i];
  });
}

// A face carries the mean entropy of its cells. In a flow that outruns conduction, an outlet would
// thus impose its temperature upstream, as a zigzag. This heat leaves it the entropy that arrives.
double Boundaries::upwind_heat(const Facet& face, Index plane) const {
  const double* low = ring_.planes()(plane) + face.offset;
  const double excess =
      std::abs(*row_of(low, kMassFlux[face.axis])) - reservoirs_[face.surface].conducted_flux;
  if (excess <= 0) return 0;
  const double* high = low + step(plane, face.axis, 1);
  const auto entropy = [](const double* cell) {
    return *row_of(cell, kEntropy) / *row_of(cell, kDensity);
  };
  const double temperature = (*row_of(low, kTemperature) + *row_of(high, kTemperature)) / 2;
  return excess * temperature * (entropy(low) - entropy(high)) / 2;
}

void Boundaries::pass_heat(const Rows& rows, int axis, double* flux, double duration,
                           Flows& flows) const {
  double* energy = flux + state_fields_of(grid_).energy() * kFieldStride;
  const double exposure = face_area(axis) * duration;
  for_each_in(rows, at(rows.plane).own_facets[axis], [&](const Facet& face, Index i) {
    if (is_open(grid_, face.surface)) {
      energy[i] += upwind_heat(face, rows.plane);
      return;
    }
    if (face.flux != kNoValue) energy[i] += face.inward * face.true_area * values_[face.flux];
    flows.add(face.surface, Flows::kHeat, face.inward * exposure * energy[i]);
  });
}

void Boundaries::tally(const Rows& rows, int axis, const double* flux, double duration,
                       Flows& flows) const {
  const double* mass = flux + StateFields::kDensity * kFieldStride;
  const double* energy = flux + state_fields_of(grid_).energy() * kFieldStride;
  const double exposure = face_area(axis) * duration;
  for_each_in(rows, at(rows.plane).own_facets[axis], [&](const Facet& face, Index i) {
    flows.add(face.surface, Flows::kMass, face.inward * exposure * mass[i]);
    flows.add(face.surface, Flows::kEnergy, face.inward * exposure * energy[i]);
    if (!is_open(grid_, face.surface)) return;
    const double* low = row_of(ring_.planes()(rows.plane), kDensity) + face.offset;
    const double density = low[face.inward > 0 ? step(rows.plane, axis, 1) : 0];
    const Range& own = reservoirs_[face.surface].own_phase;
    if (density < own.low || density > own.high) {
      flows.add(face.surface, Flows::kOtherPhase, std::abs(exposure));
    }
  });
}

void Boundaries::hold_fed(const Rows& rows, double* movable) const {
  for_each_in(rows, at(rows.plane).openings, [&](const Facet& face, Index i) {
    if (!reservoirs_[face.surface].feeds) return;
    movable[StateFields::momentum(face.axis) * kFieldStride + i] = 0;
  });
}

// Z/(⟨ρ⟩Δx), where the opening's density is at least half the reservoir's.
double Boundaries::damping_rate() const {
  double fastest = 0;
  for (int side = 0; side < kSides; ++side) {
    if (!is_open(grid_, side)) continue;
    const Reservoir& reservoir = reservoirs_[side];
    fastest = std::max(
        fastest, 2 * reservoir.impedance / (reservoir.density * grid_.spacing[axis_of(side)]));
  }
  return fastest;
}

}  // namespace binodal::staggered
