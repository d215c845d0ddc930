#include "rhs/assembly.hpp"

#include <binodal/detail/metric.hpp>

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

/// What a stage's update starts from.
enum class Base { kNone, kState, kOther };

/// A pack of one field's values in the state, as a metric sees it.
struct StatePoint {
  const Grid& grid;
  unsigned between;
  Index offset;  ///< in the state

  [[nodiscard]] bool is_between_cells(int axis) const { return (between >> axis & 1) != 0; }
  [[nodiscard]] double inverse_spacing(int axis) const { return 1 / grid.spacing[axis]; }
  [[nodiscard]] Pack position(int axis) const {
    const Index first = grid.local.cell(offset % grid.local.count())[axis];
    Pack centres = {};
    for (int lane = 0; lane < kLanes; ++lane) {
      centres[lane] = grid.centre(axis, first + (axis == 0 ? lane : 0));
    }
    return centres + (is_between_cells(axis) ? grid.spacing[axis] / 2 : 0);
  }
};

// Field by field, so that few streams are open at a time.
template <int D, Base From, bool HasMore, class Real, class Metric = detail::FlatMetric>
BINODAL_HOT_LOOP void update_in(const Grid& grid, const Rows& rows, const Changes<Real>& changes,
                                const double* state, const Update& update) {
  // Copies, which the stores cannot change and so can stay in registers.
  const Update how = update;
  const Real* sources = changes.sources;
  const Real* mask = changes.mask;
  const auto steps = components<D>([&](int d) { return how.dt * (1 / grid.spacing[d]); });
  const auto high = changes.fluxes.high();
  const auto first_low = components<D>([&](int d) { return changes.fluxes.low(d); });
  const Index stride = grid.local.count();
  const Index length = grid.local.size[0];
  const Index pitch = rows.tile.pitch;
  const Index ghosts = rows.tile.ghosts[0];
  const Index columns = rows.tile.cells.size[0];
  const Index whole = columns - columns % kLanes;
  const auto [begin, end] = rows.own();
  const Index first = first_cell(grid, rows.tile, rows.row_at(begin), rows.plane_at(begin));

  auto low = first_low;
  bool has_flux = true;
  unsigned between = 0;
  const auto update_pack = [&](Index cell, Index point, Index lanes) {
    const Pack from = From == Base::kNone ? Pack{} : load_first(how.base + cell, lanes);
    Pack change = From == Base::kOther ? load_first(state + cell, lanes) - from : Pack{};
    const auto add_inflow = [&]<int A>() {
      if constexpr (A < D) {
        const auto [in, out] = detail::weighted<Metric, A>(
            StatePoint{grid, between, cell}, load(low[A] + point), load(high[A] + point));
        change += steps[A] * (in - out);
      }
    };
    if (!HasMore || has_flux) {
      add_inflow.template operator()<0>();
      add_inflow.template operator()<1>();
      add_inflow.template operator()<2>();
    }
    if (HasMore && sources != nullptr) change += how.dt * load(sources + point);
    if (HasMore && mask != nullptr) change = load(mask + point) != 0 ? change : Pack{};
    store_first(how.result + cell, lanes, from + how.weight * change);
  };
  const int fields = HasMore ? changes.fields.count() : StateFields::flow_fields(D);
  for (int field = 0; field < fields; ++field) {
    has_flux = changes.fields[field].declaration.conserved;
    between = changes.fields[field].between;
    Index cell = field * stride + first;
    for (int n = begin; n < end; ++n, cell += length) {
      if constexpr (D > 1) low[1] = n == 0 ? first_low[1] : high[1] - pitch;
      const Index point = field * detail::kFieldStride<Real> + n * pitch + ghosts;
      for (Index i = 0; i < whole; i += kLanes) update_pack(cell + i, point + i, kLanes);
      if (whole < columns) update_pack(cell + whole, point + whole, columns - whole);
    }
  }
}

}  // namespace

template <class Real>
void update_cells(const Grid& grid, const Rows& rows, const Changes<Real>& changes,
                  const double* state, const Update& update) {
  by_dimension(grid.dimension, [&]<int D>() {
    const auto from = [&]<Base From>() {
      if (changes.sources != nullptr || changes.mask != nullptr) {
        return update_in<D, From, true>(grid, rows, changes, state, update);
      }
      update_in<D, From, false>(grid, rows, changes, state, update);
    };
    if (update.base == nullptr) return from.template operator()<Base::kNone>();
    if (update.base == state) return from.template operator()<Base::kState>();
    from.template operator()<Base::kOther>();
  });
}

template void update_cells(const Grid&, const Rows&, const Changes<double>&, const double*,
                           const Update&);
template void update_cells(const Grid&, const Rows&, const Changes<float>&, const double*,
                           const Update&);

}  // namespace binodal
