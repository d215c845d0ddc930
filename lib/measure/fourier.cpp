#include "measure/fourier.hpp"

#include <fftw3-mpi.h>

#include <algorithm>
#include <binodal/error.hpp>
#include <cstring>
#include <new>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include "measure/redistribution.hpp"

namespace binodal {

struct FftwDeleter {
  void operator()(fftw_plan plan) const { fftw_destroy_plan(plan); }
  void operator()(void* memory) const { fftw_free(memory); }
};

namespace {

constexpr Index kBundle = Modes::kBundle;
// Timed plans would differ from run to run, and so would their rounding.
constexpr unsigned kPlanning = FFTW_ESTIMATE | FFTW_DESTROY_INPUT;

using Plan = std::unique_ptr<fftw_plan_s, FftwDeleter>;
template <class T>
using Buffer = std::unique_ptr<T, FftwDeleter>;

Plan owned(fftw_plan plan) {
  if (plan == nullptr) throw Error("FFTW cannot plan a transform of this size");
  return Plan(plan);
}

/// Aligned for FFTW, and zeroed.
template <class T>
Buffer<T> allocate(Index count) {
  count = std::max<Index>(count, 1);
  Buffer<T> buffer(static_cast<T*>(fftw_malloc(count * sizeof(T))));
  if (!buffer) throw std::bad_alloc();
  std::uninitialized_fill_n(buffer.get(), count, T{});
  return buffer;
}

fftw_complex* for_fftw(Complex* values) { return reinterpret_cast<fftw_complex*>(values); }
double* as_reals(Complex* values) { return reinterpret_cast<double*>(values); }

/// Whether each rank's cells are already its layers.
bool cells_are_layers(const Modes& modes) {
  const Grid& grid = modes.grid();
  const Index first = Box{.size = grid.cells}.offset(grid.local.start);
  const Index count = grid.local.count();
  const Index last =
      Box{.size = grid.cells}.offset(count > 0 ? grid.local.cell(count - 1) : Index3{});
  int same = static_cast<int>(!modes.folded() && count > 0 && last - first + 1 == count &&
                              first == modes.layers().start * modes.layer_cells() &&
                              count == modes.layers().count * modes.layer_cells());
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &same, 1, MPI_INT, MPI_LAND, grid.comm));
  return same != 0;
}

}  // namespace

struct FourierTransform::Parts {
  explicit Parts(const Modes& modes);
  void plan_locally(Index stack_size);
  void transform_layers(const double* values) const;
  void transform_columns(const Receiver& receive, double& sum) const;

  const Modes& modes;
  std::optional<Redistribution> to_layers;
  std::vector<double> layers;     // this rank's, if they are not its cells
  std::vector<Complex> twiddles;  // of a folded line
  Buffer<double> layer;
  Buffer<Complex> stack;       // (local layer, column)
  Buffer<Complex> transposed;  // (layer, local column); one rank has that in `stack`
  Buffer<Complex> bundle;      // (layer, column in the bundle)
  Buffer<Complex> amplitudes;  // (column in the bundle, entry)
  Plan layer_plan;
  Plan transpose_plan;
  Plan bundle_plan;
};

FourierTransform::Parts::Parts(const Modes& modes) : modes(modes) {
  const Grid& grid = modes.grid();
  const std::array<ptrdiff_t, 2> extents = {modes.layers().total, modes.bundles().total};
  std::array<ptrdiff_t, 4> ranges{};  // equal to those of `modes`, whose blocks FFTW is given
  fftw_mpi_init();
  const Index stack_size = fftw_mpi_local_size_many_transposed(
      2, extents.data(), kBundle, modes.layers().block, modes.bundles().block, grid.comm,
      ranges.data(), &ranges[1], &ranges[2], &ranges[3]);

  if (!cells_are_layers(modes)) {
    to_layers.emplace(grid.comm, grid.local.count(), modes.layers().count * modes.layer_cells(),
                      [&](Index offset) { return modes.place_of_cell(grid.local.cell(offset)); });
  }
  collectively(grid.comm, [&] { plan_locally(stack_size); });
  if (grid.ranks > 1) {
    transpose_plan = owned(fftw_mpi_plan_many_transpose(
        extents[0], extents[1], 2 * kBundle, modes.layers().block, modes.bundles().block,
        as_reals(stack.get()), as_reals(transposed.get()), grid.comm,
        kPlanning | FFTW_MPI_TRANSPOSED_OUT));
  }
}

