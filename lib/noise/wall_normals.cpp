#include "grid/walls.hpp"
#include "noise/normals.hpp"

namespace binodal {
namespace {

class WallNormals : public Normals {
 public:
  WallNormals(const Grid& grid, const std::vector<NoiseChannel>& channels,
              std::unique_ptr<Normals> inner, float where_even)
      : inner_(std::move(inner)), factors_(channels.size()) {
    for (std::size_t n = 0; n < channels.size(); ++n) {
      for (int axis = 0; axis < grid.dimension; ++axis) {
        if (grid.periodic[axis] || !channels[n].is_staggered(axis)) continue;
        for (const Side side : {kLow, kHigh}) {
          if (grid.open[axis][side]) continue;
          const bool even = is_even_at(grid.walls[axis][side], axis, channels[n]);
          factors_[n].push_back(
              {axis, side == kLow ? -1 : grid.cells[axis] - 1, even ? where_even : 0});
        }
      }
    }
  }

  void begin_step(std::int64_t step) override { inner_->begin_step(step); }

  void draw(const Locations& locations, std::size_t first,
            std::span<const NormalRows> rows) override {
    inner_->draw(locations, first, rows);
    for (std::size_t n = 0; n < rows.size(); ++n) {
      for (const Factor& factor : factors_[first + n]) apply(factor, locations.box, rows[n]);
    }
  }

 private:
  struct Factor {
    int axis;
    Index location;
    float value;
  };

  static void apply(const Factor& factor, const Box& box, const NormalRows& rows) {
    const Index layer = factor.location - box.start[factor.axis];
    if (layer < 0 || layer >= box.size[factor.axis]) return;
    // Locations are rows of one plane, so a layer is a column of them or a single stretch.
    const Index stretch = box.count() / box.size[factor.axis];
    const Index stride = factor.axis == 0 ? box.size[0] : 1;
    const Index begin = factor.axis == 0 ? layer : layer * stretch;
    for (Index i = begin; i < begin + stretch * stride; i += stride) {
      rows[0][i] *= factor.value;
      rows[1][i] *= factor.value;
    }
  }

  std::unique_ptr<Normals> inner_;
  std::vector<std::vector<Factor>> factors_;  ///< for each channel
};

}  // namespace

// A flux has the parity of the gradient that drives it. The dilatation takes slip ghosts: even.
bool is_even_at(const Wall& wall, int axis, const NoiseChannel& channel) {
  using Place = NoiseChannel::Place;
  if (channel.place != Place::kFaces && channel.place != Place::kEdges) return true;
  bool variable_is_odd = !wall.slip;
  if (channel.place == Place::kFaces) {
    variable_is_odd = fixed_value(wall, axis, channel.variable).has_value() ||
                      (wall.temperature_varies && channel.variable.slot == kTemperature.slot);
  }
  return variable_is_odd == channel.is_staggered(axis);
}

std::unique_ptr<Normals> with_wall_factors(const Grid& grid,
                                           const std::vector<NoiseChannel>& channels,
                                           std::unique_ptr<Normals> inner, float where_even) {
  if (!grid.has_walls()) return inner;
  return std::make_unique<WallNormals>(grid, channels, std::move(inner), where_even);
}

}  // namespace binodal
