// Noise is a pure function of the location, so each rank draws the margin that the filter needs for
// itself, and nothing is communicated.
#include <algorithm>

#include "base/timed.hpp"
#include "noise/normals.hpp"
#include "noise/philox.hpp"

namespace binodal {
namespace {

class FilteredNormals : public Normals {
 public:
  FilteredNormals(const Grid& grid, const std::vector<NoiseChannel>& channels,
                  const FilterWeights& weights, std::unique_ptr<Normals> inner)
      : grid_(grid), channels_(channels), inner_(std::move(inner)), box_(grid.local) {
    for (int axis = 0; axis < grid.dimension; ++axis) {
      weights_[axis].assign(weights[axis].begin(), weights[axis].end());
      const Index reach = radius(axis) + (grid.staggered ? 2 : 0);
      box_.start[axis] -= reach + 1;
      box_.size[axis] += 2 * reach + 1;
    }
    box_.size[0] = whole_float_vectors(box_.size[0]);
    spare_.resize(box_.count() + kFloatLanes);
    values_.assign(2 * channels.size(), spare_);
    codes_.resize(box_.size[0] * (grid.dimension == 3 ? box_.size[1] : 1));
    for (Index i = 0; i < std::ssize(codes_); ++i) codes_[i] = code_in_plane(grid, box_.cell(i));
  }

  void begin_step(std::int64_t step) override {
    const Timed timed(Work::kNoise);
    inner_->begin_step(step);
    for (std::size_t first = 0, count = 0; first < channels_.size(); first += count) {
      count = channels_drawn_together(channels_, first);
      draw_box(first, count);
      for (std::size_t n = 2 * first; n < 2 * (first + count); ++n) {
        for (int axis = 0; axis < grid_.dimension; ++axis) {
          if (axis == channels_[n / 2].layer_axis) continue;
          if (!grid_.periodic[axis]) continue_behind_walls(axis, channels_[n / 2], values_[n]);
          smooth(axis, values_[n]);
        }
      }
    }
  }

  void draw(const Locations& locations, std::size_t first,
            std::span<const NormalRows> rows) override {
    const Box& box = locations.box;
    const Index begin = std::max(box.start[0], box_.start[0]);
    const Index end = std::min(box.start[0] + box.size[0], box_.start[0] + box_.size[0]);
    Box{{begin, box.start[1], box.start[2]}, {1, box.size[1], box.size[2]}}.for_each(
        [&](const Index3& location, Index /*row*/) {
          if (!box_.contains(location)) return;  // a row that only fills a pack
          for (std::size_t n = 0; n < 2 * rows.size(); ++n) {
            std::copy_n(&values_[2 * first + n][box_.offset(location)], end - begin,
                        rows[n / 2][n % 2] + box.offset(location));
          }
        });
  }

 private:
  [[nodiscard]] Index radius(int axis) const { return std::ssize(weights_[axis]) - 1; }
  [[nodiscard]] Index stride(int axis) const {
    return (axis > 0 ? box_.size[0] : 1) * (axis > 1 ? box_.size[1] : 1);
  }

  void draw_box(std::size_t first, std::size_t count) {
    const Index plane = std::ssize(codes_);
    for (Index offset = 0; offset < box_.count(); offset += plane) {
      std::array<NormalRows, 2> rows = {};
      for (std::size_t n = 0; n < 2 * count; ++n)
        rows[n / 2][n % 2] = &values_[2 * first + n][offset];
      const Box locations = {box_.cell(offset), {box_.size[0], plane / box_.size[0], 1}};
      inner_->draw({locations, codes_.data()}, first, {rows.data(), count});
    }
  }

  void continue_behind_walls(int axis, const NoiseChannel& channel, std::vector<float>& values) {
    const Index cells = grid_.cells[axis];
    const Index shift = channel.is_staggered(axis) ? 1 : 0;
    for (const Side side : {kLow, kHigh}) {
      const bool even =
          grid_.open[axis][side] || is_even_at(grid_.walls[axis][side], axis, channel);
      const float sign = even ? 1 : -1;
      Box behind = box_;
      const Index end = box_.start[axis] + box_.size[axis];
      behind.start[axis] = side == kLow ? box_.start[axis] : cells;
      behind.size[axis] =
          (side == kLow ? -shift : std::min(end, cells + radius(axis))) - behind.start[axis];
      behind.for_each([&](Index3 location, Index /*offset*/) {
        float& value = values[box_.offset(location)];
        location[axis] = (side == kLow ? 0 : 2 * cells) - 1 - shift - location[axis];
        value = sign * values[box_.offset(location)];
      });
    }
  }

  /// Locations within the radius of the box's faces come out wrong, and are never asked for.
  void smooth(int axis, std::vector<float>& values) {
    const std::vector<float>& weights = weights_[axis];
    const Index step = stride(axis);
    const Index margin = radius(axis) * step;
    for (Index i = margin; i < box_.count() - margin; i += kFloatLanes) {
      Floats sum = weights[0] * load_as<Floats>(&values[i]);
      for (Index n = 1; n <= radius(axis); ++n) {
        sum += weights[n] *
               (load_as<Floats>(&values[i - n * step]) + load_as<Floats>(&values[i + n * step]));
      }
      store(&spare_[i], sum);
    }
    values.swap(spare_);
  }

  const Grid& grid_;
  const std::vector<NoiseChannel>& channels_;
  std::unique_ptr<Normals> inner_;
  std::array<std::vector<float>, 3> weights_;
  Box box_;  ///< the rank's locations and the filter's reach
  std::vector<std::uint32_t> codes_;
  std::vector<std::vector<float>> values_;  ///< W_A and W_B of each channel
  std::vector<float> spare_;
};

}  // namespace

std::unique_ptr<Normals> filtered(const Grid& grid, const std::vector<NoiseChannel>& channels,
                                  const FilterWeights& weights, std::unique_ptr<Normals> inner) {
  return std::make_unique<FilteredNormals>(grid, channels, weights, std::move(inner));
}

}  // namespace binodal
