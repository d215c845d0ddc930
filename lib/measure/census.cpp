// A census of drops and bubbles, which can stop the run when one passes a size.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/text.hpp"
#include "measure/profile.hpp"
#include "measure/regions.hpp"
#include "measure/sampling.hpp"

namespace binodal {
namespace {

Declaration stop_setting(const std::string& kind) {
  return {.name = "census.stop_" + kind + "_radius",
          .help = "Stops the run at the first census with a " + kind +
                  " of this radius, or a new film of as many cells. An ensemble then reports the "
                  "nucleation rate.",
          .unit = "cm",
          .range = kPositive,
          .passive = true};
}

const Setting<Count> kEvery(every_setting("census", "the census of drops and bubbles"));
const Setting<double> kDensity(threshold_setting("census"));
const Setting<Count> kMinCells({.name = "census.min_cells",
                                .help = "Regions of fewer cells are ignored.",
                                .fallback = "1",
                                .range = {.low = 1},
                                .passive = true});
const Setting<bool> kObjects({.name = "census.objects",
                              .help = "Whether to list each region in census_objects.csv.",
                              .fallback = "true",
                              .passive = true});
const Setting<double> kStopDrop(stop_setting("drop"));
const Setting<double> kStopBubble(stop_setting("bubble"));

/// Of the ball, disc or segment that has as many cells.
double equivalent_radius(const Grid& grid, Index cells) {
  auto extent = static_cast<double>(cells);
  for (int axis = 0; axis < grid.dimension; ++axis) extent *= grid.spacing[axis];
  if (grid.dimension == 1) return extent / 2;
  return grid.dimension == 2 ? std::sqrt(extent / std::numbers::pi)
                             : std::cbrt(0.75 * extent / std::numbers::pi);
}

/// The drops, or the bubbles, of the last sample; and the regions of their phase that span the box.
struct Population {
  std::string kind;
  std::optional<double> stop_radius;
  double count = 0;
  double radius_sum = 0;
  double largest = 0;
  std::vector<double> spanning = {};  ///< radii, the largest first
  /// Those of the first sample, less any that have gone since: the mother phase, a pool.
  std::optional<std::vector<double>> original = {};

  [[nodiscard]] double mean() const { return count > 0 ? radius_sum / count : 0; }

  /// The largest radius that counts for the stop: of a drop or bubble, or of a spanning region
  /// beyond those that were as large from the start.
  [[nodiscard]] double largest_new() const {
    if (!stop_radius || !original) return largest;
    const auto old =
        std::ranges::count_if(*original, [&](double radius) { return radius >= *stop_radius; });
    return old < std::ssize(spanning) ? std::max(largest, spanning[old]) : largest;
  }
};

void broadcast(Population& population, MPI_Comm comm) {
  auto films = static_cast<double>(population.spanning.size());
  for (double* value : {&population.count, &population.radius_sum, &population.largest, &films}) {
    check_mpi(MPI_Bcast(value, 1, MPI_DOUBLE, 0, comm));
  }
  population.spanning.resize(static_cast<std::size_t>(films));
  check_mpi(MPI_Bcast(population.spanning.data(), static_cast<int>(films), MPI_DOUBLE, 0, comm));
}

class Census final : public Observer {
 public:
  explicit Census(const Context& context)
      : grid_(context.grid),
        threshold_(context, kDensity),
        min_cells_(context.settings[kMinCells]),
        lists_objects_(context.settings[kObjects]),
        populations_{{{"drop", context.settings.find(kStopDrop)},
                      {"bubble", context.settings.find(kStopBubble)}}} {}

  [[nodiscard]] double memory_needed() const override { return RegionFinder::memory_needed(grid_); }

  void open(Output& output) override {
    finder_ = std::make_unique<RegionFinder>(grid_);
    summary_ = &output.series(
        "census", {"threshold", "liquid_fraction", "drops", "bubbles", "drop_radius_mean",
                   "drop_radius_max", "bubble_radius_mean", "bubble_radius_max"});
    if (!lists_objects_) return;
    std::vector<std::string> columns = {"liquid", "spans", "cells", "volume", "radius"};
    for (int axis = 0; axis < grid_.dimension; ++axis) {
      columns.push_back(std::string("centre_") + kAxisNames.at(axis));
    }
    objects_ = &output.series("census_objects", columns);
  }

