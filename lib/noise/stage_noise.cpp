#include "noise/stage_noise.hpp"

#include "base/timed.hpp"
#include "noise/stage_rows.hpp"

namespace binodal {
namespace {

using std::numbers::sqrt2;
using std::numbers::sqrt3;

// The paper's weights, which make equilibrium covariances third order in the step.
constexpr std::array<float, 3> kBeta = {static_cast<float>((2 * sqrt2 + sqrt3) / 5),
                                        static_cast<float>((-4 * sqrt2 + 3 * sqrt3) / 5),
                                        static_cast<float>((sqrt2 - 2 * sqrt3) / 10)};

constexpr std::size_t kMostDrawn = std::size_t{2} * kMaxBatch;

/// The numbers in one stage of one channel.
Index stream_length(const std::vector<Tile>& tiles) {
  Index length = 0;
  for (const Tile& tile : tiles) {
    tile.for_each_visit([&](Planes planes) {
      tile.for_each_batch(planes, tile.first_face(1), tile.end_of_visit(),
                          [&](const Rows& rows) { length += StageNoise::stride(rows); });
    });
  }
  return length;
}

/// Noise that no cache holds is as quickly drawn again as stored, so then the second stage draws
/// too.
int last_drawing_stage(Index length) {
  constexpr Index kMostToStoreTwice = Index{10} << 20;  // numbers
  return length > kMostToStoreTwice ? 1 : 0;
}

}  // namespace

void Normals::draw_stages(const Locations& locations, std::size_t first,
                          std::span<const NormalRows> rows, const StageRows& stages) {
  draw(locations, first, rows);
  fill_stages(locations.box.count(), rows, stages, [](const float* a, const float* b) {
    return std::array{load_as<Floats>(a), load_as<Floats>(b)};
  });
}

StageNoise::StageNoise(const Grid& grid, const std::vector<NoiseChannel>& channels,
                       const std::vector<Tile>& tiles, std::unique_ptr<Normals> normals)
    : grid_(grid), channels_(channels), normals_(std::move(normals)) {
  if (!normals_) return;
  length_ = std::ssize(channels) * stream_length(tiles);
  last_drawing_stage_ = last_drawing_stage(length_);
  stored_ = AlignedArray<float>((2 - last_drawing_stage_) * length_);
  present_ = AlignedArray<float>(channels.size() * kMostDrawn);
  drawn_ = AlignedArray<float>(4 * kMostDrawn);
  codes_.resize(detail::kFieldStride<float>);
}

double StageNoise::memory_needed(const std::vector<NoiseChannel>& channels,
                                 const std::vector<Tile>& tiles) {
  const Index length = std::ssize(channels) * stream_length(tiles);
  return sizeof(float) * static_cast<double>((2 - last_drawing_stage(length)) * length);
}

void StageNoise::begin_step(std::int64_t step, double scale) {
  scale_ = normals_ && !channels_.empty() ? static_cast<float>(scale) : 0;
  if (scale_ != 0) normals_->begin_step(step);
}

void StageNoise::begin_stage(int stage) {
  stage_ = stage;
  position_ = 0;
}

Index StageNoise::stride(const Rows& rows) {
  return whole_float_vectors(Index{rows.count} * rows.tile.pitch);
}

const float* StageNoise::supply(const Rows& rows) {
  if (scale_ == 0) return nullptr;
  const bool draws = stage_ <= last_drawing_stage_;
  const float* noise = draws ? present_.data() : stored(stage_);
  if (draws) {
    const Timed timed(Work::kNoise);
    if (numbered_ != &rows.tile) number_locations(rows.tile);
    const Box points = rows.points();
    const Box box = {in_loop_order(points.start, grid_.dimension),
                     in_loop_order(points.size, grid_.dimension)};
    draw({box, &codes_[rows.tile.row_offset(rows.first)]}, stride(rows));
  }
  position_ += std::ssize(channels_) * stride(rows);
  return noise;
}

std::array<std::span<const float>, 2> StageNoise::upcoming(const Rows& rows) const {
  if (scale_ == 0) return {};
  const auto count =
      static_cast<std::size_t>(std::min(std::ssize(channels_) * stride(rows), length_ - position_));
  const auto of = [&](int stage) {
    const bool is_used =
        stage > last_drawing_stage_ && (stage_ == stage || stage_ == last_drawing_stage_);
    return is_used ? std::span<const float>(stored(stage), count) : std::span<const float>();
  };
  return {of(1), of(2)};
}

void StageNoise::draw(const Locations& locations, Index stride) {
  float* drawn = drawn_.data();
  const std::array<NormalRows, 2> rows = {
      {{drawn, drawn + stride}, {drawn + 2 * stride, drawn + 3 * stride}}};
  StageRows stages = {stage_ == last_drawing_stage_ ? 3 - stage_ : 1, scale_, {}, {}, stride};
  for (int n = 0; n < stages.count; ++n) {
    stages.beta[n] = kBeta[stage_ + n];
    stages.first[n] = n == 0 ? present_.data() : stored(stage_ + n);
  }
  Locations of_cells = locations;
  if (grid_.dimension > 1) ++of_cells.box.start[grid_.dimension - 1];
  for (std::size_t first = 0, count = 0; first < channels_.size(); first += count) {
    count = channels_drawn_together(channels_, first);
    const bool in_cells = channels_[first].place == NoiseChannel::Place::kCells;
    normals_->draw_stages(in_cells ? of_cells : locations, first, {rows.data(), count}, stages);
    for (int n = 0; n < stages.count; ++n) stages.first[n] += static_cast<Index>(count) * stride;
  }
}

void StageNoise::number_locations(const Tile& tile) {
  numbered_ = &tile;
  const Index begin = tile.cells.start[0] - tile.ghosts[0];
  for (Index i = 0; i < tile.pitch; ++i)
    codes_[i] = code_in_plane(grid_, {begin + i, tile.first_row(), 0});
  for (Index n = 1; n < tile.pattern_rows(); ++n) {
    const std::uint32_t shift = code_in_plane(grid_, {begin, tile.first_row() + n, 0}) - codes_[0];
    for (Index i = 0; i < tile.pitch; ++i) codes_[n * tile.pitch + i] = codes_[i] + shift;
  }
}

}  // namespace binodal
