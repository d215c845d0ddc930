// The walls' temperatures and heat fluxes where this rank needs them, and the reservoirs' states,
// as time goes on.
//
// A step takes a formula at its start, middle and end. Where the formula does something else in
// between, as a short pulse does, all stages take its mean over the step, and so give its integral.
#pragma once

#include <cmath>
#include <map>
#include <vector>

#include "grid/reservoirs.hpp"
#include "grid/walls.hpp"

namespace binodal {

class BoundaryValues {
 public:
  BoundaryValues(const ModuleContext& context, const WallRules& walls);

  /// The index of a wall's Heating at a position.
  int add(int surface, const Vector3& position);
  /// Reads the reservoirs, which may follow from the `initial` state beside them.
  void fill_reservoirs(const SideStates& initial);

  /// The time of the state between steps.
  void set_clock(double time);
  /// Throws InputError if a formula gives an impossible value at that time. Collective.
  void check();
  /// Likewise for the step that starts then, and finds the means that it needs.
  void begin_step(double dt);
  /// The time of a stage of that step.
  void set_time(double time);

  /// At the time of the clock or the stage, whichever was set last.
  double operator[](int index) const { return current_[index]; }
  [[nodiscard]] const Reservoirs& reservoirs() const { return reservoirs_; }
  /// At the time of the clock, all through the step.
  [[nodiscard]] double at_clock(int index) const { return step_[0].values[index]; }
  [[nodiscard]] const ReservoirRule& reservoir_rule(int side) const { return rules_[side].value(); }

 private:
  /// A wall's Heating at a position, or one formula of a reservoir.
  struct Place {
    int surface;
    int source;  ///< the same for all places of one formula
    Vector3 position;
    const Formula* formula;  ///< null for a number
    int probes;  ///< the times in a step at which it is searched for pulses; 0 if it is constant

    [[nodiscard]] bool changes() const { return probes > 0; }
    [[nodiscard]] double at(double time) const { return (*formula)(position, {&time, 1}); }
  };
  struct Moment {
    double time = NAN;
    std::vector<double> values;
  };
  static constexpr int kSources = kSurfaces * ReservoirRule::kQuantities;

  int add_place(int surface, int quantity, const Vector3& position,
                const std::optional<Formula>& formula, double number);
  [[nodiscard]] int probes_of(int surface, const Formula& formula) const;
  void evaluate(double time, std::vector<double>& values) const;
  [[nodiscard]] std::array<bool, kSources> find_unresolved(double dt) const;
  void average(int index, double dt);
  void refuse_impossible(const Moment& moment) const;
  void refuse_on_wall(const Place& place, double value, double time) const;
  [[nodiscard]] ReservoirRule::Values values_of(int side, const std::vector<double>& values) const;
  void follow_reservoirs();

  ModuleContext context_;
  const WallRules& walls_;
  ReservoirRules rules_;
  std::array<bool, kSurfaces> is_uniform_ = {};
  bool any_changes_ = false;  ///< on any rank
  bool any_changes_along_wall_ = false;

  std::vector<Place> places_;
  std::map<std::pair<int, Vector3>, int> indices_;  ///< by source and position
  std::array<Moment, 3> step_;                      ///< its start, middle and end
  std::vector<std::pair<int, double>> means_;       ///< by index, of those that the step averages
  std::vector<double> current_;
  Reservoirs reservoirs_;
};

}  // namespace binodal
