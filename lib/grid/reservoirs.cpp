#include "grid/reservoirs.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/exact_sum.hpp>
#include <binodal/initial_state.hpp>
#include <cmath>

#include "base/text.hpp"
#include "fluid/limits.hpp"

namespace binodal {
namespace {

const std::string kSection = "reservoir";

const WallSetting<double> kReservoirDensity{
    {.name = "density",
     .help = "The density beyond an open side. Without it or reservoir.pressure, the reservoir has "
             "the pressure of the initial state beside it.",
     .unit = "g/cm^3",
     .range = kPositive},
    kSection};
const WallSetting<double> kReservoirPressure{
    {.name = "pressure",
     .help = "The pressure beyond an open side, in the phase of the initial state beside it.",
     .unit = "dyn/cm^2"},
    kSection};
const WallSetting<double> kReservoirTemperature{
    {.name = "temperature",
     .help = "The temperature beyond an open side. By default that of the initial state beside it.",
     .unit = "K",
     .range = kPositive},
    kSection};
const WallSetting<NumberOrWord> kImpedance{
    {.name = "impedance",
     .help = "The pressure at an opening rises by this times the speed of the outflow: matched, "
             "the density times the speed of sound, lets sound out, and 0 holds the pressure.",
     .unit = "g/(cm^2 s)",
     .fallback = "matched",
     .range = kNonNegative,
     .words = {"matched"}},
    kSection};
const WallSetting<std::vector<double>> kReservoirVelocity{
    {.name = "velocity",
     .help = "A prescribed flow through an opening: one number, the speed into the box, or in 2D "
             "and 3D a component for each axis.",
     .unit = "cm/s"},
    kSection};
const WallSetting<double> kReservoirMassFlux{
    {.name = "mass_flux",
     .help = "A prescribed flow of mass into the box, per area of the opening.",
     .unit = "g/(cm^2 s)"},
    kSection};
const WallSetting<std::string> kReservoirPressureFormula{
    {.name = "pressure_formula",
     .help = "The pressure at an opening in dyn/cm^2, as a formula of t in s. A matched side sends "
             "in its departure from reservoir.pressure as a wave; a ramp needs the impedance 0."},
    kSection};
const WallSetting<std::string> kReservoirTemperatureFormula{
    {.name = "temperature_formula",
     .help = "The temperature beyond an open side in K, as a formula of t in s."},
    kSection};
const WallSetting<std::string> kReservoirVelocityFormula{
    {.name = "velocity_formula",
     .help = "The speed into the box in cm/s, as a formula of t in s. Beside reservoir.impedance, "
             "it is the speed of a wave that is sent in."},
    kSection};

}  // namespace

class ReservoirRule::Reader {
 public:
  Reader(const ModuleContext& context, int side, const SideState& initial, ReservoirRule& rule)
      : context_(context),
        settings_(context.settings),
        grid_(context.grid),
        fluid_(context.fluid),
        eos_(*fluid_.eos),
        side_(side),
        initial_(initial),
        rule_(rule) {}

  void read() const {
    Reservoir& reservoir = rule_.undisturbed_;
    reservoir.temperature = temperature();
    reservoir.density = density(reservoir.temperature);
    reservoir.own_phase = own_phase(reservoir);
    rule_.branch_ = branch_of(rule_.keeps_density_ ? reservoir.density : initial_.density);
    read_flow(reservoir);
    const std::string of_pressure =
        formula_beside("pressure_formula", deciding({"density", "pressure"}));
    if (of_pressure.empty()) return;
    if (!reservoir.prescribes_flow()) return read_formula(kOfPressure, of_pressure);
    if (is_own(of_pressure)) {
      settings_.refuse(of_pressure, "the flow through " + surface_name(side_) +
                                        " is prescribed, so its pressure cannot be");
    }
  }

