#include "rhs/row_gather.hpp"

#include "rhs/by_dimension.hpp"

namespace binodal {
namespace {

Pack picked(Pack first, Pack second, const std::array<std::int64_t, kLanes>& lanes) {
#if defined(__AVX512F__)
  return _mm512_permutex2var_pd(first, _mm512_loadu_si512(lanes.data()), second);
#else
  const std::array both = {first, second};
  Pack result = {};
  for (int n = 0; n < kLanes; ++n) result[n] = both[lanes[n] / kLanes][lanes[n] % kLanes];
  return result;
#endif
}

}  // namespace

RowGather::RowGather(const Grid& grid, const StateFields& fields, const Halo& halo,
                     const Tile& tile)
    : grid_(grid),
      fields_(fields),
      halo_(halo),
      shift_(tile.cells.start[0] - tile.ghosts[0] - grid.local.start[0]) {
  const Index start = grid.local.start[0];
  const Index length = grid.local.size[0];
  const auto column_at = [&](Index place) {
    return place < tile.cells.size[0] + 2 * tile.ghosts[0] ? start + shift_ + place : start;
  };
  if (length < kLanes) {
    for (Index place = 0; place < tile.pitch; ++place) strays_.push_back({place, column_at(place)});
    return;
  }
  first_plain_ = end_of_plain_ = whole_packs(std::max<Index>(-shift_, 0));
  while (end_of_plain_ + kLanes <= std::min<Index>(tile.pitch, length - shift_))
    end_of_plain_ += kLanes;

  for (Index pack = 0; pack < tile.pitch; pack += kLanes) {
    if (pack >= first_plain_ && pack < end_of_plain_) continue;
    End& end = ends_.emplace_back(End{std::min<Index>(pack, tile.pitch - kLanes), {}});
    for (int lane = 0; lane < kLanes; ++lane) {
      const Index column = column_at(end.place + lane);
      const std::optional<Index> image = halo.column_within(column);
      const Index cell = image.value_or(start) - start;
      if (image && cell < kLanes) {
        end.lanes[lane] = cell;
      } else if (image && cell >= length - kLanes) {
        end.lanes[lane] = cell - length + Index{2} * kLanes;
      } else {
        strays_.push_back({end.place + lane, column});
      }
    }
  }
}

template <class Real>
void RowGather::operator()(const Rows& rows, Real* to) const {
  by_dimension(grid_.dimension, [&]<int D>() {
    const auto slot_of = [](int field) { return slot_of_flow_field(D, field); };
    gather_in<D, StateFields::flow_fields(D)>(rows, 0, slot_of, to);
    for (int field = fields_.first_added(); field < fields_.count(); ++field) {
      gather_in<D, 1>(
          rows, field, [slot = fields_[field].slot](int /*n*/) { return slot; }, to);
    }
  });
}

template <int D, int N, class Real>
[[gnu::flatten]] void RowGather::gather_in(const Rows& rows, int first_field, auto slot_of,
                                           Real* to) const {
  const Tile& tile = rows.tile;
  const Index last_row = tile.end(1) + tile.ghosts[1] - 1;
  const Index last_pack = grid_.local.size[0] - kLanes;
  for (int n = 0; n < rows.count; ++n, to += tile.pitch) {
    const Index row = std::min(rows.row_at(n), last_row);  // one that only fills a pack is a copy
    const auto at = [&](Index x) {
      const auto [first, stride] = halo_.at(in_loop_order(Index3{x, row, rows.plane_at(n)}, D));
      return CellValues{first + first_field * stride, stride};
    };
    const CellValues from = at(grid_.local.start[0]);
    const auto read = [&](Index cell) {
      return components<N>([&](int f) { return load(from.first + f * from.field_stride + cell); });
    };
    const auto write = [&](Index place, auto pack_of_field) {
#pragma GCC unroll 5
      for (int f = 0; f < N; ++f) store(row_of(to, slot_of(f)) + place, pack_of_field(f));
    };
    for (Index place = first_plain_; place < end_of_plain_; place += kLanes) {
      const Vector<N> values = read(shift_ + place);
      write(place, [&](int f) { return values[f]; });
    }
    if (!ends_.empty()) {
      const Vector<N> first = read(0);
      const Vector<N> last = read(last_pack);
      for (const End& end : ends_)
        write(end.place, [&](int f) { return picked(first[f], last[f], end.lanes); });
    }
    for (const Stray& stray : strays_) {
      const CellValues cell = at(stray.column);
#pragma GCC unroll 5
      for (int f = 0; f < N; ++f) {
        row_of(to, slot_of(f))[stray.place] = cell.first[f * cell.field_stride];
      }
    }
  }
}

template void RowGather::operator()(const Rows&, double*) const;
template void RowGather::operator()(const Rows&, float*) const;

}  // namespace binodal
