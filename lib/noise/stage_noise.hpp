// The noise of a step's three stages, W_A + β_i W_B. A stage draws it batch by batch, and may leave
// the later ones theirs, in the order in which they will read it.
#pragma once

#include "base/aligned_array.hpp"
#include "grid/tiling.hpp"
#include "noise/normals.hpp"

namespace binodal {

class StageNoise {
 public:
  /// `normals` is null if the noise is off for good.
  StageNoise(const Grid& grid, const std::vector<NoiseChannel>& channels,
             const std::vector<Tile>& tiles, std::unique_ptr<Normals> normals);

  static double memory_needed(const std::vector<NoiseChannel>& channels,
                              const std::vector<Tile>& tiles);

  /// `scale` multiplies the normals; with zero, none are drawn.
  void begin_step(std::int64_t step, double scale);
  void begin_stage(int stage);
  /// The noise of the pass's next batch, or null if there is none. That of cells is the next
  /// plane's: see PassShape::lead.
  const float* supply(const Rows& rows);
  /// Between a batch's channels.
  static Index stride(const Rows& rows);

  /// What the next batch will read or write of the stored noise, if it is as long as this one.
  [[nodiscard]] std::array<std::span<const float>, 2> upcoming(const Rows& rows) const;

 private:
  void draw(const Locations& locations, Index stride);
  /// Where the present batch of a later stage lies.
  [[nodiscard]] float* stored(int stage) const {
    return stored_.data() + (2 - stage) * length_ + position_;
  }
  void number_locations(const Tile& tile);

  const Grid& grid_;
  const std::vector<NoiseChannel>& channels_;
  std::unique_ptr<Normals> normals_;
  int last_drawing_stage_ = 0;
  AlignedArray<float> stored_;   ///< for the stages after that
  AlignedArray<float> present_;  ///< one batch
  AlignedArray<float> drawn_;
  std::vector<std::uint32_t> codes_;
  const Tile* numbered_ = nullptr;

  float scale_ = 0;
  int stage_ = 0;
  Index length_ = 0;  ///< of a stored stage
  Index position_ = 0;
};

}  // namespace binodal
