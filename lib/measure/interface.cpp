// The two faces of a liquid slab: their heights, their capillary spectra and the surface tension.
#include <algorithm>
#include <binodal/thermodynamics.hpp>
#include <cmath>

#include "measure/heights.hpp"
#include "measure/profile.hpp"
#include "measure/sampling.hpp"
#include "measure/spectra.hpp"

namespace binodal {
namespace {

const Setting<Count> kInterfaceEvery(every_setting("interface",
                                                   "a slab's faces and surface tension"));
const Setting<Count> kInterfaceStart(start_setting("interface"));
const Setting<double> kInterfaceDensity(threshold_setting("interface"));
const Setting<std::string> kInterfaceAxis(
    {.name = "interface.axis",
     .help = "The axis normal to the slab. Without it, initial.axis, or else the last.",
     .words = {"x", "y", "z"},
     .passive = true});

constexpr std::array<const char*, 2> kFaces = {"low", "high"};

int slab_axis(const ModuleContext& context) {
  const auto of_slab = context.settings.find<std::string>("initial.axis");
  int axis = 0;
  while (axis < context.grid.dimension - 1 && of_slab != kAxisNames.at(axis)) ++axis;
  return axis;
}

struct Tensions {
  double across_faces;
  double centred;
};

/// σ = ∫ κ (dρ/dy)² dy, shared among the crossings of the threshold. A wall mirrors the profile.
Tensions tensions(std::span<const double> profile, bool periodic, double threshold,
                  const Kappa& kappa, double spacing) {
  const Index layers = std::ssize(profile);
  Tensions sums{};
  int crossings = 0;
  for (Index layer = 0; layer < layers; ++layer) {
    const double here = profile[layer];
    const auto at = [&](Index other) {
      const double mean =
          profile[periodic ? (other + layers) % layers : std::clamp<Index>(other, 0, layers - 1)];
      return std::isnan(mean) ? here : mean;
    };
    if (std::isnan(here)) continue;  // a layer of solid cells
    // With this mean, a knee's sum is twice the scheme's own gradient energy.
    const double on_face = std::pow((std::sqrt(here) + std::sqrt(at(layer + 1))) / 2, 2);
    const double around = std::pow((std::sqrt(at(layer - 1)) + std::sqrt(at(layer + 1))) / 2, 2);
    sums.across_faces += kappa.factor(on_face) * std::pow(at(layer + 1) - here, 2);
    sums.centred += kappa.factor(around) * std::pow((at(layer + 1) - at(layer - 1)) / 2, 2);
    crossings += static_cast<int>((here > threshold) != (at(layer + 1) > threshold));
  }
  const double scale = crossings > 0 ? kappa.scale / spacing / crossings : kUndefined;
  return {scale * sums.across_faces, scale * sums.centred};
}

class Interface final : public Observer {
 public:
  explicit Interface(const Context& context)
      : grid_(context.grid),
        fluid_(context.fluid),
        start_(context.settings[kInterfaceStart]),
        axis_(chosen_axis(context, kInterfaceAxis, slab_axis(context))),
        threshold_(context, kInterfaceDensity),
        surface_(HeightFinder::surface_of(grid_, axis_)) {}

  [[nodiscard]] double memory_needed() const override {
    constexpr Index kValuesAColumn = 6;  // two heights, and what finds them
    constexpr Index kValuesALayer = 3;
    const Index columns = grid_.local.count() / std::max<Index>(grid_.local.size[axis_], 1);
    const Index values = kValuesAColumn * columns + kValuesALayer * grid_.cells[axis_];
    return static_cast<double>(values * sizeof(double)) + layer_means_memory(grid_, axis_) +
           (has_spectra() ? Spectra::memory_needed(surface_, kFaces.size()) : 0);
  }

  void open(Output& output) override {
    series_ = &output.series(
        "interface", {"temperature", "threshold", "vapour_density", "liquid_density", "height_low",
                      "height_high", "roughness_low", "roughness_high", "surface_tension",
                      "surface_tension_centred", "surface_tension_theory"});
    finder_ = std::make_unique<HeightFinder>(grid_, axis_);
    if (!has_spectra()) return;
    spectra_ = std::make_unique<Spectra>(surface_, Shells::Frozen::kKeep,
                                         std::vector<std::string>(kFaces.begin(), kFaces.end()),
                                         std::pow(static_cast<double>(surface_.count()), -2));
  }

