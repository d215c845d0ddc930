// S(k, ω) of chosen density modes, by Welch's method: the mean of the periodograms of segments that
// overlap by half, each under a Hann window.
#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>
#include <numbers>

#include "measure/blocks.hpp"
#include "measure/equilibrium.hpp"
#include "measure/fourier.hpp"
#include "measure/profile.hpp"
#include "measure/sampling.hpp"

namespace binodal {
namespace {

const Setting<Count> kDynamicEvery(every_setting("dynamic_structure_factor",
                                                 "the modes of S(k, omega)"));
const Setting<Count> kDynamicStart(start_setting("dynamic_structure_factor"));
const Setting<std::vector<Count>> kModes(
    {.name = "dynamic_structure_factor.modes",
     .help = "The waves along each axis, mode after mode: 1 0, 2 0, 1 -1 is three modes in 2D.",
     .passive = true});
const Setting<Count> kWindow({.name = "dynamic_structure_factor.window",
                              .help = "The samples in a segment, an even number. The frequencies "
                                      "are 2 pi / (window * every * dt) apart.",
                              .fallback = "1024",
                              .range = {.low = 4, .high = 1 << 20},
                              .passive = true});

std::vector<Index3> chosen_modes(const ModuleContext& context, const Modes& modes) {
  const Grid& grid = context.grid;
  const std::vector<Count> waves = context.settings[kModes];
  if (waves.empty() || waves.size() % grid.dimension != 0) {
    context.settings.refuse(kModes, "on this grid each mode takes " +
                                        std::to_string(grid.dimension) + " whole numbers");
  }
  std::vector<Index3> chosen(waves.size() / grid.dimension);
  for (std::size_t i = 0; i < waves.size(); ++i) {
    const std::size_t axis = i % grid.dimension;
    const Index most = grid.cells[axis] / 2;
    if (waves[i] < -most || waves[i] > most) {
      context.settings.refuse(kModes, "the grid holds at most " + std::to_string(most) +
                                          " waves along " + kAxisNames.at(axis));
    }
    chosen[i / grid.dimension][axis] = waves[i];
  }
  for (Index3& mode : chosen) {
    mode = modes.wrapped(mode);
    if (is_frozen(grid, mode)) {
      context.settings.refuse(kModes,
                              std::string("a mode never moves if each of its numbers is 0") +
                                  (grid.staggered ? "" : " or half the cells"));
    }
  }
  return chosen;
}

double sampling_interval(const Settings& settings) {
  const std::optional<double> dt = settings.find<double>("time.dt");
  if (!dt) settings.refuse(kDynamicEvery, "samples must be evenly spaced in time, so set time.dt");
  return *dt * static_cast<double>(settings[kDynamicEvery]);
}

class DynamicStructureFactor final : public Observer {
 public:
  explicit DynamicStructureFactor(const Context& context)
      : context_(context),
        grid_(context.grid),
        modes_(grid_),
        waves_(context.settings[kModes]),
        chosen_(chosen_modes(context, modes_)),
        start_(context.settings[kDynamicStart]),
        window_(context.settings[kWindow]),
        interval_(sampling_interval(context.settings)),
        segments_(chosen_.size() * window_) {
    require_periodic(context, kDynamicEvery);
    warn_of_undeclared_terms(context, kDynamicEvery);
    warn_of_lagging_sound(context, kDynamicEvery, chosen_);
    if (window_ % 2 != 0) context.settings.refuse(kWindow, "it must be even");
  }

  [[nodiscard]] double memory_needed() const override {
    constexpr std::size_t kCopies = 40;  // the blocks, mostly
    return FourierTransform::memory_needed(modes_) +
           static_cast<double>(kCopies * chosen_.size() * window_ * sizeof(double));
  }

  void open(Output& /*output*/) override {
    transform_ = std::make_unique<FourierTransform>(modes_);
    power_.resize(chosen_.size() * window_);
    for (const Index3& mode : chosen_) places_.push_back(modes_.place_of_mode(mode));
  }

  [[nodiscard]] bool due(const Clock& clock) const override { return clock.step >= start_; }

  void sample(const Clock& clock, const FieldArrays<const double>& fields) override {
    const std::size_t width = 2 * chosen_.size();
    recent_.resize(recent_.size() + width);
    const std::span<double> row = std::span(recent_).last(width);
    const double density =
        transform_->apply(fields.density, [&](Index first, std::span<const Complex> amplitudes) {
          for (std::size_t i = 0; i < chosen_.size(); ++i) {
            const Index at = places_[i].offset - first;
            if (places_[i].rank != grid_.rank || at < 0 || at >= std::ssize(amplitudes)) continue;
            row[2 * i] = amplitudes[at].real();
            row[2 * i + 1] = amplitudes[at].imag() * (modes_.is_kept(chosen_[i]) ? 1 : -1);
          }
        });
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, row.data(), static_cast<int>(width), MPI_DOUBLE, MPI_SUM,
                            grid_.comm));
    state_.add(density, mean_over_cells(grid_, fields.temperature));
    samples_.add(clock);
    if (recent_.size() == window_ * width) finish_segment();
  }

