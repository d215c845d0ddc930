#include "noise/normals.hpp"
#include "noise/philox.hpp"

namespace binodal {
namespace {

// Two short loops, through the rows, keep the processor busier than one long one.

BINODAL_HOT_LOOP void fill_with_words(const Philox& shared, const std::uint32_t* codes, Index count,
                                      std::span<const NormalRows> pair) {
  const Philox generator = shared;
  // A lone channel stands in for the second too, whose words its own then overwrite.
  const std::array<NormalRows, 2> rows = {pair.front(), pair.back()};
  for (Index i = 0; i < count; i += kFloatLanes) {
    const std::array<Words, 4> words = generator(load_as<Words>(codes + i));
#pragma GCC unroll 4
    for (int n = 3; n >= 0; --n) store(rows[n / 2][n % 2] + i, Floats(words[n]));
  }
}

template <int Channels>
BINODAL_HOT_LOOP void words_to_normals(Index count, std::span<const NormalRows> pair) {
  const std::array<NormalRows, 2> rows = {pair.front(), pair.back()};
  for (Index i = 0; i < count; i += kFloatLanes) {
    const auto normals = components<Channels>([&](int n) {
      return box_muller(load_as<Words>(rows[n][0] + i), load_as<Words>(rows[n][1] + i));
    });
#pragma GCC unroll 4
    for (int n = 0; n < 2 * Channels; ++n) store(rows[n / 2][n % 2] + i, normals[n / 2][n % 2]);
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
    fill_with_words(generator, sites.codes, sites.box.count(), rows);
    if (rows.size() == 2) {
      words_to_normals<2>(sites.box.count(), rows);
    } else {
      words_to_normals<1>(sites.box.count(), rows);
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
