#include "noise/normals.hpp"
#include "noise/philox.hpp"

namespace binodal {
namespace {

template <int Channels>
[[gnu::flatten]] void fill(Philox generator, const std::uint32_t* codes, Index count,
                           std::span<const NormalRows> rows) {
  const std::array<NormalRows, 2> to = {rows.front(), rows.back()};
  for (Index i = 0; i < count; i += kFloatLanes) {
    const std::array<Words, 4> words = generator(load_as<Words>(codes + i));
#pragma GCC unroll 2
    for (std::size_t n = 0; n < Channels; ++n) {
      const auto [a, b] = box_muller(words[2 * n], words[2 * n + 1]);
      store(to[n][0] + i, a);
      store(to[n][1] + i, b);
    }
  }
}

class PhiloxNormals : public Normals {
 public:
  PhiloxNormals(const Grid& grid, const std::vector<NoiseChannel>& channels, std::uint32_t seed)
      : grid_(grid), channels_(channels), seed_(seed) {}

  void begin_step(std::int64_t step) override { step_ = step; }

  // The key is (seed, term); the counter is (site in its plane, plane, 48 bits of step, pair).
  void draw(const Sites& sites, std::size_t first, std::span<const NormalRows> rows) override {
    const NoiseChannel& channel = channels_[first];
    const Philox generator({seed_, channel.term},
                           {plane_code(grid_, sites.box.start), static_cast<std::uint32_t>(step_),
                            static_cast<std::uint32_t>(step_ >> 32) << 16 | channel.number / 2});
    if (rows.size() == 2) {
      fill<2>(generator, sites.codes, sites.box.count(), rows);
    } else {
      fill<1>(generator, sites.codes, sites.box.count(), rows);
    }
  }

 private:
  const Grid& grid_;
  const std::vector<NoiseChannel>& channels_;
  std::uint32_t seed_;
  std::uint64_t step_ = 0;
};

}  // namespace

std::unique_ptr<Normals> philox_normals(const Grid& grid, const std::vector<NoiseChannel>& channels,
                                        std::uint32_t seed) {
  return std::make_unique<PhiloxNormals>(grid, channels, seed);
}

}  // namespace binodal
