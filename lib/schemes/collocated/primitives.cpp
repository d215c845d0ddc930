#include "schemes/collocated/primitives.hpp"

#include "rhs/by_dimension.hpp"

namespace binodal::collocated {
namespace {

/// v = (ρv)/ρ and e = (ρE)/ρ − v²/2; e waits in the temperature's row.
template <int D, class Real>
BINODAL_HOT_LOOP void to_specific(int count, Real* fields) {
  Real* velocity = row_of(fields, kVelocity[0]);
  Real* energy = row_of(fields, kTemperature);
  for (Index i = 0; i < count; i += kLanesOf<Real>) {
    const auto volume = reciprocal(load_pack(row_of(fields, kDensity) + i));
    const auto v = volume * load_rows<D>(velocity + i);
    detail::deposit(velocity + i, true, v);
    store(energy + i, load_pack(energy + i) * volume - 0.5 * dot(v, v));
  }
}

}  // namespace

template <class Real>
void find_primitives(const FluidRows& fluid, int dimension, int count, Real* fields) {
  by_dimension(dimension, [&]<int D>() { to_specific<D>(count, fields); });
  fluid.find_temperature_and_pressure(count, fields);
  fluid.find_transport(count, fields);
}

template void find_primitives(const FluidRows&, int, int, double*);
template void find_primitives(const FluidRows&, int, int, float*);

}  // namespace binodal::collocated
