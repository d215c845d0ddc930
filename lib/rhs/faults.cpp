#include "rhs/faults.hpp"

#include <binodal/error.hpp>
#include <binodal/functions.hpp>
#include <utility>

#include "rhs/by_dimension.hpp"
#include "rhs/field_rows.hpp"

namespace binodal {
namespace {

template <int D, class Real>
BINODAL_HOT_LOOP bool all_possible_in(int count, const Real* fields, const Real* counted,
                                      double max_density) {
  // The extremes pass over a NaN, but the sum keeps it.
  const auto any_density = pack_of<Real>(std::min(1.0, max_density / 2));
  auto least = any_density;
  auto densest = any_density;
  auto sum = pack_of<Real>(0);
  for (int i = 0; i < count; i += kLanesOf<Real>) {
    const auto v = load_rows<D>(row_of(fields, kVelocity[0]) + i);
    auto density = load_pack(row_of(fields, kDensity) + i);
    auto temperature = load_pack(row_of(fields, kTemperature) + i);
    auto all = (density + temperature) + dot(v, v);
    if (counted != nullptr) {
      const auto counts = load_pack(counted + i) != 0;
      density = select(counts, density, any_density);
      temperature = select(counts, temperature, 1);
      all = select(counts, all, 0);
    }
    least = min(least, min(density, temperature));
    densest = max(densest, density);
    sum += all;
  }
  const auto possible = is_possible(least, least, sum, max_density) & (densest < max_density);
  return !any(std::bit_cast<decltype(Pack{} > Pack{})>(~possible));
}

template <class Real>
bool all_finite(int count, const Real* values, const Real* counted) {
  auto sum = pack_of<Real>(0);
  for (int i = 0; i < count; i += kLanesOf<Real>) {
    const auto value = load_pack(values + i);
    sum += counted == nullptr ? value : select(load_pack(counted + i) != 0, value, 0);
  }
  const auto finite = abs(sum) < std::numeric_limits<double>::infinity();
  return !any(std::bit_cast<decltype(Pack{} > Pack{})>(~finite));
}

}  // namespace

template <class Real>
bool FaultDetector::all_possible(int count, const Real* fields, const Real* counted) const {
  bool possible = true;
  by_dimension(grid_.dimension, [&]<int D>() {
    possible = all_possible_in<D>(count, fields, counted, max_density_);
  });
  for (const StateFields::Entry& field : state_fields_.added()) {
    possible = possible && all_finite(count, row_of(fields, field.slot), counted);
  }
  return possible;
}

template <class Real>
void FaultDetector::inspect(const Real* fields, const Index3& cell) {
  BadCell point = {cell, *row_of(fields, kDensity), *row_of(fields, kTemperature), {}};
  for (int c = 0; c < grid_.dimension; ++c) point.velocity[c] = *row_of(fields, kVelocity[c]);
  // By the very test of the packs, or a neighbour in the batch could decide.
  const auto v = components<3>([&](int c) { return pack_of<Real>(point.velocity[c]); });
  if (closed_) return;
  if (is_possible(pack_of<Real>(point.density), pack_of<Real>(point.temperature), dot(v, v),
                  max_density_)[0] != 0) {
    for (int n = state_fields_.count() - 1; n >= state_fields_.first_added(); --n) {
      if (!std::isfinite(*row_of(fields, state_fields_[n].slot))) point.added_field = n;
    }
    if (point.added_field < 0) return;
  }
  const Box whole = {.size = grid_.cells};
  if (!fault_ || whole.offset(cell) < whole.offset(fault_->where.cell))
    fault_ = {point, when_, reached_};
}

template bool FaultDetector::all_possible(int, const double*, const double*) const;
template bool FaultDetector::all_possible(int, const float*, const float*) const;
template void FaultDetector::inspect(const double*, const Index3&);
template void FaultDetector::inspect(const float*, const Index3&);

std::optional<Fault> FaultDetector::take_fault() {
  const std::optional<Fault> own = std::exchange(fault_, std::nullopt);
  const Index passes = std::exchange(passes_before_fault_, 0);
  closed_ = false;

  struct {
    long order;  // NOLINT(google-runtime-int): the layout of MPI_LONG_INT
    int rank;
  } first = {std::numeric_limits<long>::max(), -1};
  if (own)
    first = {passes * grid_.count() + Box{.size = grid_.cells}.offset(own->where.cell), grid_.rank};
  if (grid_.ranks > 1) {
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_LONG_INT, MPI_MINLOC, grid_.comm));
  }
  if (first.rank < 0) return std::nullopt;
  Fault fault = own.value_or(Fault{});
  check_mpi(MPI_Bcast(&fault, sizeof fault, MPI_BYTE, first.rank, grid_.comm));
  return fault;
}

}  // namespace binodal
