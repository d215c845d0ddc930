// The loop that combines W_A and W_B into the noise of stages.
#pragma once

#include "noise/normals.hpp"
#include "noise/philox.hpp"

namespace binodal {

/// a b + c. Left to the compiler, the loops below could round it differently, and which of them a
/// rank takes depends on its box.
inline Floats multiply_add(float a, Floats b, Floats c) {
#if defined(__AVX512F__)
  return _mm512_fmadd_ps(a - Floats{}, b, c);
#elif defined(__FMA__)
  return _mm256_fmadd_ps(a - Floats{}, b, c);
#elif defined(__FP_FAST_FMAF)
  for (int lane = 0; lane < kFloatLanes; ++lane) c[lane] = std::fma(a, b[lane], c[lane]);
  return c;
#else
  return a * b + c;
#endif
}

/// `normals_of` turns what a channel's two rows hold into W_A and W_B.
template <int Channels, int Stages, class NormalsOf>
BINODAL_HOT_LOOP void fill_stages_of(Index count, std::span<const NormalRows> pair,
                                     const StageRows& shared, NormalsOf normals_of) {
  const std::array<NormalRows, 2> rows = {pair.front(), pair.back()};
  const StageRows stages = shared;
  for (Index i = 0; i < count; i += kFloatLanes) {
    const auto normals =
        components<Channels>([&](int n) { return normals_of(rows[n][0] + i, rows[n][1] + i); });
#pragma GCC unroll 2
    for (int n = 0; n < Channels; ++n) {
      const Floats b = stages.scale * normals[n][1];
#pragma GCC unroll 3
      for (int k = 0; k < Stages; ++k) {
        store(stages.first[k] + n * stages.stride + i,
              multiply_add(stages.scale, normals[n][0], stages.beta[k] * b));
      }
    }
  }
}

template <class NormalsOf>
void fill_stages(Index count, std::span<const NormalRows> rows, const StageRows& stages,
                 NormalsOf normals_of) {
  const auto of = [&]<int Channels>() {
    if (stages.count == 1) return fill_stages_of<Channels, 1>(count, rows, stages, normals_of);
    if (stages.count == 2) return fill_stages_of<Channels, 2>(count, rows, stages, normals_of);
    fill_stages_of<Channels, 3>(count, rows, stages, normals_of);
  };
  if (rows.size() == 1) return of.template operator()<1>();
  of.template operator()<2>();
}

}  // namespace binodal
