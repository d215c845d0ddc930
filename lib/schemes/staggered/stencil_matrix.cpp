#include "schemes/staggered/stencil_matrix.hpp"

#include <algorithm>
#include <binodal/pack.hpp>

namespace binodal::staggered {

void StencilMatrix::append_row(Bands bands) {
  std::erase_if(bands, [](const Band& band) {
    return std::ranges::all_of(band.entries, [](double entry) { return entry == 0; });
  });
  const bool repeats = !rows_.empty() && *rows_.back() == bands;
  rows_.push_back(repeats ? rows_.back() : std::make_shared<const Bands>(std::move(bands)));
}

double StencilMatrix::entry(Index cell, const Index3& offset) const {
  const Bands& bands = bands_at(cell);
  const auto found = std::ranges::find(bands, offset, &Band::offset);
  return found == bands.end() ? 0 : found->entries[cell % local_.size[0]];
}

void StencilMatrix::apply(PaddedField& x, double* result) const {
  const Index length = local_.size[0];
  row_starts(local_).for_each([&](const Index3& first, Index row) {
    std::array<const double*, 27> entries;
    std::array<const double*, 27> values;
    int count = 0;
    for (const Band& band : *rows_[row]) {
      entries[count] = band.entries.data();
      values[count++] = x.values() + x.box().offset(displaced(first, band.offset));
    }
    double* sums = result + row * length;
    for (Index i = 0; i < length; i += kLanes) {
      Pack sum = {};
      for (int n = 0; n < count; ++n) sum += load(entries[n] + i) * load(values[n] + i);
      if (i + kLanes <= length) {
        store(sums + i, sum);
      } else {
        for (Index lane = 0; i + lane < length; ++lane) sums[i + lane] = sum[lane];
      }
    }
  });
}

}  // namespace binodal::staggered
