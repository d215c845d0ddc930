// Row functions of doubles, for rows of either precision.
#pragma once

#include <algorithm>
#include <array>
#include <binodal/single_pack.hpp>

namespace binodal {

/// Calls evaluate(count, first, second, results) with doubles. A result may be an argument's row.
template <std::size_t N, class Evaluate>
void in_doubles(int count, const double* first, const double* second,
                const std::array<double*, N>& results, Evaluate evaluate) {
  evaluate(count, first, second, results);
}

template <std::size_t N, class Evaluate>
void in_doubles(int count, const float* first, const float* second,
                const std::array<float*, N>& results, Evaluate evaluate) {
  constexpr int kChunk = 192;
  alignas(64) std::array<std::array<double, kChunk>, N + 2> rows;
  std::array<double*, N> found = {};
  for (std::size_t n = 0; n < N; ++n) found[n] = rows[n + 2].data();
  for (int begin = 0; begin < count; begin += kChunk) {
    const int part = std::min(kChunk, count - begin);
    for (int i = 0; i < part; i += kLanes) {
      store(&rows[0][i], load(first + begin + i));
      store(&rows[1][i], load(second + begin + i));
    }
    evaluate(part, rows[0].data(), rows[1].data(), found);
    for (std::size_t n = 0; n < N; ++n) {
      for (int i = 0; i < part; i += kLanes) store(results[n] + begin + i, load(found[n] + i));
    }
  }
}

}  // namespace binodal
