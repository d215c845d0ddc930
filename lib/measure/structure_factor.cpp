// Static structure factors, S(k) = (ΔV/N) ⟨|Σ δq e^(−ik·x)|²⟩, beside their theory.
#include "measure/equilibrium.hpp"
#include "measure/sampling.hpp"
#include "measure/spectra.hpp"

namespace binodal {
namespace {

const Setting<Count> kStaticEvery(every_setting("structure_factor",
                                                "the static structure factors"));
const Setting<Count> kStaticStart(start_setting("structure_factor"));

class StructureFactor final : public Observer {
 public:
  explicit StructureFactor(const Context& context)
      : grid_(context.grid),
        fluid_(context.fluid),
        start_(context.settings[kStaticStart]),
        fields_(state_fields(grid_)) {
    require_periodic(context, kStaticEvery);
    warn_of_undeclared_terms(context, kStaticEvery);
  }

  [[nodiscard]] double memory_needed() const override {
    return Spectra::memory_needed(grid_, fields_.size());
  }

  void open(Output& /*output*/) override {
    std::vector<std::string> names;
    names.reserve(fields_.size());
    for (const Field& field : fields_) names.push_back(field.name);
    spectra_ = std::make_unique<Spectra>(grid_, Shells::Frozen::kLeaveOut, names,
                                         grid_.cell_volume() / static_cast<double>(grid_.count()));
  }

  [[nodiscard]] bool due(const Clock& clock) const override { return clock.step >= start_; }

  void sample(const Clock& clock, const FieldArrays<const double>& fields) override {
    std::array<double, 5> means{};
    for (std::size_t index = 0; index < fields_.size(); ++index) {
      means.at(index) = spectra_->add(index, fields_[index].of(fields));
    }
    state_.add(means[0], means[1]);
    samples_.add(clock);
  }

  void write(const Output& output) override {
    results_["samples"] = static_cast<double>(samples_.count());
    if (samples_.count() == 0) return;
    DataFile file = DataFile::create(output.path("structure_factor.h5"), grid_.comm);
    file.describe(grid_);
    samples_.save(file);
    spectra_->blocks(0).describe(file);
    state_.value().describe(file);

    const Spectra::Writer writer(*spectra_, file);
    writer.computed([&](const Index3& mode) { return is_frozen(grid_, mode) ? 1.0 : 0.0; },
                    "frozen", "", "");
    for (std::size_t index = 0; index < fields_.size(); ++index) {
      const std::string& name = fields_[index].name;
      const std::string unit = "(" + fields_[index].unit + ")^2 cm^3";
      writer.measured(index, name, unit);
      const MeanRatio ratio = writer.ratio(
          index, writer.computed(theory(fields_[index]), name + "_theory", name + "_theory", unit));
      file.set_attribute("mean_ratio", ratio.value, name);
      file.set_attribute("mean_ratio_error", ratio.error, name);
      results_[name + "_ratio"] = ratio.value;
    }
    file.commit();
  }

  void save(const DataGroup& state) const override {
    samples_.save(state);
    if (samples_.count() == 0) return;
    state_.save(state);
    spectra_->save(state);
  }

  bool restore(const DataGroup& state) override {
    if (!samples_.restore(state, start_)) return false;
    if (samples_.count() == 0) return true;
    state_.restore(state);
    spectra_->restore(state);
    return true;
  }

  [[nodiscard]] std::map<std::string, double> results() const override { return results_; }

 private:
  [[nodiscard]] Spectra::Theory theory(const Field& field) const {
    const UniformState state = state_.value();
    if (field.quantity == Quantity::kDensity) {
      return [this, state, k = DiscreteWavenumber(grid_)](const Index3& mode) {
        return density_spectrum(fluid_, state, k.squared(mode));
      };
    }
    const double white = white_spectrum(field, *fluid_.eos, state.density, state.temperature);
    return [white](const Index3& /*mode*/) { return white; };
  }

  const Grid& grid_;
  const Fluid& fluid_;
  Count start_;
  std::vector<Field> fields_;
  std::unique_ptr<Spectra> spectra_;
  SampleCount samples_;
  MeanState state_;
  std::map<std::string, double> results_;
};

const Registration<Observer, StructureFactor> kStructureFactor(
    "structure_factor", "static structure factors of density, temperature and velocity");

}  // namespace
}  // namespace binodal