 private:
  [[nodiscard]] std::string deciding(const std::vector<std::string>& keys) const {
    return deciding_setting(settings_, kSection, side_, keys);
  }

  /// Whether a setting is for this side alone.
  [[nodiscard]] bool is_own(const std::string& setting) const {
    return setting.starts_with(kSection + "." + surface_name(side_) + ".");
  }
  /// The setting of a formula, unless that is for all sides and the `other` setting for this one.
  [[nodiscard]] std::string formula_beside(const std::string& key, const std::string& other) const {
    const std::string setting = deciding({key});
    return is_own(other) && !is_own(setting) ? "" : setting;
  }
  void read_formula(Quantity quantity, const std::string& setting) const {
    const Formula& formula =
        rule_.formulas_[quantity].emplace(context_, setting, std::vector<std::string>{"t"});
    if (std::ranges::any_of(kAxisNames, [&](const char* name) { return formula.uses(name); })) {
      settings_.refuse(setting,
                       "a reservoir has one state all over, so this is a formula of t alone");
    }
    rule_.formula_settings_.push_back(setting);
  }
  [[nodiscard]] Branch branch_of(double density) const {
    const auto critical = eos_.critical_point();
    return critical && density > critical->density ? Branch::kLiquid : Branch::kVapour;
  }

  [[nodiscard]] double temperature() const {
    const std::string setting = deciding({"temperature", "temperature_formula"});
    if (setting.ends_with("_formula")) {
      if (fluid_.isothermal) settings_.refuse(setting, "with fluid.isothermal, it cannot change");
      read_formula(kOfTemperature, setting);
      return initial_.temperature;
    }
    if (!fluid_.isothermal) {
      if (setting.empty()) return initial_.temperature;
      return checked_temperature(settings_, eos_, setting, settings_.get<double>(setting));
    }
    const auto fixed = settings_.get<double>("initial.temperature");
    if (!setting.empty() && settings_.get<double>(setting) != fixed) {
      settings_.refuse(setting, "with fluid.isothermal, it cannot differ from initial.temperature");
    }
    return fixed;
  }

  [[nodiscard]] double density(double temperature) const {
    const std::string setting = deciding({"density", "pressure"});
    rule_.keeps_density_ = setting.ends_with("density");
    if (rule_.keeps_density_) {
      const double given =
          checked_density(settings_, eos_, setting, settings_.get<double>(setting));
      if (eos_.dp_drho(given, temperature) > 0) return given;
      settings_.refuse(setting, "at " + rounded(temperature) + " K that is inside the spinodal, " +
                                    "so the reservoir would be unstable");
    }
    refuse_unclear_phase();
    // The reservoir lies a cell further out than the fluid beside it.
    const double head = -inward(side_) * initial_.density *
                        fluid_.terms.acceleration[axis_of(side_)] * grid_.spacing[axis_of(side_)];
    if (setting.empty() && head == 0 && temperature == initial_.temperature)
      return initial_.density;

    const double pressure = setting.empty()
                                ? eos_.pressure(initial_.density, initial_.temperature) + head
                                : settings_.get<double>(setting);
    const Branch branch = branch_of(initial_.density);
    if (const auto found = density_at_pressure(eos_, pressure, temperature, branch)) return *found;
    const std::string reason = no_state_text(eos_, side_, branch, pressure, temperature);
    if (setting.empty())
      throw InputError(reason + ". Give reservoir." + surface_name(side_) + ".density");
    settings_.refuse(setting, reason);
  }

  [[nodiscard]] Range own_phase(const Reservoir& reservoir) const {
    const auto limits = spinodal(eos_, std::min(reservoir.temperature, initial_.temperature));
    if (!limits) return {};
    if (2 * reservoir.density > limits->vapour_density + limits->liquid_density) {
      return {.low = limits->vapour_density};
    }
    return {.high = limits->liquid_density};
  }