  void sample(const Clock& clock, const FieldArrays<const double>& fields) override {
    const double threshold = threshold_.at(mean_over_cells(grid_, fields.temperature));
    for (Population& population : populations_) {
      population.count = population.radius_sum = population.largest = 0;
      population.spanning.clear();
    }
    Index liquid_cells = 0;
    for (const Region& region : finder_->find(fields.density, threshold)) {
      if (region.liquid) liquid_cells += region.cells;
      if (region.cells >= min_cells_) record(clock, region);
    }
    for (Population& population : populations_) {
      broadcast(population, grid_.comm);
      std::vector<double> original = population.original.value_or(population.spanning);
      original.resize(std::min(original.size(), population.spanning.size()));
      population.original = std::move(original);
    }
    const auto& [drops, bubbles] = populations_;
    const double fraction =
        static_cast<double>(liquid_cells) / static_cast<double>(grid_.fluid_count());
    summary_->append(clock,
                     std::array{threshold, fraction, drops.count, bubbles.count, drops.mean(),
                                drops.largest, bubbles.mean(), bubbles.largest});
  }

  void save(const DataGroup& state) const override {
    for (const Population& population : populations_) {
      state.write(population.kind + "s",
                  std::array{population.count, population.radius_sum, population.largest});
      if (!population.original) continue;
      state.write(population.kind + "_spanning", population.spanning);
      state.write(population.kind + "_original", *population.original);
    }
  }

  bool restore(const DataGroup& state) override {
    for (Population& population : populations_) {
      const std::vector<double> values = state.read(population.kind + "s");
      population.count = values.at(0);
      population.radius_sum = values.at(1);
      population.largest = values.at(2);
      if (!state.contains(population.kind + "_original")) continue;
      population.spanning = state.read(population.kind + "_spanning");
      population.original = state.read(population.kind + "_original");
    }
    return true;
  }

  [[nodiscard]] bool awaits_event() const override {
    return populations_[0].stop_radius || populations_[1].stop_radius;
  }

  [[nodiscard]] std::optional<std::string> event() const override {
    for (const Population& population : populations_) {
      if (!population.stop_radius) continue;
      const double radius = population.largest_new();
      if (radius < *population.stop_radius) continue;
      return "a " + population.kind + (radius > population.largest ? " that spans the box" : "") +
             " reached a radius of " + rounded(radius) + " cm";
    }
    return std::nullopt;
  }

  [[nodiscard]] std::map<std::string, double> results() const override {
    std::map<std::string, double> values;
    for (const Population& population : populations_) {
      values[population.kind + "s"] = population.count;
      values[population.kind + "_radius_mean"] = population.mean();
      values[population.kind + "_radius_max"] = population.largest;
      if (!population.stop_radius) continue;
      double& progress = values["event_progress"];
      progress = std::max(progress, population.largest_new() / *population.stop_radius);
    }
    return values;
  }

 private:
  void record(const Clock& clock, const Region& region) {
    const double radius = equivalent_radius(grid_, region.cells);
    Population& population = populations_[region.liquid ? 0 : 1];
    if (region.spans) {
      population.spanning.push_back(radius);
    } else {
      population.count += 1;
      population.radius_sum += radius;
      population.largest = std::max(population.largest, radius);
    }
    if (objects_ == nullptr) return;
    const auto cells = static_cast<double>(region.cells);
    const auto [x, y, z] = region.centre;
    const std::array row = {region.liquid ? 1.0 : 0.0,
                            region.spans ? 1.0 : 0.0,
                            cells,
                            cells * grid_.cell_volume(),
                            radius,
                            x,
                            y,
                            z};
    objects_->append(clock, std::span(row).first(row.size() - 3 + grid_.dimension));
  }

  const Grid& grid_;
  Threshold threshold_;
  Count min_cells_;
  bool lists_objects_;
  std::array<Population, 2> populations_;
  std::unique_ptr<RegionFinder> finder_;
  TimeSeries* summary_ = nullptr;
  TimeSeries* objects_ = nullptr;
};

const Registration<Observer, Census> kRegistration("census",
                                                   "count, sizes and centres of drops and bubbles");

}  // namespace
}  // namespace binodal
