#include "noise/stage_noise.hpp"

#include "base/timed.hpp"
#include "noise/philox.hpp"

namespace binodal {
namespace {

using std::numbers::sqrt2;
using std::numbers::sqrt3;

// The paper's weights, which make equilibrium covariances third order in the step.
constexpr std::array<float, 3> kBeta = {static_cast<float>((2 * sqrt2 + sqrt3) / 5),
                                        static_cast<float>((-4 * sqrt2 + 3 * sqrt3) / 5),
                                        static_cast<float>((sqrt2 - 2 * sqrt3) / 10)};

/// The numbers in one stage of one channel.
Index stream_length(const std::vector<Tile>& tiles) {
  Index length = 0;
  for (const Tile& tile : tiles) {
    tile.for_each_batch(
        tile.first_face(1), tile.end_of_visit(), [&](Index /*first_row*/, Index rows) {
          length += whole_float_vectors(rows * tile.pitch) * (tile.end(2) - tile.first_visit());
        });
  }
  return length;
}

}  // namespace

StageNoise::StageNoise(const Grid& grid, const std::vector<NoiseChannel>& channels,
                       const std::vector<Tile>& tiles, std::unique_ptr<Normals> normals)
    : grid_(grid), channels_(channels), normals_(std::move(normals)) {
  if (!normals_) return;
  length_ = std::ssize(channels) * stream_length(tiles);
  stages_ = {AlignedArray<float>(channels.size() * kMaxBatch), AlignedArray<float>(length_),
             AlignedArray<float>(length_)};
  drawn_ = AlignedArray<float>(std::size_t{4} * kMaxBatch);
  codes_.resize(detail::kFieldStride);
}

double StageNoise::memory_needed(const std::vector<NoiseChannel>& channels,
                                 const std::vector<Tile>& tiles) {
  return 2.0 * sizeof(float) * static_cast<double>(channels.size() * stream_length(tiles));
}

void StageNoise::begin_step(std::int64_t step, double scale) {
  scale_ = normals_ && !channels_.empty() ? static_cast<float>(scale) : 0;
  if (scale_ != 0) normals_->begin_step(step);
}

void StageNoise::begin_stage(int stage) {
  stage_ = stage;
  position_ = 0;
}

void StageNoise::supply(const Tile& tile, Index plane, Index first_row, detail::Batch& batch) {
  if (scale_ == 0) {
    batch.noise = nullptr;
    return;
  }
  batch.noise_stride = whole_float_vectors(batch.count);
  batch.noise = stages_.at(stage_).data() + (stage_ == 0 ? 0 : position_);
  if (stage_ == 0) {
    const Timed timed(Work::kNoise);
    if (numbered_ != &tile) number_sites(tile);
    const Index3 first = {tile.cells.start[0] - tile.ghosts[0], first_row, plane};
    const Box box = {swept(first, grid_.dimension), {tile.pitch, batch.count / tile.pitch, 1}};
    draw({box, &codes_[tile.row_offset(first_row)]}, batch.noise_stride);
  }
  position_ += std::ssize(channels_) * batch.noise_stride;
}

std::array<std::span<const float>, 2> StageNoise::upcoming(const detail::Batch& batch) const {
  if (scale_ == 0) return {};
  const auto count = static_cast<std::size_t>(
      std::min(std::ssize(channels_) * batch.noise_stride, length_ - position_));
  return {{{stages_[1].data() + position_, stage_ != 2 ? count : 0},
           {stages_[2].data() + position_, stage_ != 1 ? count : 0}}};
}

void StageNoise::draw(const Sites& sites, Index stride) {
  float* drawn = drawn_.data();
  const std::array<NormalRows, 2> rows = {
      {{drawn, drawn + stride}, {drawn + 2 * stride, drawn + 3 * stride}}};
  const std::array<float*, 3> to = {stages_[0].data(), stages_[1].data() + position_,
                                    stages_[2].data() + position_};
  const float scale = scale_;
  for (std::size_t first = 0, count = 0; first < channels_.size(); first += count) {
    count = channels_drawn_together(channels_, first);
    Sites of_channel = sites;
    if (channels_[first].place == NoiseChannel::Place::kCells && grid_.dimension > 1) {
      ++of_channel.box.start[grid_.dimension - 1];
    }
    normals_->draw(of_channel, first, {rows.data(), count});
    for (std::size_t n = 0; n < count; ++n) {
      const Index row = static_cast<Index>(first + n) * stride;
      for (Index i = 0; i < stride; i += kFloatLanes) {
        const Floats a = scale * load_as<Floats>(rows[n][0] + i);
        const Floats b = scale * load_as<Floats>(rows[n][1] + i);
#pragma GCC unroll 3
        for (int stage = 0; stage < 3; ++stage) store(to[stage] + row + i, a + kBeta[stage] * b);
      }
    }
  }
}

void StageNoise::number_sites(const Tile& tile) {
  numbered_ = &tile;
  const Box plane = {
      {tile.cells.start[0] - tile.ghosts[0], tile.cells.start[1] - tile.ghosts[1], 0},
      {tile.pitch, tile.plane_size() / tile.pitch, 1}};
  plane.for_each([&](const Index3& site, Index i) { codes_[i] = code_in_plane(grid_, site); });
}

}  // namespace binodal
