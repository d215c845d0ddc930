#include "fluid/isothermal.hpp"

#include <algorithm>
#include <array>
#include <binodal/helmholtz.hpp>
#include <limits>
#include "fluid/term_roles.hpp"
#include "settings/overruled.hpp"

namespace binodal {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

class Isothermal final : public EquationOfState {
 public:
  Isothermal(double temperature, std::unique_ptr<EquationOfState> eos)
      : temperature_(temperature), eos_(std::move(eos)), helmholtz_(helmholtz_model(*eos_)) {}

  [[nodiscard]] const EquationOfState& underlying() const { return *eos_; }

  [[nodiscard]] double pressure(double density, double temperature) const override {
    return eos_->pressure(density, temperature);
  }
  [[nodiscard]] double energy(double density, double temperature) const override {
    return eos_->energy(density, temperature);
  }
  [[nodiscard]] double entropy(double density, double temperature) const override {
    return eos_->entropy(density, temperature);
  }
  [[nodiscard]] double heat_capacity(double /*density*/, double /*temperature*/) const override {
    return kInfinity;
  }
  [[nodiscard]] double dp_drho(double density, double temperature) const override {
    return eos_->dp_drho(density, temperature);
  }
  [[nodiscard]] double dp_dt(double density, double temperature) const override {
    return eos_->dp_dt(density, temperature);
  }
  [[nodiscard]] double max_density() const override { return eos_->max_density(); }
  [[nodiscard]] double molecular_mass() const override { return eos_->molecular_mass(); }
  [[nodiscard]] std::optional<CriticalPoint> critical_point() const override {
    return eos_->critical_point();
  }

  void temperature_and_pressure(int count, const double* density, const double* /*energy*/,
                                double* temperature, double* pressure) const override {
    fill(temperature, count, temperature_);
    if (helmholtz_ != nullptr) return helmholtz_->pressures(count, density, temperature, pressure);
    // Other row functions reach the pressure only by way of the energy.
    eos_->energies(count, density, temperature, temperature);
    eos_->temperature_and_pressure(count, density, temperature, temperature, pressure);
    fill(temperature, count, temperature_);
  }

  void energies(int count, const double* density, const double* temperature,
                double* energy) const override {
    eos_->energies(count, density, temperature, energy);
  }

  void response(int count, const double* density, const double* temperature,
                double* sound_speed_squared, double* heat_capacity) const override {
    if (helmholtz_ != nullptr) {
      helmholtz_->dp_drhos(count, density, temperature, sound_speed_squared);
    } else {
      for (int i = 0; i < count; ++i) {
        sound_speed_squared[i] = eos_->dp_drho(density[i], temperature[i]);
      }
    }
    fill(heat_capacity, count, kInfinity);
  }

  void entropies_and_potentials(int count, const double* density, const double* temperature,
                                double* entropy, double* chemical_potential) const override {
    eos_->entropies_and_potentials(count, density, temperature, entropy, chemical_potential);
  }

 private:
  static void fill(double* row, int count, double value) {
    for (int i = 0; i < count; i += kLanes) store(row + i, broadcast(value));
  }

  double temperature_;
  std::unique_ptr<EquationOfState> eos_;
  const detail::HelmholtzFluid* helmholtz_;
};

void ignore_overruled_fluid(const RuleContext& model) {
  if (!model.fluid.terms.roles.capillarity) {
    model.ignore({"fluid.kappa", "fluid.kappa_knee", "fluid.kappa_law", "fluid.surface_tension"},
                 without_role(&TermRoles::capillarity));
  }
  if (model.fluid.isothermal)
    model.ignore({"fluid.heat_capacity"}, "on the flow with fluid.isothermal");
}
const OverruledSettings kFluidOverruled(ignore_overruled_fluid);

}  // namespace

const detail::HelmholtzFluid* helmholtz_model(const EquationOfState& eos) {
  const auto* isothermal = dynamic_cast<const Isothermal*>(&eos);
  return dynamic_cast<const detail::HelmholtzFluid*>(
      isothermal != nullptr ? &isothermal->underlying() : &eos);
}

std::unique_ptr<EquationOfState> isothermal_at(double temperature,
                                               std::unique_ptr<EquationOfState> eos) {
  return std::make_unique<Isothermal>(temperature, std::move(eos));
}

}  // namespace binodal
