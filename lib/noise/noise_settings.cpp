#include "noise/noise_settings.hpp"

#include <algorithm>
#include <binodal/noise_filter.hpp>
#include <cmath>
#include "settings/overruled.hpp"

namespace binodal {
namespace {

const Setting<double> kAmplitude{{
    .name = "noise.amplitude",
    .help = "Multiplies the thermal noise: 1 is physical and 0 is deterministic.",
    .fallback = "1",
    .range = kNonNegative,
}};
const Setting<Count> kSeed{{
    .name = "noise.seed",
    .help = "One seed gives the same run, to the bit, on any number of ranks.",
    .fallback = "1",
    .range = {.low = 0, .high = 4294967295},
}};
const Setting<Count> kStopStep{{
    .name = "noise.stop_step",
    .help = "Only this many steps, from the run's start, have noise.",
    .range = kNonNegative,
}};
const Setting<double> kStopTime{{
    .name = "noise.stop_time",
    .help = "Steps that start at this time or later have no noise.",
    .unit = "s",
    .range = kNonNegative,
}};
const Setting<double> kFilterWidth{{
    .name = "noise.filter_width",
    .help = "Smooths the noise so that it is as strong as in cells of this size, for grids so fine "
            "that it would destroy the run. Longer waves keep their equilibrium spectrum.",
    .unit = "cm",
    .fallback = "0",
    .range = kNonNegative,
}};
const Setting<std::string> kFilter{{
    .name = "noise.filter",
    .help = "The noise-filter module that noise.filter_width applies.",
    .fallback = "flat-top",
}};

std::optional<FilterWeights> read_filter(const ModuleContext& context) {
  const Settings& settings = context.settings;
  const Grid& grid = context.grid;
  const double width = settings[kFilterWidth];
  const auto filter =
      Registry<NoiseFilter>::create(settings[kFilter], {context, width}, kFilter.name());
  if (width == 0) return std::nullopt;

  FilterWeights weights = {{{1}, {1}, {1}}};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if (width <= grid.length[axis]) weights[axis] = filter->weights(axis);
    if (width > grid.length[axis] ||
        (!grid.periodic[axis] && std::ssize(weights[axis]) > grid.cells[axis])) {
      settings.refuse(kFilterWidth, std::string("the filter reaches across the whole grid along ") +
                                        kAxisNames[axis]);
    }
  }
  return weights;
}

void ignore_overruled_noise(const RuleContext& model) {
  Settings& settings = model.settings;
  std::vector<std::string> rest = {kAmplitude.name(), kStopStep.name(),    kStopTime.name(),
                                   kSeed.name(),      kFilterWidth.name(), kFilter.name()};
  std::string off;
  if (settings.find(kStopTime) == 0) off = kStopTime.name();
  if (settings.find(kStopStep) == 0) off = kStopStep.name();
  if (settings[kAmplitude] == 0) off = kAmplitude.name();
  if (model.starts_with_fluctuations) off.clear();
  std::erase(rest, off);
  const double finest = *std::min_element(model.grid.spacing.begin(),
                                          model.grid.spacing.begin() + model.grid.dimension);
  if (!off.empty()) {
    model.ignore(rest, "with " + off + " = 0");
  } else if (!model.has_noisy_terms && !model.starts_with_fluctuations) {
    model.ignore(rest, "since none of physics.terms has noise");
  } else if (settings[kFilterWidth] == 0) {
    settings.ignore(kFilter.name(), "without noise.filter_width");
  } else if (settings[kFilter] == "flat-top" && settings[kFilterWidth] <= finest) {
    // A plug-in's filter may act at any width.
    model.ignore({kFilterWidth.name(), kFilter.name()}, "since the filter is no wider than a cell");
  }
}
const OverruledSettings kNoiseOverruled(ignore_overruled_noise);

}  // namespace

NoiseSettings::NoiseSettings(const ModuleContext& context,
                             const std::vector<NoiseChannel>& channels)
    : grid_(context.grid),
      channels_(channels),
      amplitude_(channels.empty() ? 0 : context.settings[kAmplitude]),
      seed_(static_cast<std::uint32_t>(context.settings[kSeed])),
      stop_step_(context.settings.find(kStopStep)),
      stop_time_(context.settings.find(kStopTime)),
      filter_(read_filter(context)) {
  if (stop_step_ == 0 || stop_time_ == 0) amplitude_ = 0;
  if (is_on() && !grid_.has_depth) {
    context.settings.refuse("grid.depth",
                            "noise in 1D and 2D needs the depth, which sets the volume of a cell; "
                            "give it, or set noise.amplitude = 0");
  }
}

double NoiseSettings::scale(const Clock& clock, double dt) const {
  const bool stopped = (stop_step_ && clock.step >= *stop_step_) ||
                       (stop_time_ && clock.time >= *stop_time_ - 1e-6 * dt);
  return stopped ? 0 : amplitude_ / std::sqrt(grid_.cell_volume() * dt);
}

std::unique_ptr<Normals> NoiseSettings::make_normals() const {
  if (!is_on()) return nullptr;
  auto normals = philox_normals(grid_, channels_, seed_);
  if (grid_.staggered && !filter_) return normals;
  normals = with_wall_factors(grid_, channels_, std::move(normals));
  if (filter_) normals = filtered(grid_, channels_, *filter_, std::move(normals));
  if (!grid_.staggered) return normals;
  // Staggered terms have the walls' √2 in their coefficients, but the filter needed it first.
  return with_wall_factors(grid_, channels_, std::move(normals), 1 / std::numbers::sqrt2_v<float>);
}

double NoiseSettings::memory_needed() const {
  if (!is_on() || !filter_) return 0;
  auto bytes = static_cast<double>((2 * channels_.size() + 1) * sizeof(float));
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    bytes *= static_cast<double>(grid_.local.size[axis] + 2 * std::ssize((*filter_)[axis]) + 3);
  }
  return bytes;
}

}  // namespace binodal
