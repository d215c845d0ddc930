#include "rhs/assembly.hpp"

#include "rhs/by_dimension.hpp"

namespace binodal {
namespace {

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
  constexpr int kFields = StateFields{D}.count();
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
    if (around.movable != nullptr) {
      const Vector<kFields> movable = load_rows<kFields>(around.movable + i);
      change = components<kFields>([&](int n) { return movable[n] != 0 ? change[n] : Pack{}; });
    }
    const Vector<kFields> value = from + how.weight * change;
#pragma GCC unroll kMaxStateFields
    for (int n = 0; n < kFields; ++n)
      store_first(how.result + n * stride + around.first_cell + i, lanes, value[n]);
  };
  const Index whole = around.count - around.count % kLanes;
  for (Index i = 0; i < whole; i += kLanes) update_pack(i, kLanes);
  if (whole < around.count) update_pack(whole, around.count - whole);
}

}  // namespace

void update_row(const detail::Batch& batch, const RowFluxes& row, const double* state,
                Index field_stride, const Update& update) {
  by_dimension(batch.dimension, [&]<int D>() {
    update_row_in<D>(batch.inverse_spacing, row, state, field_stride, update);
  });
}

}  // namespace binodal
