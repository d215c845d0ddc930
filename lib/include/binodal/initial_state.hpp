// Initial states, chosen by initial.shape.
#pragma once

#include <binodal/context.hpp>

namespace binodal {

class InitialState {
 public:
  static constexpr const char* kKind = "initial state";
  using Context = ModuleContext;

  virtual ~InitialState() = default;
  /// Sets density, temperature and, where it is not zero, velocity in this rank's cells; pressure
  /// is null. All ranks call it together. The engine checks the values. On a staggered grid, a
  /// face whose face_velocity is left NaN takes the mean of its cells' velocities.
  virtual void fill(const FieldArrays<double>& fields) const = 0;
};

/// What initial.temperature and initial.velocity give to every cell, for shapes to share.
class InitialBackground {
 public:
  explicit InitialBackground(const ModuleContext& context);
  void fill(const FieldArrays<double>& fields) const;

 private:
  Index count_;
  double temperature_;
  Vector3 velocity_;
};

/// initial.velocity, with zeros for the directions that the grid lacks.
Vector3 initial_velocity(const ModuleContext& context);

/// Whether a formula replaces the field "density", "temperature", "velocity_x", ..., and none uses
/// its value. The engine applies the formulas after fill(), which may then leave that field alone.
bool formula_replaces(const Settings& settings, const std::string& field);

/// Returns `density`, the value of `setting`, or refuses it if the fluid cannot be that dense.
double checked_density(const Settings& settings, const EquationOfState& eos,
                       const std::string& setting, double density);

}  // namespace binodal