  void sample(const Clock& clock, const FieldArrays<const double>& fields) override {
    const double temperature = mean_over_cells(grid_, fields.temperature);
    const double threshold = threshold_.at(temperature);
    const bool averaging = clock.step >= start_;
    profile_ = layer_means_of(grid_, axis_, fields.density);

    std::array<double, 2> height{};
    std::array<double, 2> roughness{};
    for (const Side face : {kLow, kHigh}) {
      heights_[face] = finder_->heights(face, fields.density, profile_, threshold);
      height[face] = mean_over_cells(surface_, heights_[face].data());
      std::vector<double> squares = heights_[face];
      for (double& value : squares) value = std::pow(value - height[face], 2);
      roughness[face] = std::sqrt(mean_over_cells(surface_, squares.data()));
      if (spectra_ && averaging && std::isfinite(height[face])) {
        spectra_->add(face, heights_[face].data());
      }
    }
    if (averaging) {
      samples_.add(clock);
      temperature_sum_ += temperature;
    }

    double vapour = kUndefined;
    double liquid = kUndefined;
    for (const double mean : profile_) {
      vapour = std::fmin(vapour, mean);
      liquid = std::fmax(liquid, mean);
    }
    const Tensions tension = tensions(profile_, grid_.periodic[axis_], threshold,
                                      fluid_.kappa_curve(), grid_.spacing[axis_]);
    series_->append(
        clock, std::array{temperature, threshold, vapour, liquid, height[kLow], height[kHigh],
                          roughness[kLow], roughness[kHigh], tension.across_faces, tension.centred,
                          tension_theory(temperature)});
  }

  void write(const Output& output) override {
    if (samples_.count() == 0) return;
    const double temperature = temperature_sum_ / static_cast<double>(samples_.count());
    const double tension = tension_theory(temperature);
    const double area = surface_.length[0] * surface_.length[1];
    DataFile file = DataFile::create(output.path("interface.h5"), grid_.comm);
    file.describe(grid_);
    samples_.save(file);
    file.set_attribute("axis", std::string(kAxisNames.at(axis_)));
    file.set_attribute("area", area);
    file.set_attribute("mean_temperature", temperature);
    file.set_attribute("surface_tension_theory", tension);
    const DataGroup profile = file.add_group("profile");
    profile.write("position", layer_centres(grid_, axis_), "cm");
    profile.write("density", profile_, "g/cm^3");
    write_heights(file);

    if (spectra_) {
      const Spectra::Writer writer(*spectra_, file);
      for (const Side face : {kLow, kHigh}) {
        writer.measured(face, std::string("spectrum_") + kFaces[face], "cm^2");
      }
      // ⟨|h_k|²⟩ = k_B T / (A σ k̃²)
      const double amplitude = kBoltzmann * temperature / (area * tension);
      const auto theory = [amplitude, k = DiscreteWavenumber(surface_)](const Index3& mode) {
        return mode == Index3{} ? kUndefined : amplitude / k.squared(mode);
      };
      writer.computed(theory, "spectrum_theory", "theory", "cm^2");
    }
    file.commit();
  }

  void save(const DataGroup& state) const override {
    state.set_attribute("axis", Count{axis_});
    samples_.save(state);
    if (samples_.count() == 0) return;
    state.set_attribute("temperature_sum", temperature_sum_);
    state.write("profile", profile_);
    write_heights(state);
    if (spectra_) spectra_->save(state.add_group("spectra"));
  }

  bool restore(const DataGroup& state) override {
    if (state.attribute<Count>("axis") != axis_) return false;
    const bool lacks_spectra =
        spectra_ && state.contains("profile") && !state.contains("spectra");  // it had walls
    if (lacks_spectra || !samples_.restore(state, start_)) return false;
    if (samples_.count() == 0) return true;
    temperature_sum_ = state.attribute<double>("temperature_sum");
    profile_ = state.read("profile");
    if (spectra_) spectra_->restore(state.group("spectra"));
    if (surface_.dimension == 0) return true;
    for (const Side face : {kLow, kHigh}) {
      heights_[face].resize(surface_.local.count());
      state.read(height_name(face), local_block(surface_), heights_[face].data());
    }
    return true;
  }

  [[nodiscard]] std::map<std::string, double> results() const override {
    return {{"samples", static_cast<double>(samples_.count())}};
  }

 private:
  [[nodiscard]] bool has_spectra() const { return surface_.count() > 1 && !surface_.has_walls(); }

  static std::string height_name(Side face) { return std::string("height_") + kFaces[face]; }

  void write_heights(const DataGroup& group) const {
    if (surface_.dimension == 0) return;
    for (const Side face : {kLow, kHigh}) {
      group.write(height_name(face), local_block(surface_), heights_[face].data(), "cm");
    }
  }

  [[nodiscard]] double tension_theory(double temperature) const {
    const std::optional<Coexistence> phases = coexistence(*fluid_.eos, temperature);
    return phases ? surface_tension(*fluid_.eos, *phases, fluid_.kappa_curve()) : kUndefined;
  }

  const Grid& grid_;
  const Fluid& fluid_;
  Count start_;
  int axis_;
  Threshold threshold_;
  Grid surface_;
  std::unique_ptr<HeightFinder> finder_;
  std::unique_ptr<Spectra> spectra_;
  TimeSeries* series_ = nullptr;
  SampleCount samples_;
  double temperature_sum_ = 0;
  std::vector<double> profile_;                 // of the last sample
  std::array<std::vector<double>, 2> heights_;  // likewise
};

const Registration<Observer, Interface> kInterfaceObserver(
    "interface", "heights, capillary spectra and surface tension of a slab");

}  // namespace
}  // namespace binodal
