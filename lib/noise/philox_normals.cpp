#include "noise/stage_rows.hpp"

namespace binodal {
namespace {

// Two short loops, through the rows, keep the processor busier than one long one.

BINODAL_HOT_LOOP void fill_with_words(const Philox& shared, const std::uint32_t* codes,
                                      const std::uint32_t* planes, Index count,
                                      std::span<const NormalRows> pair) {
  const Philox generator = shared;
  // A lone channel stands in for the second too, whose words its own then overwrite.
  const std::array<NormalRows, 2> rows = {pair.front(), pair.back()};
  Index i = 0;
  const auto in_groups_of = [&]<int N>() {
    for (; i + (N - 1) * kFloatLanes < count; i += N * kFloatLanes) {
      const auto vectors = [&](const std::uint32_t* from) {
        return components<N>([&](int v) { return load_as<Words>(from + i + v * kFloatLanes); })
            .values;
      };
      const auto words = generator(vectors(codes), vectors(planes));
#pragma GCC unroll 12
      for (int k = 4 * N - 1; k >= 0; --k) {
        store(rows[k / 2 % 2][k % 2] + i + k / 4 * kFloatLanes, Floats(words[k / 4][k % 4]));
      }
    }
  };
  if constexpr (kLanes == 8) in_groups_of.template operator()<3>();  // with 32 registers
  if constexpr (kLanes == 8) in_groups_of.template operator()<2>();
  in_groups_of.template operator()<1>();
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

  void draw(const Locations& locations, std::size_t first,
            std::span<const NormalRows> rows) override {
    draw_words(locations, first, rows);
    if (rows.size() == 2) {
      words_to_normals<2>(locations.box.count(), rows);
    } else {
      words_to_normals<1>(locations.box.count(), rows);
    }
  }

  void draw_stages(const Locations& locations, std::size_t first, std::span<const NormalRows> rows,
                   const StageRows& stages) override {
    draw_words(locations, first, rows);
    fill_stages(locations.box.count(), rows, stages, [](const float* radial, const float* angular) {
      return box_muller(load_as<Words>(radial), load_as<Words>(angular));
    });
  }

 private:
  // The key is (seed, term); the counter is (location in its plane, plane, 48 bits of step, pair).
  void draw_words(const Locations& locations, std::size_t first, std::span<const NormalRows> rows) {
    const NoiseChannel& channel = channels_[first];
    const Philox generator({seed_, channel.term},
                           {static_cast<std::uint32_t>(step_),
                            static_cast<std::uint32_t>(step_ >> 32) << 16 | channel.number / 2});
    fill_with_words(generator, locations.codes, plane_codes(locations.box), locations.box.count(),
                    rows);
  }

  /// That of each location. In 2D each row is a plane.
  const std::uint32_t* plane_codes(const Box& box) {
    const Index rows = grid_.dimension == 2 ? box.size[1] : 1;
    const Index length = box.count() / rows;
    const std::uint32_t first = plane_code(grid_, box.start);
    if (first == numbered_.first && rows == numbered_.rows && length == numbered_.length)
      return planes_.data();
    numbered_ = {first, rows, length};
    planes_.resize(std::max<std::size_t>(planes_.size(), box.count() + kFloatLanes));
    for (Index row = 0; row < rows; ++row) {
      const Words code = Words{} + plane_code(grid_, {0, box.start[1] + row, box.start[2]});
      for (Index i = 0; i < length; i += kFloatLanes) {
        std::memcpy(&planes_[row * length + i], &code, sizeof code);
      }
    }
    return planes_.data();
  }

  const Grid& grid_;
  const std::vector<NoiseChannel>& channels_;
  std::uint32_t seed_;
  std::uint64_t step_ = 0;
  std::vector<std::uint32_t> planes_;
  struct {
    std::uint32_t first;
    Index rows;
    Index length;
  } numbered_ = {};  ///< in `planes_`
};

}  // namespace

std::unique_ptr<Normals> philox_normals(const Grid& grid, const std::vector<NoiseChannel>& channels,
                                        std::uint32_t seed) {
  return std::make_unique<PhiloxNormals>(grid, channels, seed);
}

}  // namespace binodal
