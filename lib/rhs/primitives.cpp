#include "rhs/primitives.hpp"

#include <binodal/error.hpp>
#include <limits>
#include <utility>

#include "rhs/by_dimension.hpp"

namespace binodal {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// v = (ρv)/ρ and e = (ρE)/ρ − v²/2; e waits in the temperature's row.
template <int D>
BINODAL_HOT_LOOP void to_specific(int count, const double* conserved, Index stride,
                                  double* __restrict fields) {
  for (Index i = 0; i < count; i += kLanes) {
    const auto state = components<D + 2>([&](int n) { return load(conserved + n * stride + i); });
    const Pack volume = reciprocal(state[0]);
    const auto v = components<D>([&](int c) { return state[1 + c] * volume; });
    store(row_of(fields, kDensity) + i, state[0]);
#pragma GCC unroll 3
    for (int c = 0; c < D; ++c) store(row_of(fields, kVelocity[c]) + i, v[c]);
    store(row_of(fields, kTemperature) + i, state[D + 1] * volume - 0.5 * dot(v, v));
  }
}

/// A NaN in any conserved field reaches ρ or T, except that an isothermal fluid's velocity takes a
/// stage to reach ρ.
bool all_possible(int count, const double* density, const double* temperature, double max_density) {
  Pack least = broadcast(kInfinity);
  Pack densest = {};
  Pack sum = {};  // carries NaN and infinity, which min and max drop
  for (int i = 0; i < count; i += kLanes) {
    const Pack rho = load(density + i);
    const Pack t = load(temperature + i);
    least = min(least, min(rho, t));
    densest = max(densest, rho);
    sum += rho * t;
  }
  const auto possible = (least > 0) & (densest < max_density) & (sum < kInfinity);
  auto all = possible[0];
#pragma GCC unroll 8
  for (int lane = 1; lane < kLanes; ++lane) all &= possible[lane];
  return all != 0;
}

}  // namespace

Primitives::Primitives(const Grid& grid, const Fluid& fluid)
    : grid_(grid),
      eos_(*fluid.eos),
      varying_transport_(fluid.transport->uniform() ? nullptr : fluid.transport.get()),
      max_density_(eos_.max_density()) {}

bool Primitives::convert(int count, const double* conserved, Index stride, double* fields) const {
  by_dimension(grid_.dimension, [&]<int D>() { to_specific<D>(count, conserved, stride, fields); });
  const double* density = row_of(fields, kDensity);
  double* temperature = row_of(fields, kTemperature);
  eos_.temperature_and_pressure(count, density, temperature, temperature,
                                row_of(fields, kPressure));
  if (varying_transport_ != nullptr) {
    varying_transport_->evaluate(count, density, temperature,
                                 {row_of(fields, TransportFields::shear_viscosity),
                                  row_of(fields, TransportFields::bulk_viscosity),
                                  row_of(fields, TransportFields::conductivity)});
  }
  return all_possible(count, density, temperature, max_density_);
}

void Primitives::inspect(double* fields, const Index3& cell) {
  BadCell point = {cell, *row_of(fields, kDensity), *row_of(fields, kTemperature), {}};
  if (point.density > 0 && point.density < max_density_ && point.temperature > 0 &&
      point.temperature < kInfinity) {
    return;
  }
  const Box whole = {.size = grid_.cells};
  if (closed_ || (fault_ && whole.offset(fault_->cell) < whole.offset(cell))) return;
  for (int c = 0; c < grid_.dimension; ++c) point.velocity[c] = *row_of(fields, kVelocity[c]);
  fault_ = point;
}

std::optional<BadCell> Primitives::take_fault() {
  const std::optional<BadCell> own = std::exchange(fault_, std::nullopt);
  const Index passes = std::exchange(passes_before_fault_, 0);
  closed_ = false;

  struct {
    long order;  // NOLINT(google-runtime-int): the layout of MPI_LONG_INT
    int rank;
  } first = {std::numeric_limits<long>::max(), -1};
  if (own)
    first = {passes * grid_.count() + Box{.size = grid_.cells}.offset(own->cell), grid_.rank};
  if (grid_.ranks > 1) {
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_LONG_INT, MPI_MINLOC, grid_.comm));
  }
  if (first.rank < 0) return std::nullopt;
  BadCell fault = own.value_or(BadCell{});
  check_mpi(MPI_Bcast(&fault, sizeof fault, MPI_BYTE, first.rank, grid_.comm));
  return fault;
}

}  // namespace binodal
