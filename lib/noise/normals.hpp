// Where the two normal numbers W_A and W_B of each location, channel and step come from.
#pragma once

#include <binodal/context.hpp>
#include <memory>
#include <numbers>
#include <span>
#include <vector>

#include "noise/channel.hpp"
#include "noise/locations.hpp"

namespace binodal {

/// W_A and W_B of one channel, with room for whole vectors.
using NormalRows = std::array<float*, 2>;

/// Where the noise of up to three stages goes, scale (W_A + β W_B) each.
struct StageRows {
  int count;
  float scale;
  std::array<float, 3> beta;
  std::array<float*, 3> first;  ///< for the first of the channels
  Index stride;                 ///< to the next channel
};

class Normals {
 public:
  virtual ~Normals() = default;
  virtual void begin_step(std::int64_t step) = 0;
  /// For the channels from `first` on, as many as channels_drawn_together() says.
  virtual void draw(const Locations& locations, std::size_t first,
                    std::span<const NormalRows> rows) = 0;
  /// The same, combined for the stages; `rows` are only room to work in.
  virtual void draw_stages(const Locations& locations, std::size_t first,
                           std::span<const NormalRows> rows, const StageRows& stages);
};

/// One or two: a call of the generator serves two channels of one term.
inline std::size_t channels_drawn_together(const std::vector<NoiseChannel>& channels,
                                           std::size_t first) {
  return first + 1 < channels.size() && channels[first + 1].number % 2 == 1 ? 2 : 1;
}

/// A pure function of the seed, the step, the location, the term and its channel.
std::unique_ptr<Normals> philox_normals(const Grid& grid, const std::vector<NoiseChannel>& channels,
                                        std::uint32_t seed);

/// `inner` times √2 or 0 on walls, which keeps fluctuation-dissipation balance there.
std::unique_ptr<Normals> with_wall_factors(const Grid& grid,
                                           const std::vector<NoiseChannel>& channels,
                                           std::unique_ptr<Normals> inner,
                                           float where_even = std::numbers::sqrt2_v<float>);

/// The weights of NoiseFilter for each axis.
using FilterWeights = std::array<std::vector<double>, 3>;

/// `inner`, smoothed along each axis. It holds the normals of the whole box.
std::unique_ptr<Normals> filtered(const Grid& grid, const std::vector<NoiseChannel>& channels,
                                  const FilterWeights& weights, std::unique_ptr<Normals> inner);

/// Whether the channel's noise continues behind a wall as its mirror image, and not its negative.
bool is_even_at(const Wall& wall, int axis, const NoiseChannel& channel);

}  // namespace binodal