  void refuse_unclear_phase() const {
    const auto limits = spinodal(eos_, initial_.temperature);
    if (!limits) return;
    const bool unstable = eos_.dp_drho(initial_.density, initial_.temperature) <= 0;
    const bool mixed = initial_.density_min < limits->vapour_density &&
                       initial_.density_max > limits->liquid_density;
    if (!unstable && !mixed) return;
    throw InputError("the initial state beside the opening " + surface_name(side_) +
                     (mixed ? " has both liquid and vapour" : " is unstable") +
                     ", so it cannot stand for the reservoir. Give reservoir." +
                     surface_name(side_) + ".density");
  }

  void read_flow(Reservoir& reservoir) const {
    const std::string setting = deciding({"impedance", "velocity", "mass_flux"});
    const std::string formula = formula_beside("velocity_formula", setting);
    if (!formula.empty()) {
      read_formula(kOfSpeed, formula);
      if (setting.empty() || is_own(setting) != is_own(formula)) {
        reservoir.prescribes = Reservoir::Prescribes::kVelocity;
        return;
      }
      if (!setting.ends_with("impedance"))
        settings_.refuse(formula, "this conflicts with " + setting);
    }
    if (setting.ends_with("velocity")) return read_velocity(setting, reservoir);
    if (setting.ends_with("mass_flux")) {
      reservoir.prescribes = Reservoir::Prescribes::kMassFlux;
      reservoir.mass_flux = inward(side_) * settings_.get<double>(setting);
      return;
    }
    const auto value =
        settings_.get<NumberOrWord>(setting.empty() ? "reservoir.impedance" : setting);
    const double* given = std::get_if<double>(&value);
    rule_.is_matched_ = given == nullptr;
    if (given != nullptr) reservoir.impedance = *given;
  }

  void read_velocity(const std::string& setting, Reservoir& reservoir) const {
    reservoir.prescribes = Reservoir::Prescribes::kVelocity;
    const auto velocity = settings_.get<std::vector<double>>(setting);
    if (velocity.size() == 1) {
      reservoir.velocity[axis_of(side_)] = inward(side_) * velocity[0];
    } else if (std::ssize(velocity) == grid_.dimension) {
      std::ranges::copy(velocity, reservoir.velocity.begin());
    } else {
      settings_.refuse(setting, "expected the speed into the box, or a number for each axis");
    }
  }

  const ModuleContext& context_;
  const Settings& settings_;
  const Grid& grid_;
  const Fluid& fluid_;
  const EquationOfState& eos_;
  int side_;
  SideState initial_;
  ReservoirRule& rule_;
};

ReservoirRule::ReservoirRule(const ModuleContext& context, int side, const SideState& initial)
    : fluid_(context.fluid),
      side_(side),
      spacing_(context.grid.spacing[axis_of(side)]),
      initial_pressure_(fluid_.eos->pressure(initial.density, initial.temperature)) {
  Reader(context, side, initial, *this).read();
  complete(undisturbed_);
}

SideStates side_states(const Grid& grid, const double* density, const double* temperature) {
  SideStates states = {};
  for (int side = 0; side < kSides; ++side) {
    if (!is_open(grid, side)) continue;
    std::array<ExactSum, 3> sums;
    std::array<double, 2> most = {-INFINITY, -INFINITY};
    layer_on(grid, grid.local, side).for_each([&](const Index3& cell, Index /*offset*/) {
      const Index i = grid.local.offset(cell);
      if (grid.is_solid(i)) return;
      sums[0] += 1;
      sums[1] += density[i];
      sums[2] += temperature[i];
      most = {std::max(most[0], -density[i]), std::max(most[1], density[i])};
    });
    const std::vector<double> total = ExactSum::totals(sums, grid.comm);
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, most.data(), 2, MPI_DOUBLE, MPI_MAX, grid.comm));
    states[side] = {total[1] / total[0], total[2] / total[0], -most[0], most[1]};
  }
  return states;
}

}  // namespace binodal
