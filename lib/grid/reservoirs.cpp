#include "grid/reservoirs.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/exact_sum.hpp>
#include <binodal/initial_state.hpp>
#include <binodal/thermodynamics.hpp>
#include <cmath>

#include "base/text.hpp"
#include "fluid/limits.hpp"
#include "fluid/transport.hpp"

namespace binodal {
namespace {

const std::string kSection = "reservoir";

const WallSetting<double> kDensity{
    {.name = "density",
     .help = "The density beyond an open side. Without it or reservoir.pressure, the reservoir has "
             "the pressure of the initial state beside it.",
     .unit = "g/cm^3",
     .range = kPositive},
    kSection};
const WallSetting<double> kPressure{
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
     .help = "A fixed flow through an opening: one number, the speed into the box, or in 2D and 3D "
             "a component for each axis.",
     .unit = "cm/s"},
    kSection};

Vector3 gravity_of(const Settings& settings) {
  Vector3 gravity = {};
  if (std::ranges::count(settings.get<std::vector<std::string>>("physics.terms"), "gravity") > 0) {
    std::ranges::copy(settings.get<std::vector<double>>("gravity.acceleration"), gravity.begin());
  }
  return gravity;
}

class Reader {
 public:
  Reader(const ModuleContext& context, int side, const SideState& initial)
      : settings_(context.settings),
        grid_(context.grid),
        fluid_(context.fluid),
        eos_(*fluid_.eos),
        side_(side),
        initial_(initial) {}

  [[nodiscard]] Reservoir read() const {
    Reservoir reservoir;
    reservoir.temperature = temperature();
    reservoir.density = density(reservoir.temperature);
    reservoir.energy = eos_.energy(reservoir.density, reservoir.temperature);
    reservoir.conducted_flux = conducted_flux(reservoir);
    reservoir.own_phase = own_phase(reservoir);
    read_flow(reservoir);
    return reservoir;
  }

 private:
  [[nodiscard]] std::string deciding(const std::vector<std::string>& keys) const {
    return deciding_setting(settings_, kSection, side_, keys);
  }

  [[nodiscard]] double temperature() const {
    const std::string setting = deciding({"temperature"});
    if (!fluid_.isothermal) {
      if (setting.empty()) return initial_.temperature;
      return checked_temperature(settings_, eos_, setting, settings_.get<double>(setting));
    }
    const auto held = settings_.get<double>("initial.temperature");
    if (!setting.empty() && settings_.get<double>(setting) != held) {
      settings_.refuse(setting, "with fluid.isothermal, it cannot differ from initial.temperature");
    }
    return held;
  }

  [[nodiscard]] double density(double temperature) const {
    const std::string setting = deciding({"density", "pressure"});
    if (setting.ends_with("density")) {
      const double given =
          checked_density(settings_, eos_, setting, settings_.get<double>(setting));
      if (eos_.dp_drho(given, temperature) > 0) return given;
      settings_.refuse(setting, "at " + rounded(temperature) + " K that is inside the spinodal, " +
                                    "so the reservoir would be unstable");
    }
    refuse_unclear_phase();
    // The reservoir lies a cell further out than the fluid beside it.
    const double head = -inward(side_) * initial_.density * gravity_of(settings_)[axis_of(side_)] *
                        grid_.spacing[axis_of(side_)];
    if (setting.empty() && head == 0 && deciding({"temperature"}).empty()) return initial_.density;

    const double pressure = setting.empty()
                                ? eos_.pressure(initial_.density, initial_.temperature) + head
                                : settings_.get<double>(setting);
    const auto critical = eos_.critical_point();
    const bool liquid = critical && initial_.density > critical->density;
    const Branch branch = liquid ? Branch::kLiquid : Branch::kVapour;
    if (const auto found = density_at_pressure(eos_, pressure, temperature, branch)) return *found;
    std::string reason = std::string("no stable or metastable ") +
                         (!critical ? "gas"
                          : liquid  ? "liquid"
                                    : "vapour") +
                         ", which is what starts beside " + surface_name(side_) + ", has " +
                         rounded(pressure) + " dyn/cm^2 at " + rounded(temperature) + " K";
    if (const auto limits = spinodal(eos_, temperature)) {
      const double limit = liquid ? limits->liquid_density : limits->vapour_density;
      reason += ". Its spinodal is at " + rounded(eos_.pressure(limit, temperature)) + " dyn/cm^2";
    }
    if (setting.empty())
      throw InputError(reason + ". Give reservoir." + surface_name(side_) + ".density");
    settings_.refuse(setting, reason);
  }