  void write(const Output& output) override {
    if (segments_.samples() == 0) return;
    DataFile file = DataFile::create(output.path("dynamic_structure_factor.h5"), grid_.comm);
    file.describe(grid_);
    samples_.save(file);
    segments_.describe(file);
    state_.value().describe(file);
    file.set_attribute("segments", segments_.samples());
    file.set_attribute("window", window_);
    file.set_attribute("interval", interval_);

    const double spacing = 2 * std::numbers::pi / (static_cast<double>(window_) * interval_);
    std::vector<double> frequencies;
    for (Index m = -window_ / 2; m < window_ / 2; ++m) {
      frequencies.push_back(spacing * static_cast<double>(m));
    }
    std::vector<double> k;
    for (std::size_t i = 0; i < waves_.size(); ++i) {
      k.push_back(2 * std::numbers::pi * static_cast<double>(waves_[i]) /
                  grid_.length[i % grid_.dimension]);
    }
    std::vector<double> theory;
    for (const Index3& mode : chosen_) {
      const auto spectrum = dynamic_density_spectrum(context_, state_.value(), mode, frequencies);
      theory.insert(theory.end(), spectrum.begin(), spectrum.end());
    }
    std::vector<double> mean = power_;
    for (double& value : mean) value /= static_cast<double>(segments_.samples());

    const Index count = std::ssize(chosen_);
    const std::string unit = "(g/cm^3)^2 cm^3 s";
    file.write("modes", std::vector<double>(waves_.begin(), waves_.end()), "",
               {count, grid_.dimension});
    file.write("k", k, "1/cm", {count, grid_.dimension});
    file.write("omega", frequencies, "rad/s");
    file.write("density", mean, unit, {count, window_});
    file.write("density_error", segments_.errors(), unit, {count, window_});
    file.write("density_theory", theory, unit, {count, window_});
    file.commit();
  }

  void save(const DataGroup& state) const override {
    state.write("modes", waves_);
    state.set_attribute("window", window_);
    state.set_attribute("interval", interval_);
    samples_.save(state);
    state_.save(state);
    state.write("recent", recent_);
    state.write("power", power_);
    segments_.save(state, "blocks");
  }

  bool restore(const DataGroup& state) override {
    if (state.read_integers("modes") != waves_ || state.attribute<Count>("window") != window_ ||
        state.attribute<double>("interval") != interval_ || !samples_.restore(state, start_)) {
      return false;
    }
    state_.restore(state);
    recent_ = state.read("recent");
    power_ = state.read("power");
    segments_.restore(state, "blocks");
    return true;
  }

  [[nodiscard]] std::map<std::string, double> results() const override {
    return {{"segments", static_cast<double>(segments_.samples())}};
  }

 private:
  /// Adds (ΔV/N) τ |Σ w ρ_k e^(iωt)|² / Σ w², with w = sin² and so Σ w² = 3/8 of the window.
  void finish_segment() {
    const auto window = static_cast<double>(window_);
    const double scale =
        grid_.cell_volume() / static_cast<double>(grid_.count()) * interval_ / (0.375 * window);
    std::vector<Complex> series(window_);
    for (std::size_t i = 0; i < chosen_.size(); ++i) {
      for (Index n = 0; n < window_; ++n) {
        const double* amplitude = &recent_[2 * (n * chosen_.size() + i)];
        series[n] = Complex(amplitude[0], amplitude[1]) *
                    std::pow(std::sin(std::numbers::pi * static_cast<double>(n) / window), 2);
      }
      transform_series(series);
      for (Index m = 0; m < window_; ++m) {
        power_[i * window_ + m] += scale * std::norm(series[(m + window_ / 2) % window_]);
      }
    }
    segments_.add([this] { return power_; });
    recent_.erase(recent_.begin(), recent_.begin() + std::ssize(recent_) / 2);
  }

  Context context_;
  const Grid& grid_;
  Modes modes_;
  std::vector<Count> waves_;  // as the setting gives them
  std::vector<Index3> chosen_;
  std::vector<Place> places_;
  Count start_;
  Count window_;
  double interval_;
  std::unique_ptr<FourierTransform> transform_;
  SampleCount samples_;
  MeanState state_;
  std::vector<double> recent_;  // (sample, mode, real or imaginary) of the unfinished segment
  std::vector<double> power_;   // (mode, frequency), summed over the segments
  Blocks segments_;
};

const Registration<Observer, DynamicStructureFactor> kDynamicStructureFactor(
    "dynamic_structure_factor", "the dynamic structure factor S(k, omega) of chosen density modes");

}  // namespace
}  // namespace binodal
