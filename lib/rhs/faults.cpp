#include "rhs/faults.hpp"

#include <binodal/error.hpp>
#include <utility>

#include "rhs/by_dimension.hpp"
#include "rhs/field_rows.hpp"

namespace binodal {
namespace {

template <int D>
BINODAL_HOT_LOOP bool all_possible_in(int count, const double* fields, const double* counted,
                                      double max_density) {
  Pack faults = {};
  for (int i = 0; i < count; i += kLanes) {
    const Vector<D> v = load_rows<D>(row_of(fields, kVelocity[0]) + i);
    const Pack weight = counted == nullptr ? broadcast(1.0) : load(counted + i);
    faults = is_possible(load(row_of(fields, kDensity) + i), load(row_of(fields, kTemperature) + i),
                         dot(v, v), max_density)
                 ? faults
                 : faults + weight;
  }
  return sum_over<kLanes>([&](int lane) { return faults[lane]; }) == 0;
}

}  // namespace

bool FaultWatch::all_possible(int count, const double* fields, const double* counted) const {
  bool possible = true;
  by_dimension(grid_.dimension, [&]<int D>() {
    possible = all_possible_in<D>(count, fields, counted, max_density_);
  });
  return possible;
}

void FaultWatch::inspect(const double* fields, const Index3& cell) {
  BadCell point = {cell, *row_of(fields, kDensity), *row_of(fields, kTemperature), {}};
  for (int c = 0; c < grid_.dimension; ++c) point.velocity[c] = *row_of(fields, kVelocity[c]);
  if (closed_ || is_possible(point, max_density_)) return;
  const Box whole = {.size = grid_.cells};
  if (!fault_ || whole.offset(cell) < whole.offset(fault_->cell)) fault_ = point;
}

std::optional<BadCell> FaultWatch::take_fault() {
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