void FourierTransform::Parts::plan_locally(Index stack_size) {
  // FFTW casts the sizes of its messages to int without a check.
  if (modes.grid().ranks > 1 && !std::in_range<int>(2 * stack_size)) {
    throw InputError("a rank's part of a spectrum is beyond MPI's counts; use more ranks");
  }
  const RankPart& mine = modes.layers();
  if (to_layers) layers.resize(mine.count * modes.layer_cells());
  layer = allocate<double>(modes.layer_cells());
  stack = allocate<Complex>(std::max(stack_size, modes.bundles().total * kBundle));
  if (modes.grid().ranks > 1) transposed = allocate<Complex>(stack_size);
  bundle = allocate<Complex>(mine.total * kBundle);
  amplitudes = allocate<Complex>(mine.total * kBundle);

  const std::array<fftw_iodim64, 2> plane = {
      {{modes.rows(), modes.row_length(), modes.columns() / modes.rows()},
       {modes.row_length(), 1, 1}}};
  layer_plan = owned(fftw_plan_guru64_dft_r2c(2, plane.data(), 0, nullptr, layer.get(),
                                              for_fftw(stack.get()), kPlanning));
  const fftw_iodim64 along = {mine.total, kBundle, 1};
  const fftw_iodim64 across = {kBundle, 1, mine.total};
  bundle_plan = owned(fftw_plan_guru64_dft(1, &along, 1, &across, for_fftw(bundle.get()),
                                           for_fftw(amplitudes.get()), FFTW_FORWARD, kPlanning));

  if (!modes.folded()) return;
  const double turn = -2 * std::numbers::pi / static_cast<double>(modes.grid().count());
  for (Index index = mine.start; index < mine.start + mine.count; ++index) {
    for (Index column = 0; column < modes.columns(); ++column) {
      twiddles.push_back(std::polar(1.0, turn * static_cast<double>(index * column)));
    }
  }
}

void FourierTransform::Parts::transform_layers(const double* values) const {
  for (Index index = 0; index < modes.layers().count; ++index) {
    Complex* result = stack.get() + index * modes.bundles().total * kBundle;
    // The copy gives every layer the alignment that was planned for.
    std::copy_n(values + index * modes.layer_cells(), modes.layer_cells(), layer.get());
    fftw_execute_dft_r2c(layer_plan.get(), layer.get(), for_fftw(result));
    std::fill(result + modes.columns(), result + modes.bundles().total * kBundle, Complex{});
    if (!modes.folded()) continue;
    for (Index column = 0; column < modes.columns(); ++column) {
      result[column] *= twiddles[index * modes.columns() + column];
    }
  }
}

void FourierTransform::Parts::transform_columns(const Receiver& receive, double& sum) const {
  const Complex* columns = transposed ? transposed.get() : stack.get();
  const Index height = modes.layers().total;
  const Index bundles = modes.bundles().count;
  for (Index index = 0; index < bundles; ++index) {
    for (Index entry = 0; entry < height; ++entry) {
      std::memcpy(bundle.get() + entry * kBundle, columns + (entry * bundles + index) * kBundle,
                  kBundle * sizeof(Complex));
    }
    fftw_execute(bundle_plan.get());
    if (modes.bundles().start + index == 0) sum = std::exchange(*amplitudes, 0).real();
    receive(index * kBundle * height, {amplitudes.get(), static_cast<size_t>(kBundle * height)});
  }
}

FourierTransform::FourierTransform(const Modes& modes) : parts_(std::make_unique<Parts>(modes)) {}

FourierTransform::~FourierTransform() = default;

double FourierTransform::memory_needed(const Modes& modes) {
  // With several ranks: a second stack, the layers, and PETSc's indices and buffers.
  const double bytes_a_cell = modes.grid().ranks > 1 ? 56 : 0;
  return static_cast<double>(modes.slots() * sizeof(Complex)) +
         bytes_a_cell * static_cast<double>(modes.layers().count * modes.layer_cells());
}

double FourierTransform::apply(const double* field, const Receiver& receive) {
  Parts& parts = *parts_;
  if (parts.to_layers) parts.to_layers->send(field, parts.layers.data());
  parts.transform_layers(parts.to_layers ? parts.layers.data() : field);
  if (parts.transpose_plan) fftw_execute(parts.transpose_plan.get());
  double sum = 0;  // k = 0 is the first slot of rank 0
  parts.transform_columns(receive, sum);
  check_mpi(MPI_Bcast(&sum, 1, MPI_DOUBLE, 0, parts.modes.grid().comm));
  return sum / static_cast<double>(parts.modes.grid().count());
}

void transform_series(std::span<Complex> series) {
  const Buffer<Complex> values = allocate<Complex>(std::ssize(series));
  const Plan plan = owned(fftw_plan_dft_1d(static_cast<int>(series.size()), for_fftw(values.get()),
                                           for_fftw(values.get()), FFTW_BACKWARD, kPlanning));
  std::ranges::copy(series, values.get());
  fftw_execute(plan.get());
  std::copy_n(values.get(), series.size(), series.begin());
}

}  // namespace binodal
