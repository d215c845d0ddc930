// A census of drops and bubbles, which can stop the run when one passes a size.
#include <algorithm>
#include <binodal/thermodynamics.hpp>
#include <cmath>

#include "base/text.hpp"
#include "measure/profile.hpp"
#include "measure/regions.hpp"
#include "measure/sampling.hpp"
#include "measure/spanning.hpp"
#include "settings/editor.hpp"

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

const Setting<Count> kCensusEvery(every_setting("census", "the census of drops and bubbles"));
const Setting<double> kCensusDensity(threshold_setting("census"));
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

/// The drops, or the bubbles, of the last sample; and the regions of their phase that span the box.
struct Population {
  std::string kind;
  std::optional<double> stop_radius;
  double count = 0;
  double radius_sum = 0;
  double largest = 0;
  std::optional<std::vector<Spanning>> spanning = {};  ///< none before they are first seen
  /// The largest radius that may have counted before the last sample. It reaches the stop radius
  /// only if a resume has lowered that, or if the watch began late.
  double earlier = 0;

  [[nodiscard]] double mean() const { return count > 0 ? radius_sum / count : 0; }

  /// The largest radius that counts for the stop: of a drop or bubble, or of a spanning region that
  /// was not as large from the start, as the mother phase or a pool is.
  [[nodiscard]] double largest_new() const {
    double radius = largest;
    if (!spanning) return radius;
    for (const Spanning& region : *spanning) {
      if (region.first_radius == 0 || region.first_radius < stop_radius.value_or(0)) {
        radius = std::max(radius, region.radius);
      }
    }
    return radius;
  }

  /// `is_late` tells that the sample is not of the initial state.
  void follow(const Grid& grid, std::vector<Spanning> now, bool is_late) {
    if (spanning) {
      inherit(grid, *spanning, now);
    } else {
      for (Spanning& region : now) {
        region.first_radius = region.radius;
        if (is_late) earlier = std::max(earlier, region.radius);
      }
    }
    spanning = std::move(now);
  }

  /// A checkpoint of release 0.1 says nothing of films.
  [[nodiscard]] bool may_have_missed_event() const {
    return stop_radius && (earlier >= *stop_radius || (!spanning && largest < *stop_radius));
  }
};

void broadcast(Population& population, std::vector<Spanning>& spanning, MPI_Comm comm) {
  std::vector<double> numbers = packed(spanning);
  auto size = static_cast<double>(numbers.size());
  for (double* value : {&population.count, &population.radius_sum, &population.largest, &size}) {
    check_mpi(MPI_Bcast(value, 1, MPI_DOUBLE, 0, comm));
  }
  numbers.resize(static_cast<std::size_t>(size));
  check_mpi(MPI_Bcast(numbers.data(), static_cast<int>(size), MPI_DOUBLE, 0, comm));
  spanning = unpacked_spanning(numbers);
}

/// Why census.density cannot tell liquid from vapour; empty if it may.
std::string threshold_fault(const ModuleContext& context) {
  const std::optional<double> threshold = context.settings.find(kCensusDensity);
  if (!threshold) return "";
  const EquationOfState& eos = *context.fluid.eos;
  if (*threshold >= eos.max_density()) return "the fluid cannot be that dense";
  const auto* temperature =
      std::get_if<double>(SettingsEditor::value(context.settings, "initial.temperature"));
  const auto phases = temperature != nullptr ? coexistence(eos, *temperature) : std::nullopt;
  if (!phases || (*threshold > phases->vapour_density && *threshold < phases->liquid_density)) {
    return "";
  }
  return "it does not lie between the vapour's " + rounded(phases->vapour_density) +
         " and the liquid's " + rounded(phases->liquid_density) + " g/cm^3 at initial.temperature";
}

/// Warns of each setting that keeps a stop from being seen, and returns whether there is any.
bool warn_of_impossible_stops(const ModuleContext& context) {
  Settings& settings = context.settings;
  const Grid& grid = context.grid;
  bool found = false;
  const auto warn = [&](const std::string& name, const std::string& reason) {
    settings.warn(name, reason);
    found = true;
  };
  for (const Setting<double>* stop : {&kStopDrop, &kStopBubble}) {
    const std::optional<double> radius = settings.find(*stop);
    if (!radius) continue;
    if (const double whole = equivalent_radius(grid, grid.fluid_count()); *radius > whole) {
      warn(stop->name(), "this event cannot happen, since all the fluid has a radius of " +
                             rounded(whole) + " cm (a bare number is in cm)");
    } else if (equivalent_radius(grid, settings[kMinCells] - 1) >= *radius) {
      warn(kMinCells.name(), "this hides regions of " + stop->name() + ", and all below " +
                                 rounded(equivalent_radius(grid, settings[kMinCells])) + " cm");
    }
    if (const std::string fault = threshold_fault(context); !fault.empty()) {
      warn(kCensusDensity.name(), fault + ", so the census may never see its event");
    }
  }
  return found;
}

class Census final : public Observer {
 public:
  explicit Census(const Context& context)
      : grid_(context.grid),
        threshold_(context, kCensusDensity),
        min_cells_(context.settings[kMinCells]),
        lists_objects_(context.settings[kObjects]),
        is_blind_(warn_of_impossible_stops(context)),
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
      population.earlier = std::max(population.earlier, population.largest_new());
      population.count = population.radius_sum = population.largest = 0;
    }
    Index liquid_cells = 0;
    std::array<std::vector<Spanning>, 2> spanning;
    for (const Region& region : finder_->find(fields.density, threshold)) {
      if (region.liquid) liquid_cells += region.cells;
      if (region.cells >= min_cells_) record(clock, region, spanning[region.liquid ? 0 : 1]);
    }
    for (std::size_t i = 0; i < populations_.size(); ++i) {
      Population& population = populations_[i];
      broadcast(population, spanning[i], grid_.comm);
      if (!has_sample_ && clock.step > 0) population.earlier = population.largest;
      population.follow(grid_, std::move(spanning[i]), clock.step > 0);
    }
    has_sample_ = true;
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
      if (!population.spanning) continue;
      state.write(population.kind + "_followed", packed(*population.spanning));
      state.write(population.kind + "_earlier", std::array{population.earlier});
    }
  }

  bool restore(const DataGroup& state) override {
    for (Population& population : populations_) {
      const std::vector<double> values = state.read(population.kind + "s");
      population.count = values.at(0);
      population.radius_sum = values.at(1);
      population.largest = values.at(2);
      if (!state.contains(population.kind + "_followed")) continue;
      population.spanning = unpacked_spanning(state.read(population.kind + "_followed"));
      population.earlier = state.read(population.kind + "_earlier").at(0);
    }
    has_sample_ = true;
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
      if (population.may_have_missed_event()) values["event_unseen"] = 1;
    }
    if (is_blind_) values["event_impossible"] = 1;
    return values;
  }

 private:
  void record(const Clock& clock, const Region& region, std::vector<Spanning>& spanning) {
    const double radius = equivalent_radius(grid_, region.cells);
    Population& population = populations_[region.liquid ? 0 : 1];
    if (region.spans) {
      spanning.push_back(spanning_region(grid_, region, radius));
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
  bool is_blind_;
  bool has_sample_ = false;
  std::array<Population, 2> populations_;
  std::unique_ptr<RegionFinder> finder_;
  TimeSeries* summary_ = nullptr;
  TimeSeries* objects_ = nullptr;
};

const Registration<Observer, Census> kCensus("census",
                                             "count, sizes and centres of drops and bubbles");

}  // namespace
}  // namespace binodal
