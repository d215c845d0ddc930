#include "rhs/assembly.hpp"

#include <binodal/batches.hpp>

#include "rhs/by_dimension.hpp"

namespace binodal {
namespace {

using detail::kFieldStride;

template <int N>
Vector<N> load_rows(const double* first) {
  return components<N>([&](int n) { return load(first + n * kFieldStride); });
}

template <int D, int Axis>
BINODAL_HOT_LOOP void subtract_stress_on(const detail::Batch& shared, const FaceStresses& given,
                                         double* flux) {
  const double* ahead = shared.take_row_ahead();
  const detail::Batch batch = shared;  // copies, as in detail::evaluate
  const FaceStresses stresses = given;
  constexpr int kNodes = 1 << (D - 1);
  const auto back = [&](int axis) -> std::ptrdiff_t {
    return axis == 0 ? -1 : axis == D - 1 ? stresses.plane_before : -batch.row;
  };
  const auto node_offset = [&](int n) {
    return (n & 1) * back((Axis + 1) % D) + (n >> 1) * back((Axis + 2) % D) +
           Axis * D * kFieldStride;
  };
  const bool any_slip = stresses.slip[kLow] || stresses.slip[kHigh];
  const double low_work = stresses.slip[kLow] ? 0 : 1;
  const double high_work = stresses.slip[kHigh] ? 0 : 1;

  for (std::ptrdiff_t i = 0; i < batch.count; i += kLanes) {
    detail::prefetch(ahead + i);
    const Face<D, Axis> face(batch, i);
    Vector<D> stress = load_rows<D>(stresses.own + i);
    if (stresses.nodes != nullptr) {
      stress = stress + 1.0 / kNodes * sum_over<kNodes>([&](int n) {
                          return load_rows<D>(stresses.nodes + i + node_offset(n));
                        });
    }
    Pack twice_work = dot(stress, face.cell(kVelocity, 0) + face.cell(kVelocity, 1));
    if (any_slip) twice_work *= face.on_walls(low_work, 1, high_work);

    double* momentum = flux + kFieldStride + i;
    double* energy = momentum + D * kFieldStride;
    detail::deposit(momentum, true, load_rows<D>(momentum) - stress);
    store(energy, load(energy) - 0.5 * twice_work);
  }
}

// The state's arrays end with their last cell, so a row's last pack may be partial.
Pack load_first(const double* from, Index count) {
  if (count >= kLanes) return load(from);
#if defined(__AVX512F__)
  return _mm512_maskz_loadu_pd((1U << count) - 1, from);
#else
  Pack value = {};
  for (int lane = 0; lane < count; ++lane) value[lane] = from[lane];
  return value;
#endif
}

void store_first(double* to, Index count, Pack value) {
  if (count >= kLanes) return store(to, value);
#if defined(__AVX512F__)
  _mm512_mask_storeu_pd(to, (1U << count) - 1, value);
#else
  for (int lane = 0; lane < count; ++lane) to[lane] = value[lane];
#endif
}

template <int D>
BINODAL_HOT_LOOP void update_row_in(const Vector3& inverse_spacing, const RowFluxes& row,
                                    const double* state, Index stride, const Update& update) {
  constexpr int kFields = D + 2;
  // Copies, which the stores cannot change and so can stay in registers.
  const RowFluxes around = row;
  const Update how = update;
  const auto steps = components<D>([&](int d) { return how.dt * inverse_spacing[d]; });

  const auto update_pack = [&](Index i, Index lanes) {
    const auto read = [&](const double* fields) {
      return components<kFields>(
          [&](int n) { return load_first(fields + n * stride + around.first_cell + i, lanes); });
    };
    const Vector<kFields> from = how.base == nullptr ? Vector<kFields>{} : read(how.base);
    Vector<kFields> change =
        how.base == nullptr || how.base == state ? Vector<kFields>{} : read(state) - from;
#pragma GCC unroll 3
    for (int d = 0; d < D; ++d) {
      change = change + steps[d] * (load_rows<kFields>(around.low[d] + i) -
                                    load_rows<kFields>(around.high[d] + i));
    }
    if (around.sources != nullptr)
      change = change + how.dt * load_rows<kFields>(around.sources + i);
    const Vector<kFields> value = from + how.weight * change;
#pragma GCC unroll 5
    for (int n = 0; n < kFields; ++n)
      store_first(how.result + n * stride + around.first_cell + i, lanes, value[n]);
  };
  const Index whole = around.count - around.count % kLanes;
  for (Index i = 0; i < whole; i += kLanes) update_pack(i, kLanes);
  if (whole < around.count) update_pack(whole, around.count - whole);
}

}  // namespace

void subtract_stress(const detail::Batch& batch, int axis, const FaceStresses& stresses,
                     double* flux) {
  by_dimension(batch.dimension, [&]<int D>() {
    by_dimension(axis + 1, [&]<int Ordinal>() {
      if constexpr (Ordinal <= D) subtract_stress_on<D, Ordinal - 1>(batch, stresses, flux);
    });
  });
}

void update_row(const detail::Batch& batch, const RowFluxes& row, const double* state,
                Index field_stride, const Update& update) {
  by_dimension(batch.dimension, [&]<int D>() {
    update_row_in<D>(batch.inverse_spacing, row, state, field_stride, update);
  });
}

}  // namespace binodal
