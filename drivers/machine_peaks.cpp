#include "machine_peaks.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/tensor.hpp>
#include <cstdio>

#include "base/aligned_array.hpp"
#include "base/communicator.hpp"

namespace binodal {
namespace {

/// Enough independent chains to fill the multipliers' pipelines.
constexpr int kChains = 12;
constexpr int kRounds = 1 << 22;

BINODAL_HOT_LOOP void multiply_and_add(double* values) {
  auto chains = components<kChains>([&](int n) { return load(values + n); });
  const Pack factor = chains[0];
  for (int round = 0; round < kRounds; ++round) {
    chains = components<kChains>([&](int n) { return chains[n] * factor + 1.0; });
  }
  store(values, dot(chains, chains));
}

/// a = b + 3c, the triad of McCalpin's STREAM.
BINODAL_HOT_LOOP void triad(double* values, std::size_t count) {
  for (std::size_t i = 0; i < count; i += kLanes) {
    store(values + i, load(values + count + i) + 3.0 * load(values + 2 * count + i));
  }
}

template <class Work>
double least_seconds(MPI_Comm comm, Work work) {
  double least = HUGE_VAL;
  for (int attempt = 0; attempt < 8; ++attempt) {
    check_mpi(MPI_Barrier(comm));
    const double start = MPI_Wtime();
    work();
    least = std::min(least, MPI_Wtime() - start);
  }
  return least;
}

}  // namespace

void print_machine_peaks(MPI_Comm comm) {
  constexpr std::size_t kCount = std::size_t{1} << 25;
  const AlignedArray<double> values(3 * kCount);
  const double flops = 2.0 * kLanes * kChains * kRounds /
                       least_seconds(comm, [&] { multiply_and_add(values.data()); });
  // The line that is written is first read, so four arrays' worth of bytes move.
  const double bytes =
      4.0 * sizeof(double) * kCount / least_seconds(comm, [&] { triad(values.data(), kCount); });
  const int rank = rank_in(comm);
  if (rank == 0) std::printf("%.1f Gflop/s and %.1f GB/s a rank\n", flops / 1e9, bytes / 1e9);
}

}  // namespace binodal
