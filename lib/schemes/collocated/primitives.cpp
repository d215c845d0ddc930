#include "schemes/collocated/primitives.hpp"

#include "grid/state_fields.hpp"
#include "rhs/by_dimension.hpp"

namespace binodal::collocated {
namespace {

/// v = (ρv)/ρ and e = (ρE)/ρ − v²/2; e waits in the temperature's row.
template <int D>
BINODAL_HOT_LOOP void to_specific(int count, const double* conserved, Index stride,
                                  double* __restrict fields) {
  constexpr StateFields kState{D};
  for (Index i = 0; i < count; i += kLanes) {
    const auto state =
        components<kState.count()>([&](int n) { return load(conserved + n * stride + i); });
    const Pack volume = reciprocal(state[StateFields::kDensity]);
    const auto v = components<D>([&](int c) { return state[StateFields::momentum(c)] * volume; });
    store(row_of(fields, kDensity) + i, state[StateFields::kDensity]);
#pragma GCC unroll 3
    for (int c = 0; c < D; ++c) store(row_of(fields, kVelocity[c]) + i, v[c]);
    store(row_of(fields, kTemperature) + i, state[kState.energy()] * volume - 0.5 * dot(v, v));
  }
}

}  // namespace

void find_primitives(const FluidRows& fluid, int dimension, int count, const double* conserved,
                     Index stride, double* fields) {
  by_dimension(dimension, [&]<int D>() { to_specific<D>(count, conserved, stride, fields); });
  fluid.find_temperature_and_pressure(count, fields);
  fluid.find_transport(count, fields);
}

}  // namespace binodal::collocated
