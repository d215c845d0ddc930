// The size of the domains in a quench, 1/k₁ = Σ S̄(k) / Σ k S̄(k), with S̄ the shell averages of the
// density's spectrum at one instant.
#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>

#include "measure/sampling.hpp"
#include "measure/spectra.hpp"

namespace binodal {
namespace {

const Setting<Count> kDomainSizeEvery(every_setting("domain_size", "the domain size 1/k1"));

class DomainSize final : public Observer {
 public:
  explicit DomainSize(const Context& context) : modes_(context.grid) {
    require_periodic(context, kDomainSizeEvery);
  }

  [[nodiscard]] double memory_needed() const override {
    return FourierTransform::memory_needed(modes_) + Shells::memory_needed(modes_) +
           static_cast<double>(modes_.slots() * sizeof(double));
  }

  void open(Output& output) override {
    series_ = &output.series("domain_size", {"size"});
    transform_ = std::make_unique<FourierTransform>(modes_);
    shells_ = std::make_unique<Shells>(modes_, Shells::Frozen::kKeep);
    collectively(modes_.grid().comm, [&] { power_.resize(modes_.slots()); });
  }

  void sample(const Clock& clock, const FieldArrays<const double>& fields) override {
    std::ranges::fill(power_, 0);
    const double mean = add_power(*transform_, fields.density, power_);
    const std::vector<double> averages = shells_->averages(power_);
    double total = 0;
    double moment = 0;
    for (std::size_t shell = 0; shell < averages.size(); ++shell) {
      total += averages[shell];
      moment += shells_->wavenumbers()[shell] * averages[shell];
    }
    // A uniform field has no size, whatever rounding leaves in its spectrum.
    const double rounding = 1e-14 * mean * static_cast<double>(modes_.grid().count());
    series_->append(clock, std::array{std::sqrt(total) > rounding ? total / moment : kUndefined});
  }

 private:
  Modes modes_;
  std::unique_ptr<FourierTransform> transform_;
  std::unique_ptr<Shells> shells_;
  std::vector<double> power_;
  TimeSeries* series_ = nullptr;
};

const Registration<Observer, DomainSize> kDomainSize("domain_size",
                                                     "the size 1/k1 of the domains over time");

}  // namespace
}  // namespace binodal