  [[nodiscard]] double conducted_flux(const Reservoir& reservoir) const {
    if (fluid_.isothermal) return INFINITY;
    return 2 * transport_at(fluid_, reservoir.density, reservoir.temperature).conductivity /
           (isobaric_heat_capacity(eos_, reservoir.density, reservoir.temperature) *
            grid_.spacing[axis_of(side_)]);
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
    const std::string setting = deciding({"impedance", "velocity"});
    const int axis = axis_of(side_);
    if (!setting.ends_with("velocity")) {
      const auto value =
          settings_.get<NumberOrWord>(setting.empty() ? "reservoir.impedance" : setting);
      const double* given = std::get_if<double>(&value);
      reservoir.impedance =
          given != nullptr
              ? *given
              : reservoir.density *
                    std::sqrt(sound_speed_squared(eos_, reservoir.density, reservoir.temperature));
      return;
    }
    reservoir.feeds = true;
    const auto velocity = settings_.get<std::vector<double>>(setting);
    if (velocity.size() == 1) {
      reservoir.velocity[axis] = inward(side_) * velocity[0];
    } else if (std::ssize(velocity) == grid_.dimension) {
      std::ranges::copy(velocity, reservoir.velocity.begin());
    } else {
      settings_.refuse(setting, "expected the speed into the box, or a number for each axis");
    }
  }

  const Settings& settings_;
  const Grid& grid_;
  const Fluid& fluid_;
  const EquationOfState& eos_;
  int side_;
  SideState initial_;
};

/// Flows that the user is unlikely to expect.
void warn_of_flows(const ModuleContext& context, const Reservoirs& reservoirs, int side) {
  Settings& settings = context.settings;
  const Grid& grid = context.grid;
  const auto pressure = [&](const Reservoir& reservoir) {
    return context.fluid.eos->pressure(reservoir.density, reservoir.temperature);
  };
  const auto takes_default = [&](int one) {
    return deciding_setting(settings, kSection, one, {"impedance", "velocity"}).empty();
  };
  const Vector3 gravity = gravity_of(settings);
  const int opposite = side ^ 1;
  if (end_of(side) == kLow && gravity[axis_of(side)] == 0 && is_open(grid, opposite) &&
      takes_default(side) && takes_default(opposite) &&
      std::abs(pressure(reservoirs[side]) / pressure(reservoirs[opposite]) - 1) > 1e-9) {
    settings.warn("reservoir.impedance",
                  std::string("the two pressures along ") + kAxisNames[axis_of(side)] +
                      " differ, and matched openings will take up most of the difference. To hold "
                      "them, give 0");
  }
  const double feed = std::abs(reservoirs[opposite].velocity[axis_of(side)]);
  if (feed > 0 && takes_default(side)) {
    settings.warn("reservoir.impedance",
                  "the flow that " + surface_name(opposite) + " feeds will move the pressure by " +
                      rounded(reservoirs[side].impedance * feed, 2) + " dyn/cm^2, since " +
                      surface_name(side) + " is matched. To hold it, give reservoir." +
                      surface_name(side) + ".impedance = 0");
  }
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if (axis == axis_of(side) || gravity[axis] == 0 || grid.periodic[axis]) continue;
    settings.warn("gravity.acceleration", "the reservoir at " + surface_name(side) +
                                              " has one pressure at every height, so the fluid "
                                              "will circulate through that opening");
  }
}

}  // namespace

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

Reservoirs read_reservoirs(const ModuleContext& context, const SideStates& initial) {
  Reservoirs reservoirs;
  for (int side = 0; side < kSides; ++side) {
    if (is_open(context.grid, side)) reservoirs[side] = Reader(context, side, initial[side]).read();
  }
  for (int side = 0; side < kSides; ++side) {
    if (is_open(context.grid, side)) warn_of_flows(context, reservoirs, side);
  }
  return reservoirs;
}

}  // namespace binodal
