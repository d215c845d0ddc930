#include "noise/initial_normals.hpp"

#include <algorithm>

#include "noise/noise_settings.hpp"
#include "noise/philox.hpp"

namespace binodal {
namespace {

using Place = NoiseChannel::Place;

constexpr std::int64_t kBeforeTheRun = -1;  // in the counter, step 2⁴⁸ − 1

/// In place of a term's hash.
std::uint32_t stream_of(Field variable, unsigned between) {
  return static_cast<std::uint32_t>(variable.slot) << 3 | between;
}

std::vector<double> draw(const ModuleContext& context, const NoiseChannel& channel,
                         const Box& box) {
  Settings settings = context.settings;  // a run may stop its noise at once, and still start so
  settings.assign("noise.stop_step", "default");
  settings.assign("noise.stop_time", "default");
  const std::vector channels = {channel};
  const NoiseSettings noise({settings, context.grid, context.fluid}, channels);
  const double scale = noise.scale(Clock(), 1);
  const std::unique_ptr<Normals> normals = noise.make_normals();
  normals->begin_step(kBeforeTheRun);

  const Index length = box.size[0];
  std::vector<std::uint32_t> codes(length + kFloatLanes);
  std::vector<float> row(codes.size());
  std::vector<float> unused(codes.size());
  const NormalRows rows = {row.data(), unused.data()};
  std::vector<double> values(box.count());
  Box{box.start, {1, box.size[1], box.size[2]}}.for_each([&](const Index3& first, Index n) {
    const Box locations = {first, {length, 1, 1}};
    locations.for_each(
        [&](const Index3& location, Index i) { codes[i] = code_in_plane(context.grid, location); });
    normals->draw({locations, codes.data()}, 0, {&rows, 1});
    for (Index i = 0; i < length; ++i) values[n * length + i] = scale * row[i];
  });
  return values;
}

}  // namespace

InitialNormals::InitialNormals(const ModuleContext& context) : context_(context) {
  if (context.grid.has_depth) return;
  context.settings.refuse("grid.depth",
                          "initial.fluctuations in 1D and 2D need the depth, which sets the volume "
                          "of a cell");
}

// The channels are chosen so that the filter continues each behind a wall as its variable does.

std::vector<double> InitialNormals::in_cells(Field variable, const Box& box) const {
  return draw(context_, {stream_of(variable, 0), 0, Place::kFaces, 0, variable}, box);
}

std::vector<double> InitialNormals::for_gradient(int axis, const Box& box) const {
  const unsigned between = 1U << axis;
  return draw(context_, {stream_of(kDensity, between), 0, Place::kFaces, between, kDensity}, box);
}

// Across a wall, a face's velocity is odd whether or not the wall slips.
std::vector<double> InitialNormals::for_velocity(int axis, const Box& box) const {
  const Field variable = kVelocity[axis];
  if (!context_.grid.staggered) return in_cells(variable, box);
  Grid grid = context_.grid;
  for (Wall& wall : grid.walls[axis]) wall.slip = true;
  const unsigned between = 1U << axis;
  return draw({context_.settings, grid, context_.fluid},
              {stream_of(variable, between), 0, Place::kEdges, between, variable}, box);
}

}  // namespace binodal
